"""goalprog sweep"""

from typing import Annotated

from typer import Exit, Option

from goalprog.cli.options import BackendOption, File, Json, MethodOption, Out, Strict, TimeLimit


def sweep(
    file: File,
    orders: Annotated[str, Option(metavar="A,B,C", help="Try every order of these levels.")] = "",
    vary: Annotated[
        list[str] | None,
        Option(
            metavar="SETTING=X,Y",
            help="Try these values, as in target.penalty=25,75. Repeatable.",
        ),
    ] = None,
    workers: Annotated[
        int | None, Option(min=1, max=61, help="Local processes. By default one a core, up to 8.")
    ] = None,
    dask: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    method: MethodOption = None,
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    out: Out = None,
    as_json: Json = False,
    strict: Strict = False,
) -> None:
    """Solve many orders or weights, and see which outcomes differ.

    The time limit is for each scenario. Run the same command again to resume.
    """
    from goalprog import sweep
    from goalprog.cli.job import CLUSTER_LOST, job, results_folder
    from goalprog.report.answers.sweep import lost_cluster

    varied: dict[str, list[str]] = {}
    for setting, _, values in (text.partition("=") for text in vary or []):
        varied.setdefault(setting.strip(), []).extend(map(str.strip, values.split(",")))
    with job(as_json, strict) as work:
        inputs, folder = (
            work.load(file, method, backend, time_limit),
            results_folder(out, file, "-sweep"),
        )
        with work.working() as listen:
            found = sweep(
                *inputs,
                orders=orders.split(",") if orders else [],
                vary=varied,
                workers=workers,
                dask=dask,
                journal=folder / "journal",
                progress=listen,
            )
        work.save(folder, found.write)
        work.show(found)
    if address := found.summary()["lost_cluster"]:
        work.terminal.warn([lost_cluster(address, folder)], "error", "red")
        raise Exit(CLUSTER_LOST)
