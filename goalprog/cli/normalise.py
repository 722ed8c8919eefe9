"""goalprog normalise"""

from goalprog.cli.options import BackendOption, File, Json, Strict, TimeLimit


def normalise(
    file: File,
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    as_json: Json = False,
    strict: Strict = False,
) -> None:
    """Work out the weights that put all goals on one footing."""
    from goalprog import normalise
    from goalprog.cli.job import job

    with job(as_json, strict) as work:
        inputs = work.load(file, "weighted", backend, time_limit)
        with work.working() as listen:
            found = normalise(*inputs, progress=listen)
        work.show(found)
