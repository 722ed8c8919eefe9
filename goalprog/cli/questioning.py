"""The commands that ask why, and what if."""

import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from goalprog.cli.options import BackendOption, File, Json, MethodOption, Out, TimeLimit


def explain(
    file: Annotated[Path, Argument(metavar="FILE", help="A results folder, or a priorities file.")],
    goal: Annotated[str | None, Option(help="Why this goal was missed.")] = None,
    afsc: Annotated[str | None, Option(help="With --goal: only in this AFSC.")] = None,
    cadet: Annotated[str | None, Option(help="Why this cadet did not get a better choice.")] = None,
    method: MethodOption = None,
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    as_json: Json = False,
) -> None:
    """Say why a goal was missed, or why a cadet missed a choice."""
    from goalprog.analysis.explain import question
    from goalprog.cli.job import job
    from goalprog.methods.ordered import retrace, solve_in_order

    with job(as_json) as work:
        saved = work.reopen(file, method, backend, time_limit) if file.is_dir() else None
        problem = (
            saved.problem if saved else work.prepare(*work.load(file, method, backend, time_limit))
        )
        answer = question(problem, goal, afsc, cadet)
        with work.clock.catching_interrupts(), work.terminal.progress() as observe:
            trail = (
                retrace(saved, work.clock, observe)
                if saved
                else solve_in_order(problem, work.clock, observe)
            )
            explanation = answer(trail, work.clock.restart(problem.priorities.solver.time_limit))
        work.show(explanation.summary(), sentences=explanation.sentences)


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
) -> None:
    """Trace the trade-off between two goals."""
    from goalprog.analysis.frontier import Point, trace_frontier
    from goalprog.cli.job import job, results_folder
    from goalprog.report.files import frontier_files
    from goalprog.words import number

    with job(as_json) as work, work.clock.catching_interrupts():

        def announce(point: Point) -> None:
            work.terminal.step(f"  {first} {number(point.first)}, {second} {number(point.second)}")

        problem = work.prepare(*work.load(file, "lexicographic", backend, time_limit))
        curve = trace_frontier(problem, (first, second), hold, points, work.clock, announce)
        work.save(results_folder(out, file, "-frontier"), frontier_files(curve))
        work.show(curve.summary(), [curve.view()], curve.sentences())


def sweep(
    file: File,
    orders: Annotated[str, Option(metavar="A,B,C", help="Try every order of these levels.")] = "",
    vary: Annotated[
        list[str] | None,
        Option(
            metavar="SETTING=X,Y",
            help="Try these values, as in overclass.penalty=25,75. Repeatable.",
        ),
    ] = None,
    workers: Annotated[int, Option(min=1, max=61, help="Local processes.")] = min(
        os.cpu_count() or 1, 8
    ),
    dask: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    method: MethodOption = None,
    backend: BackendOption = None,
    time_limit: TimeLimit = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Solve many orders or weights, and see which outcomes differ.

    The time limit is for each scenario. Run the same command again to resume.
    """
    from goalprog.analysis.sweep.findings import Sweep
    from goalprog.analysis.sweep.running import Runner
    from goalprog.analysis.sweep.scenarios import Scenario, scenarios
    from goalprog.analysis.sweep.tasks import Solved
    from goalprog.cli.job import job, results_folder
    from goalprog.errors import ClusterError
    from goalprog.methods.problem import Problem
    from goalprog.report.files import sweep_files

    with job(as_json) as work:

        def announce(scenario: Scenario, result: Solved | str) -> None:
            state = "failed" if isinstance(result, str) else result.status
            work.terminal.step(f"  {len(runner.results)}/{len(planned)} {scenario.name}: {state}")

        cohort, priorities = work.load(file, method, backend, time_limit)
        problem, folder = Problem.of(cohort, priorities), results_folder(out, file, "-sweep")
        planned = scenarios(priorities, orders.split(",") if orders else [], vary or [])
        runner = Runner(cohort, folder / "journal", workers, dask, announce)
        with work.clock.catching_interrupts():
            runner.run(planned, work.clock)
        work.terminal.step(
            f"{runner.solves:,} solves; {runner.resumed:,} scenarios were already done."
        )
        found = Sweep(problem, {s.name: runner.results.get(s.name) for s in planned})
        if runner.errors and not (found.solved or found.not_run):
            raise runner.errors[0]
        work.save(folder, sweep_files(found))
        work.show(found.summary(), [found.brief()], found.sentences())
        if runner.lost:
            raise ClusterError(
                f"{runner.lost}. The finished scenarios are kept in {folder}: "
                "run the same command again, with or without --dask, to resume"
            )
