"""Time `goalprog serve` as its page uses it, from a request to the outcome's HTML."""

import json
import subprocess
import sys
import time
from urllib.request import ProxyHandler, build_opener

import yaml


def swap_last_two(file, folder):
    """Seconds for the file's own order, and then for that with its last two levels swapped.

    The swap comes while the server is still pricing the first order, as an eager user's would.
    """
    levels = yaml.safe_load(file.read_text())["levels"]
    command = [sys.executable, "-m", "goalprog", "serve", file, "--no-browser", "--out", folder]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            address = server.stdout.readline().decode().strip().replace("/?", "/solve?")
            return [_answer(address, own) for own in (levels, [*levels[:-2], *levels[:-3:-1]])]
        finally:
            server.terminate()


def _answer(address, levels):
    cards = [{"goals": own if isinstance(own, list) else [own]} for own in levels]
    form = json.dumps({"origin": 0, "method": "lexicographic", "levels": cards})
    started = time.monotonic()
    with build_opener(ProxyHandler({})).open(address, form.encode()) as response:
        outcome = next(event for event in map(json.loads, response) if "result" in event)
    assert {level["status"] for level in outcome["levels"]} == {"optimal"}
    return time.monotonic() - started
