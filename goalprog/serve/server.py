"""Listen on loopback, until Ctrl-C."""

import secrets
import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from types import FrameType

import uvicorn

from goalprog.errors import refuse
from goalprog.serve.guard import Guard
from goalprog.serve.routes import application
from goalprog.serve.workspace import Workspace

_LOOPBACK = "127.0.0.1"
_SECONDS_TO_STOP = 3


class Server(uvicorn.Server):
    """The page's web server. It listens from construction, so its address works when printed."""

    def __init__(self, workspace: Workspace, port: int) -> None:
        try:
            self.socket = socket.create_server((_LOOPBACK, port))
        except OSError as error:
            cause = f"port {port} cannot be used: {str(error.strerror).partition(' (')[0]}"
            raise refuse("--port", f"{cause}; 0 picks a free one") from None
        token, port = secrets.token_urlsafe(24), self.socket.getsockname()[1]
        self.workspace, self.address = workspace, f"http://{_LOOPBACK}:{port}/?token={token}"
        config = uvicorn.Config(
            Guard(application(workspace, token), token, port),
            log_level="error",
            access_log=False,  # the log would show the token
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=_SECONDS_TO_STOP,
        )
        super().__init__(config)

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self.workspace.close()
        super().handle_exit(sig, frame)

    def listen(self, show: Callable[[str], object] | None = None) -> None:
        """Serve until Ctrl-C.

        `show` is called with the address on a separate thread, since opening a browser may block.
        """
        if show:
            threading.Thread(target=show, args=[self.address], daemon=True).start()
        with suppress(KeyboardInterrupt):
            self.run([self.socket])
