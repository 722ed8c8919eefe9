"""goalprog serve"""

from typing import Annotated

from typer import Option

from goalprog.cli.options import BackendOption, File, Out, Strict, TimeLimit


def serve(
    file: File,
    port: Annotated[int, Option(min=0, max=65535, help="0 picks a free one.")] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    out: Out = None,
    strict: Strict = False,
) -> None:
    """Reorder the priorities on a local page, and see what changes.

    Scenarios that are kept go under --out. Your own files are never changed.
    """
    import webbrowser

    from goalprog.cli.job import job, results_folder
    from goalprog.serve.scenarios import claim_folder
    from goalprog.serve.server import Server
    from goalprog.serve.workspace import Workspace

    with job(strict=strict) as work:
        inputs = work.load(file, None, backend, time_limit)
        folder = results_folder(out, file, "-scenarios")
        folder = folder if out else claim_folder(folder, file)
        server = Server(Workspace(*inputs, folder), port)
    print(server.address, flush=True)
    work.terminal.step(f"Scenarios are kept in {folder}. Press Ctrl-C to stop.")
    server.listen(None if no_browser else webbrowser.open)
