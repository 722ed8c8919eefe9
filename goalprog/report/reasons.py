"""Why a level is not proven, and what the user can change."""

from goalprog.engine.reasons import Reason


def reason_text(reason: Reason | str | None) -> str | None:
    if not isinstance(reason, Reason):
        return reason
    if reason.cause == "time_limit":
        return "its share of the time limit ran out; raise the limit"
    if reason.cause == "level_limit":
        return "its own time limit ran out; raise that limit"
    if reason.cause == "solver_limit":
        return "CP-SAT stopped at a limit in its parameters; raise that limit"
    if reason.cause == "interrupt":
        return "the run was interrupted"
    trouble = "numerical trouble that no solver settled" + " in the time" * reason.cut_short
    if reason.far_apart is None:
        return f"{trouble}; use smaller big Ms or fewer digits, or raise the gap"
    heavy, light = reason.far_apart
    if heavy == light:
        return f"{trouble}; bring the weights of {heavy} closer together, or raise the gap"
    return (
        f"{trouble}, as {heavy} far outweighs {light}; give them levels of their own, "
        "bring their weights closer together, or raise the gap"
    )
