"""Accept only requests from this machine's browser, on the page whose address was printed."""

import secrets

from starlette.datastructures import Headers, MutableHeaders, QueryParams
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LARGEST_REQUEST = 256 * 1024
"""The largest request in bytes: enough for all settings, all targets and thousands of pins."""
_ON_EVERY_RESPONSE = {
    "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "cache-control": "no-store",
    "cross-origin-resource-policy": "same-origin",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
}


class Guard:
    """ASGI middleware that rejects unauthorised requests and adds security headers to responses.

    The token is in every URL and not in a cookie, since browsers send cookies to other local ports.
    """

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.app, self.token = app, token.encode()
        self.hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_ON_EVERY_RESPONSE)
            await send(message)

        refusal = self._refusal(Headers(scope=scope), QueryParams(scope["query_string"]))
        await (refusal or self.app)(scope, receive, send_guarded)

    def _refusal(self, headers: Headers, query: QueryParams) -> PlainTextResponse | None:
        """The error response if the host, origin, token or length is unacceptable, else None.

        The host check stops DNS rebinding.
        """
        host, length = headers.get("host", "").lower(), headers.get("content-length", "0")
        if host not in self.hosts:
            return PlainTextResponse("This page answers only to its printed address.", 403)
        if any(origin != f"http://{host}" for origin in headers.getlist("origin")):
            return PlainTextResponse("This page takes no requests from other pages.", 403)
        if not secrets.compare_digest(query.get("token", "").encode(), self.token):
            return PlainTextResponse("Open the whole address that goalprog serve printed.", 403)
        if "transfer-encoding" in headers:
            return PlainTextResponse("A request must state its length.", 411)
        if int(length) > LARGEST_REQUEST:
            return PlainTextResponse(f"A request may have {LARGEST_REQUEST:,} bytes.", 413)
        return None
