"""goalprog check"""

from goalprog.cli.options import File


def check(file: File) -> None:
    """Read and validate, and warn of what cannot be met, without solving."""
    from goalprog.cli.job import job
    from goalprog.methods.solving import prepare
    from goalprog.report.notes import goal_notes, unattainable
    from goalprog.words import plural

    with job() as work:
        cohort, priorities = work.load(file)
        problem = prepare(cohort, priorities.replace(normalise=False), work.clock)
        work.terminal.warn(goal_notes(problem))
        work.terminal.warn(unattainable(problem), "warning", "yellow")
        sizes = len(cohort.cadets), len(cohort.afscs), len(problem.goals), len(problem.levels)
        contents = ", ".join(map(plural, sizes, ["cadet", "AFSC", "goal", "level"]))
        work.terminal.say([f"{file} is valid: {contents}."])
