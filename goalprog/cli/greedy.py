"""goalprog greedy"""

from typing import Annotated

from typer import Option

from goalprog.cli.options import BackendOption, File, Json, Out, Strict, TimeLimit


def greedy(
    file: File,
    normalised: Annotated[
        bool, Option("--normalise", help="Start from these tables' normalised weights.")
    ] = False,
    gap: Annotated[
        float, Option(min=0, max=1, help="The relative gap. The default is the thesis's.")
    ] = 1e-4,
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    out: Out = None,
    as_json: Json = False,
    strict: Strict = False,
) -> None:
    """Give each goal the focus in turn, and see what it can reach."""
    from goalprog import greedy
    from goalprog.cli.job import job, results_folder

    with job(as_json, strict) as work:
        inputs = work.load(file, "weighted", backend, time_limit)
        with work.working() as listen:
            found = greedy(*inputs, normalise=normalised, gap=gap, progress=listen)
        work.save(results_folder(out, file, "-greedy"), found.write)
        work.show(found)
