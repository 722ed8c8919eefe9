"""goalprog frontier"""

from typing import Annotated

from typer import Argument, Option

from goalprog.cli.options import BackendOption, File, Json, Out, Strict, TimeLimit


def frontier(
    file: File,
    first: Annotated[str, Argument(help="A goal, or several joined by commas.")],
    second: Annotated[str, Argument(help="The goal to trade it against.")],
    hold: Annotated[
        int | None,
        Option(min=0, help="How many levels to hold. By default, all before either goal."),
    ] = None,
    points: Annotated[int, Option(min=0, help="The most points to find, or 0 for all.")] = 12,
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    out: Out = None,
    as_json: Json = False,
    strict: Strict = False,
) -> None:
    """Trace the Pareto front of two goals."""
    from goalprog import frontier
    from goalprog.cli.job import job, results_folder

    with job(as_json, strict) as work:
        inputs = work.load(file, "lexicographic", backend, time_limit)
        with work.working() as listen:
            curve = frontier(*inputs, first, second, hold=hold, points=points, progress=listen)
        work.save(results_folder(out, file, "-frontier"), curve.write)
        work.show(curve)
