"""Each guard on a real server, with a request that passes beside the one that does not."""

import re
import socket

import pytest

from goalprog import load
from goalprog.serve.guard import LARGEST_REQUEST
from goalprog.serve.server import Server
from goalprog.serve.workspace import Workspace
from tests.conftest import AFSCS, CADETS, PRIORITIES

LEVELS = [["target"], ["mandatory", "overclass", "percentile"], ["preference_order"]]
FORM = {"origin": 0, "method": "lexicographic", "levels": [{"goals": own} for own in LEVELS]}
READS = ["/", "/serve.js", "/serve.css", "/download/report.html"]
WRITES = ["/solve", "/open", "/explain", "/people", "/keep", "/baseline", "/remove"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("guarded")
    for name, text in {"cadets.csv": CADETS, "afscs.csv": AFSCS, "p.yaml": PRIORITIES}.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def server(serving, folder):
    with serving(folder / "p.yaml", "--port", 0, "--out", folder / "kept") as served:
        served.events("/solve", FORM)
        yield served


def test_it_listens_on_loopback_alone_with_a_new_token_each_time(small, tmp_path):
    one, other = (Server(Workspace(*load(small), tmp_path / "kept"), 0) for _ in range(2))
    with one.socket, other.socket:
        assert one.socket.getsockname()[0] == "127.0.0.1"
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{32}", one.address)
    assert one.address.partition("=")[2] != other.address.partition("=")[2]


def test_a_port_that_is_taken_is_a_clear_error(cli, small):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        said = cli("serve", small, "--no-browser", "--port", taken.getsockname()[1], code=2).stderr
    assert "cannot be used" in said


@pytest.mark.parametrize("path", [*READS, *WRITES])
def test_everything_needs_the_token(server, path):
    body = {} if path in WRITES else None
    for query in ("", "token=", f"{server.query}x", server.query[:-1], "token=%C3%A9"):
        assert server.request(path, body, query=query).status == 403
    assert server.request(path, body, query=f"{server.query}&result=0").status in (200, 400)


@pytest.mark.parametrize(
    ("header", "value", "status"),
    [
        ("Host", "localhost:{port}", 200),
        ("Host", "rebound.example:{port}", 403),
        ("Host", "127.0.0.1", 403),
        ("Origin", "http://127.0.0.1:{port}", 200),
        ("Origin", "http://127.0.0.1:1", 403),
        ("Origin", "https://elsewhere.example", 403),
        ("Origin", "null", 403),
    ],
)
def test_a_foreign_host_or_origin_is_refused(server, header, value, status):
    headers = {header: value.format(port=server.port)}
    assert server.request("/", headers=headers).status == status
    assert server.request("/people", {}, headers).status == status


def test_the_size_of_a_request_is_limited(server):
    assert server.request("/people", "{}".ljust(LARGEST_REQUEST)).status == 200
    assert server.request("/people", "", {"Content-Length": LARGEST_REQUEST + 1}).status == 413
    assert server.request("/people", "", {"Transfer-Encoding": "chunked"}).status == 411


def test_no_request_can_name_a_path(server, folder):
    for path in ("/p.yaml", "/download/../cadets.csv", "/download/%2e%2e%2fcadets.csv"):
        assert server.request(path).status == 404
    assert (
        server.request("/download/report.html", query=f"{server.query}&result=../1").status == 400
    )
    assert server.request("/solve", FORM | {"data": {"people": "other.csv"}}).status == 400
    (answer,) = server.events("/solve", FORM | {"options": {"data.cadets": "other.csv"}})
    assert answer["faults"] == [{"field": "data.cadets", "cause": "the page has no such field"}]
    assert "outcome" in server.events("/keep", {"text": "../../escaped"})[0]
    assert sorted(own.name for own in folder.iterdir()) == [
        "afscs.csv",
        "cadets.csv",
        "kept",
        "p.yaml",
    ]
    assert [own.name for own in (folder / "kept").iterdir() if own.is_dir()] == ["1"]


@pytest.mark.parametrize(
    "body", ["", "[", "[]", '{"result": "x"}', b"\xff", "[" * 100_000], ids=range(6)
)
def test_a_malformed_request_is_refused_without_a_traceback(server, body):
    assert [server.request(path, body).status for path in WRITES] == [400] * len(WRITES)


def test_the_browser_is_told_to_fetch_frame_and_store_nothing(server):
    headers = server.request("/").headers
    assert "default-src 'none'; script-src 'self';" in headers["content-security-policy"]
    assert "frame-ancestors 'none'" in headers["content-security-policy"]
    assert (headers["cache-control"], headers["set-cookie"]) == ("no-store", None)
