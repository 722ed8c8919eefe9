"""The `goalprog` command."""

import io
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from goalprog import __version__
from goalprog.cli.check import check
from goalprog.cli.compare import compare
from goalprog.cli.explain import explain
from goalprog.cli.frontier import frontier
from goalprog.cli.greedy import greedy
from goalprog.cli.init import init
from goalprog.cli.normalise import normalise
from goalprog.cli.replan import replan
from goalprog.cli.run import run
from goalprog.cli.schema import schema
from goalprog.cli.score import score
from goalprog.cli.serve import serve
from goalprog.cli.startup import (
    keep_solvers_off_standard_output,
    lean_process,
    reporting_lost_output,
)
from goalprog.cli.sweep import sweep
from goalprog.cli.targets import targets
from goalprog.cli.verify import verify


class _Command(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """The parts of the usage line, without the hidden arguments that Typer would include."""
        shown = (given for given in self.get_params(ctx) if not getattr(given, "hidden", False))
        return ["[OPTIONS]", *(piece for given in shown for piece in given.get_usage_pieces(ctx))]


app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
for command in (
    init,
    check,
    run,
    serve,
    compare,
    score,
    verify,
    explain,
    frontier,
    replan,
    sweep,
    normalise,
    greedy,
    targets,
    schema,
):
    app.command(cls=_Command)(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"goalprog {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Assign people to places by goal programming, with a proof for every level.

    Start with: goalprog init demo
    """


def main() -> None:
    keep_solvers_off_standard_output()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    with lean_process(), reporting_lost_output():
        app(prog_name="goalprog")
