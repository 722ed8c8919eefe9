"""Why a level is not proven, and what the user can change."""

from goalprog.engine.reasons import Cause, Reason

_LIMITS: dict[Cause, str] = {
    "time_limit": "its share of the time limit ran out; raise the limit",
    "level_limit": "its own time limit ran out; raise that limit",
    "solver_limit": "CP-SAT stopped at a limit in its parameters; raise that limit",
    "interrupt": "the run was interrupted",
    "memory": "memory ran out; close other programs, or allow fewer pairs",
}


def reason_text(reason: Reason | str | None) -> str | None:
    if not isinstance(reason, Reason):
        return reason
    if not reason.is_numerical:
        return _LIMITS[reason.cause]
    trouble = "numerical trouble that no solver settled" + " in the time" * reason.cut_short
    diagnosis, remedies = _diagnosis(reason)
    remedies += ["raise the gap above 1e-6"] * reason.has_gap
    advice = ", or ".join(filter(None, [", ".join(remedies[:-1]), *remedies[-1:]]))
    return f"{trouble}{diagnosis}; {advice}"


def _diagnosis(reason: Reason) -> tuple[str, list[str]]:
    if reason.far_apart:
        heavy, light = reason.far_apart
        if heavy == light:
            return "", [f"bring the weights of {heavy} closer together"]
        remedies = ["give them levels of their own", "bring their weights closer together"]
        return f", as {heavy} far outweighs {light}", remedies
    if reason.cause == "big_m":
        return ", and a big M is at least a million times another coefficient in its row", [
            "use a smaller M"
        ]
    if reason.cause == "far_apart_coefficients":
        return ", and a row has coefficients a million times apart", ["change their units"]
    return "", ["try another back end"]
