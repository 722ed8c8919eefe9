"""The HTTP routes. No request names a file path: results go by number, and downloads by kind."""

import asyncio
import json
import os
import unicodedata
from collections.abc import AsyncIterator, Awaitable, Callable
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from functools import partial
from importlib.resources import files
from typing import Any, TypeAlias
from urllib.parse import quote

from pydantic import BaseModel, ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import (
    HTMLResponse,
    JSONResponse,
    PlainTextResponse,
    Response,
    StreamingResponse,
)
from starlette.routing import Route

from goalprog import ConflictError, InputError, NoAssignmentError, Progress, Result
from goalprog.api.result import assignment_of, brief_of
from goalprog.errors import WriteError, refuse
from goalprog.priorities.writing import to_document
from goalprog.reading.paths import with_paths
from goalprog.report.files import views
from goalprog.report.files.summary import as_yaml
from goalprog.report.files.workbook import workbook
from goalprog.report.pages.assignment import assignment_page
from goalprog.serve import panels
from goalprog.serve.form import Form
from goalprog.serve.workspace import FILE, Workspace

Event: TypeAlias = dict[str, Any]
Action: TypeAlias = Callable[[Workspace, "Question"], Awaitable[Event]]
_EXPECTED = (InputError, ConflictError, NoAssignmentError, WriteError)
_LONGEST_NAME = 60
_SECONDS_TO_DRAW = 5
"""The most seconds that the solver thread waits for rendering, which solving would slow down."""


class Question(BaseModel):
    """The body of every request but a solve."""

    result: int = FILE
    """The number of the result that the page is showing."""
    scenario: int = FILE
    text: str = ""
    goal: str | None = None
    place: str | None = None
    person: str | None = None


def application(workspace: Workspace, token: str) -> Starlette:
    assets = files("goalprog.serve") / "templates"
    style = (files("goalprog.report.pages") / "templates" / "page.css").read_bytes() + (
        assets / "serve.css"
    ).read_bytes()
    script = (assets / "serve.js").read_bytes()
    actions = _open, _price, _explain, _people, _keep, _baseline, _remove, _restore
    routes = [
        Route("/", lambda _: HTMLResponse(panels.page(workspace, token))),
        Route("/serve.css", lambda _: Response(style, media_type="text/css")),
        Route("/serve.js", lambda _: Response(script, media_type="text/javascript")),
        Route("/solve", partial(_solve, workspace), methods=["POST"]),
        *(
            Route(f"/{action.__name__[1:]}", partial(_act, workspace, action), methods=["POST"])
            for action in actions
        ),
        *(Route(f"/download/{name}", partial(_download, workspace, name)) for name in _DOWNLOADS),
    ]
    return Starlette(routes=routes, exception_handlers={ValidationError: _malformed})


def _malformed(request: Request, error: Exception) -> Response:
    return PlainTextResponse("This is not a request that the page makes.", 400)


def _trouble(workspace: Workspace, error: BaseException) -> Event:
    """The JSON event that reports an expected error to the page. Other errors are raised again.

    A mistake in the form gets a normal response, and not an HTTP error.
    """
    if isinstance(error, InputError):
        return {"faults": [{"field": fault.place, "cause": fault.cause} for fault in error.faults]}
    if isinstance(error, ConflictError):
        return {"trouble": panels.conflict(workspace, error)}
    if isinstance(error, _EXPECTED):
        return {"trouble": [str(error)[0].upper() + str(error)[1:]]}
    raise error


async def _solve(workspace: Workspace, request: Request) -> Response:
    """Solve the posted form. Streams a JSON line as each level starts and ends, then the result."""
    form = Form.model_validate_json(await request.body())
    events, loop = asyncio.Queue[Event | Future[bool]](), asyncio.get_running_loop()

    def send(event: Event | Future[bool]) -> None:
        if not loop.is_closed():
            loop.call_soon_threadsafe(events.put_nowait, event)

    def progress(step: Progress) -> None:
        send({"levels": [{"goals": step.goals, "status": step.status, "outcome": step.outcome}]})

    async def draw(number: int) -> None:
        outcome, levels = panels.outcome(workspace, number), panels.levels(workspace, number)
        events.put_nowait({"result": number, "outcome": outcome, "levels": levels})

    def show(number: int) -> None:
        """Render a result on the event loop's thread, and wait for it.

        That thread also saves and removes scenarios, so rendering never sees a half-made change.
        """
        if not loop.is_closed():
            with suppress(TimeoutError, CancelledError):
                asyncio.run_coroutine_threadsafe(draw(number), loop).result(_SECONDS_TO_DRAW)

    try:
        priorities = form.applied_to(workspace.priorities_of(form.origin), workspace.terms)
        workspace.solve(form.origin, priorities, progress, show).add_done_callback(send)
    except InputError as error:
        workspace.cancel()
        return JSONResponse(_trouble(workspace, error))

    async def lines() -> AsyncIterator[str]:
        while isinstance(event := await events.get(), dict):
            yield json.dumps(event) + "\n"
        error = event.exception()
        yield json.dumps(_trouble(workspace, error) if error else {"overtaken": not event.result()})

    return StreamingResponse(lines(), media_type="application/x-ndjson")


async def _act(workspace: Workspace, action: Action, request: Request) -> Response:
    question = Question.model_validate_json(await request.body())
    try:
        return JSONResponse(await action(workspace, question))
    except _EXPECTED as error:
        return JSONResponse(_trouble(workspace, error))


async def _open(workspace: Workspace, asked: Question) -> Event:
    return {"form": panels.form(workspace, asked.scenario)}


async def _price(workspace: Workspace, asked: Question) -> Event:
    await asyncio.wrap_future(workspace.priced(asked.result, to_the_end=False))
    return {"outcome": panels.outcome(workspace, asked.result)}


async def _explain(workspace: Workspace, asked: Question) -> Event:
    answer = workspace.explain(
        asked.result, goal=asked.goal, place=asked.place, person=asked.person
    )
    return {"sentences": panels.explanation(await asyncio.wrap_future(answer))}


async def _people(workspace: Workspace, asked: Question) -> Event:
    return {"people": panels.people(workspace, asked.result, asked.text)}


async def _keep(workspace: Workspace, asked: Question) -> Event:
    await _kept(workspace, asked.result, asked.text)
    return {"outcome": panels.outcome(workspace, asked.result)}


async def _baseline(workspace: Workspace, asked: Question) -> Event:
    """Make a scenario the baseline. An unsaved result is first saved under the name in `text`."""
    workspace.result(number := asked.scenario)
    number = await _kept(workspace, number, asked.text) if number < FILE else number
    workspace.store.choose_baseline(number)
    return {"outcome": panels.outcome(workspace, asked.result)}


async def _remove(workspace: Workspace, asked: Question) -> Event:
    workspace.remove(asked.scenario)
    return {"outcome": panels.outcome(workspace, asked.result)}


async def _restore(workspace: Workspace, asked: Question) -> Event:
    workspace.restore(asked.scenario)
    return {"outcome": panels.outcome(workspace, asked.result)}


async def _kept(workspace: Workspace, number: int, text: str) -> int:
    """Save a result as a scenario named `text`, and return the scenario's number.

    Its trades are computed first, so that its report is complete.
    """
    _name(workspace, text)
    result = await asyncio.wrap_future(workspace.priced(number, to_the_end=True))
    return workspace.keep(result, _name(workspace, text))


def _name(workspace: Workspace, text: str) -> str:
    """Validate a new scenario name, and return it with its whitespace collapsed.

    Control characters are rejected. Zero-width joiners, as in Persian and emoji, are allowed.
    """
    name = " ".join(text.split())
    kinds = set(map(unicodedata.category, name))
    if kinds & {"Cc", "Cs"}:
        raise refuse("name", "a name cannot hold control characters")
    if len(name) > _LONGEST_NAME or kinds <= {"Cf", "Zs"}:
        raise refuse("name", f"a name has from 1 to {_LONGEST_NAME} characters")
    if name in (
        *map(workspace.name_of, workspace.store.results),
        panels.NOW,
        panels.AS_IN_THE_FILE,
    ):
        raise refuse("name", "a scenario has this name already")
    return name


def _priorities_file(result: Result) -> bytes:
    """A result's priorities as YAML, with absolute table paths so that it runs from any folder."""
    problem = assignment_of(result).problem
    return as_yaml(
        to_document(
            problem.priorities, problem.terms, with_paths(problem.instance.data, os.path.abspath)
        )
    )


_DOWNLOADS: dict[str, Callable[[Result], bytes]] = {
    "priorities.yaml": _priorities_file,
    "results.xlsx": lambda result: workbook(views.sheets(assignment_of(result))),
    "report.html": lambda result: assignment_page(assignment_of(result), brief_of(result)),
}


async def _download(workspace: Workspace, kind: str, request: Request) -> Response:
    number = Question.model_validate({"result": request.query_params.get("result")}).result
    try:
        result = workspace.result(number)
    except InputError as error:
        return PlainTextResponse(error.faults[0].cause, 404)
    content = None
    if kind == "report.html" and not (content := workspace.store.report(number)):
        result = await asyncio.wrap_future(workspace.priced(number, to_the_end=True))
    content = content or await run_in_threadpool(_DOWNLOADS[kind], result)
    name = _file_name(assignment_of(result).problem.priorities.name, kind)
    headers = {"content-disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    return Response(content, headers=headers, media_type="application/octet-stream")


def _file_name(scenario: str, kind: str) -> str:
    """A download's file name: the words of the scenario's name and `kind`, joined by hyphens.

    Letters, combining marks and digits are kept, in any script.
    """
    kept = (char if unicodedata.category(char)[0] in "LMN" else " " for char in scenario.lower())
    return "-".join([*"".join(kept)[:_LONGEST_NAME].split(), kind])
