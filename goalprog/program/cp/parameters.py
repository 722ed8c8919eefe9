"""Check the user's parameters for CP-SAT, and put them in its text format."""

import os
from collections.abc import Mapping
from numbers import Integral
from typing import Any

from ortools.sat import sat_parameters_pb2
from ortools.sat.python import cp_model_helper as sat

from goalprog.errors import refuse, suggestion

_WORKERS_FOR_ALL_SEARCHES = 8
_LEAST_WORKERS = 3
"""The fewest workers for adding `max_lp` and `no_lp`: one each, and one to improve solutions."""
_NOT_THE_USERS = {
    "absolute_gap_limit": "use gap=, which the proof takes account of",
    "relative_gap_limit": "use gap=, which the proof takes account of",
    "fix_variables_to_their_hinted_value": "each level would keep the solution of the one before",
    "enumerate_all_solutions": "every pass has an objective",
}


def as_text(workers: object, parameters: object) -> str:
    """Validate the workers and parameters, and return them in CP-SAT's text format.

    `parameters` is a dict, a CpSolver's `parameters`, or None.
    """
    parsed = sat.SatParameters()
    if isinstance(parameters, sat.SatParameters):
        parsed.copy_from(parameters)
    elif isinstance(parameters, Mapping):
        parsed.parse_text_format("".join(_line(name, value) for name, value in parameters.items()))
    elif parameters is not None:
        kind = type(parameters).__name__
        raise refuse("solve", f"parameters is a dict or a CpSolver's parameters, not {kind}")
    for name, why in _NOT_THE_USERS.items():
        if getattr(parsed, name) not in (0, getattr(sat.SatParameters(), name)):
            raise refuse(f"parameter {name}", f"it cannot be set; {why}")
    if workers is not None:
        if not (isinstance(workers, Integral) and 0 < int(workers) < 2**31):
            raise refuse("solve", f"workers must be a whole number, 1 or more, not {workers!r}")
        if {parsed.num_workers, parsed.num_search_workers} - {0, workers}:
            raise refuse("solve", "workers and the parameters give different numbers of workers")
        parsed.num_workers, parsed.num_search_workers = int(workers), 0
    text = str(parsed)
    _require_valid(parsed)
    if parsed.num_full_subsolvers or len(parsed.subsolvers) or len(parsed.extra_subsolvers):
        return text
    return text + _for_few_workers(parsed.num_workers or parsed.num_search_workers)


def _for_few_workers(chosen: int) -> str:
    """Parameters that add the `max_lp` and `no_lp` subsolvers, which CP-SAT omits with few workers.

    They often decide a proof. The first uses the full LP relaxation, which suits rosters, and the
    second uses none, which suits schedules.
    """
    workers = chosen or max(os.cpu_count() or 1, _LEAST_WORKERS)
    if not _LEAST_WORKERS <= workers < _WORKERS_FOR_ALL_SEARCHES:
        return ""
    return f'\nextra_subsolvers: ["max_lp", "no_lp"] num_workers: {workers} num_search_workers: 0'


def _line(name: Any, value: Any) -> str:
    known = sat_parameters_pb2.SatParameters.DESCRIPTOR.fields_by_name
    if name not in known:
        raise refuse(f"parameter {name}", f"CP-SAT has no such one{suggestion(str(name), known)}")
    try:
        return str(sat_parameters_pb2.SatParameters(**{name: getattr(value, "name", value)}))
    except (TypeError, ValueError):
        raise refuse(f"parameter {name}", f"{value!r} is not a value that it takes") from None


def _require_valid(parameters: Any) -> None:
    """Raise an error if CP-SAT rejects the parameters.

    It checks them only when it solves, so it gets a trivially invalid model. Any complaint other
    than the one about that model concerns the parameters.
    """
    solver, empty = sat.SolveWrapper(), sat.CpModelProto()
    empty.variables.add()
    parameters.log_search_progress = parameters.catch_sigint_signal = False
    solver.set_parameters(parameters)
    if (cause := solver.solve(empty).solution_info) != sat.CpSatHelper.validate_model(empty):
        raise refuse("parameters", cause)
