import http.client
import json
import signal
import sys
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest

from tests.conftest import spawn
from tests.serve.pages import settled


class Served:
    """A running `goalprog serve`, and plain requests to it."""

    def __init__(self, address):
        self.address, parts = address, urlsplit(address)
        self.port, self.query = parts.port, parts.query

    def request(self, path, body=None, headers=(), query=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        target = f"{path}?{self.query if query is None else query}"
        content = json.dumps(body) if isinstance(body, dict) else body
        connection.request("GET" if body is None else "POST", target, content, dict(headers))
        return connection.getresponse()

    def events(self, path, body):
        return list(map(json.loads, self.request(path, body)))


@pytest.fixture(scope="session")
def serving():
    @contextmanager
    def start(file, *options):
        with spawn("serve", file, "--no-browser", *options) as process:
            try:
                yield Served(process.stdout.readline().strip())
            finally:
                process.send_signal(signal.SIGTERM if sys.platform == "win32" else signal.SIGINT)
                _, said = process.communicate(timeout=30)
                assert "Traceback" not in said, said
        assert process.returncode == 0 or sys.platform == "win32"

    return start


@pytest.fixture
def opened(browser, serving):
    """A page that has solved. It may log nothing, and fetch nothing from elsewhere."""

    @contextmanager
    def go(file, *options):
        with serving(file, *options) as served, browser.new_page() as page:
            troubles, home = [], served.address.partition("?")[0]
            page.on("console", lambda message: troubles.append(message.text))
            page.on("pageerror", troubles.append)
            page.on("request", lambda own: own.url.startswith(home) or troubles.append(own.url))
            page.goto(served.address)
            yield settled(page)
            assert troubles == []

    return go
