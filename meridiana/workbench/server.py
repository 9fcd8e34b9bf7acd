"""The server: its routes, and the guard that lets only our own page reach them."""

import json
import mimetypes
import secrets
import socket
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response, StreamingResponse
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from meridiana.fieldbook.files.limits import MOST_BYTES
from meridiana.messages import _, current_language, language
from meridiana.messages.translation import LANGUAGES
from meridiana.workbench.files import Json
from meridiana.workbench.forms import Form
from meridiana.workbench.page import page_html
from meridiana.workbench.screens import books, chart, plan, reduce
from meridiana.workbench.work import lines_of

MOST_REQUEST_BYTES = 2 * MOST_BYTES
"""Room for the largest file that the readers take, as base64 or as cells."""

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def server(forms: Mapping[str, Form], listener: socket.socket, token: str) -> uvicorn.Server:
    """The server for a socket that listens already. Every address begins with the token."""
    app = _guarded(_routes(forms, token), listener.getsockname()[1], token)
    config = uvicorn.Config(app, log_level="warning", lifespan="off", timeout_graceful_shutdown=1)
    return uvicorn.Server(config)


def _tasks(forms: Mapping[str, Form]) -> dict[str, Callable[[Json], Json]]:
    return {
        "plan": partial(plan.show, forms["plan"]),
        "plan-file": partial(plan.file, forms["plan"]),
        "chart": partial(chart.show, forms["plan"]),
        "moment": partial(chart.moment, forms["plan"]),
        "plane": partial(chart.plane, forms["plan"]),
        "chart-file": partial(chart.file, forms["plan"]),
        "example": books.example,
        "blank": books.blank,
        "upload": books.upload,
        "import": partial(books.imported, forms["import"]),
        "heading": books.name_heading,
        "use": books.use,
        "reduce": partial(reduce.show, forms["reduce"]),
        "reduce-file": partial(reduce.file, forms["reduce"]),
    }


def _routes(forms: Mapping[str, Form], token: str) -> Starlette:
    tasks, usual = _tasks(forms), current_language()

    def spoken(request: Request) -> str:
        code = request.query_params.get("lang", "")
        return code if code in LANGUAGES else usual

    def page(request: Request) -> Response:
        with language(spoken(request)):
            return HTMLResponse(page_html(forms))

    async def task(request: Request) -> Response:
        if not (work := tasks.get(request.path_params["task"])):
            raise HTTPException(404)
        body = await _body(request)
        lines = lines_of(lambda: work(json.loads(body)), spoken(request))
        return StreamingResponse(lines, media_type="application/x-ndjson")

    mimetypes.add_type("text/javascript", ".js")  # the registry of Windows may call it plain text
    static = StaticFiles(directory=Path(__file__).with_name("static"))
    return Starlette(
        routes=[
            Route(f"/{token}/", page),
            Route(f"/{token}/tasks/{{task}}", task, methods=["POST"]),
            Mount(f"/{token}/static", static),
        ]
    )


async def _body(request: Request) -> bytearray:
    """Refused by its stated length, or as soon as too much has come."""
    body = bytearray()
    if int(request.headers.get("content-length", 0)) > MOST_REQUEST_BYTES:
        raise HTTPException(413)
    async for chunk in request.stream():
        body += chunk
        if len(body) > MOST_REQUEST_BYTES:
            raise HTTPException(413)
    return body


def _guarded(app: ASGIApp, port: int, token: str) -> ASGIApp:
    """Another site's page could reach this port, even under a host name of its own."""
    hosts = {f"127.0.0.1:{port}", f"localhost:{port}"}
    refusal = _("Open the address that `meridiana app` printed when it last started.")

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        headers, given = Headers(scope=scope), scope["path"].removeprefix("/").partition("/")[0]
        origin = f"http://{headers.get('host')}"
        is_ours = (
            headers.get("host") in hosts
            and headers.get("origin", origin) == origin
            and secrets.compare_digest(given.encode(), token.encode())
        )
        await (app if is_ours else PlainTextResponse(refusal, 403))(scope, receive, with_headers)

    return guard
