"""The commands that repeat the thesis's study."""

from pathlib import Path
from typing import Annotated

from typer import Option

from goalprog.cli.options import BackendOption, File, Json, Out, TimeLimit


def normalise(
    file: File, backend: BackendOption = None, time_limit: TimeLimit = None, as_json: Json = False
) -> None:
    """Work out the weights that put all goals on one footing."""
    from goalprog.cli.job import job
    from goalprog.methods.normalise import normalise

    with job(as_json) as work:
        cohort, priorities = work.load(file, "weighted", backend, time_limit)
        problem = work.prepare(cohort, priorities.replace(normalise=False))
        with work.clock.catching_interrupts(), work.terminal.progress() as observe:
            found = normalise(problem, work.clock, observe)
        advice = "To use them, put `normalise: true` in the file. They multiply its own weights."
        work.show(found.summary(), [found.view()], [advice])


def greedy(
    file: File,
    own_weights: Annotated[
        bool, Option("--normalise", help="Start from this class's weights, not Table 1's.")
    ] = False,
    gap: Annotated[
        float, Option(min=0, max=1, help="The relative gap. The default is the thesis's.")
    ] = 1e-4,
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Give each goal the focus in turn, and see what it can reach."""
    from goalprog.analysis.greedy import TABLE_1, Run, greedy_study
    from goalprog.cli.job import job, results_folder
    from goalprog.methods.normalise import normalise

    with job(as_json) as work, work.clock.catching_interrupts():

        def announce(run: Run) -> None:
            work.terminal.step(f"  ({run.letter}) {run.focus}: {run.outcome.status}")

        cohort, priorities = work.load(file, "weighted", backend, time_limit)
        solver = dict(priorities.solver) | {"gap": gap}
        problem = work.prepare(cohort, priorities.replace(normalise=False, solver=solver))
        weights = normalise(problem, work.clock.part(0.4)).weights if own_weights else TABLE_1
        study = greedy_study(problem, work.clock, weights, announce)
        work.save(results_folder(out, file, "-greedy"), {"greedy.csv": study.view().csv()})
        work.show(study.summary(), [study.view(brief=True)], [study.legend()])


def targets(
    file: File,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Where to write the new afscs.csv.")
    ] = None,
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    as_json: Json = False,
) -> None:
    """Lower the targets to what is attainable, in a new AFSC table."""
    from goalprog.analysis.targets import attainable_targets
    from goalprog.cli.job import job, results_folder

    with job(as_json) as work, work.clock.catching_interrupts():
        cohort, priorities = work.load(file, "weighted", backend, time_limit)
        problem = work.prepare(cohort, priorities.replace(normalise=False))
        attainable = attainable_targets(problem, work.clock)
        work.save(results_folder(out, file, "-targets"), {"afscs.csv": attainable.table().csv()})
        work.show(attainable.summary(), [attainable.changes()], attainable.sentences())
