"""goalprog compare"""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from typer import Argument

from goalprog.cli.options import BackendOption, Excel, Json, Out, Strict, TimeLimit
from goalprog.errors import refuse


def compare(
    files: Annotated[
        list[Path],
        Argument(metavar="FILE", help="Priorities files, results folders and assignment tables."),
    ],
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    out: Out = None,
    as_json: Json = False,
    excel: Excel = False,
    strict: Strict = False,
) -> None:
    """Set assignments side by side.

    One priorities file alone is solved by each method that suits it. Otherwise each file is solved
    its own way, and the first one's goals and levels measure them all.
    """
    from goalprog.api.compare import Contenders
    from goalprog.cli.job import job, results_folder
    from goalprog.priorities.loading import is_priorities
    from goalprog.report.answers.comparison import present
    from goalprog.report.wording.notes import notes

    with job(as_json, strict) as work:
        loaded = {
            path: work.load(path, None, backend, time_limit)
            for path in filter(is_priorities, files)
        }
        runs = list(loaded.values()) or [work.load(_saved_priorities(files))]
        entries = Contenders(
            runs[0],
            {
                label: loaded.get(path, path)
                for label, path in zip(_labels(files), files, strict=True)
            },
        )
        work.tell(entries.reading.notes, entries.reading.warnings)
        with work.working() as listen:
            comparison = entries.compared(work.announce, listen)
        for label in filter(entries.unsolved.__contains__, comparison.as_given):
            work.tell(notes(comparison.as_given[label].problem), [])
        read = {*entries.reading.hashes, *(name for cohort, _ in runs for name in cohort.hashes)}
        analysis = present(comparison, excel, read)
        work.save(results_folder(out, files[0], "-compare"), analysis.write)
        work.show(analysis)


def _saved_priorities(paths: Sequence[Path]) -> Path:
    for path in paths:
        if (resolved := path / "resolved.yaml").exists():
            return resolved
    raise refuse(
        paths[0], "give a priorities file or a results folder, to measure the assignments by"
    )


def _labels(paths: Sequence[Path]) -> list[str]:
    """The shortest names that tell the paths apart."""
    for name in (lambda p: p.stem, lambda p: p.name, lambda p: f"{p.parent.name}/{p.name}", str):
        if len(set(labels := [name(path) for path in paths])) == len(paths):
            return labels
    return [f"{path.stem} ({position})" for position, path in enumerate(paths, 1)]
