import os
import subprocess
import sys

import pytest

from tests.cases import ROOT


@pytest.mark.long
def test_a_wheel_built_from_the_sdist_runs_outside_the_checkout(tmp_path):
    pytest.importorskip("build", reason="the dev extra is not installed")

    def python(*arguments, **environment):
        command = [sys.executable, *map(str, arguments)]
        return subprocess.check_output(
            command, cwd=tmp_path, env=os.environ | environment, text=True
        )

    python("-m", "build", "--no-isolation", "--outdir", "dist", ROOT)
    site, (wheel,) = tmp_path / "site", (tmp_path / "dist").glob("*.whl")
    python("-m", "pip", "install", "--no-deps", "--no-index", "--target", site, wheel)
    installed = {"PYTHONPATH": str(site), "NO_COLOR": "1", "FORCE_COLOR": "1"}
    assert python("-c", "import goalprog; print(goalprog.__file__)", **installed).startswith(
        str(site)
    )
    python("-m", "goalprog", "init", "demo", "--cadets", 60, **installed)
    assert "\x1b[3" not in python("-m", "goalprog", "run", "demo/priorities.yaml", **installed)
    assert "proven optimal" in (tmp_path / "results/priorities/report.html").read_text(
        encoding="utf-8"
    )
    assert (site / "goalprog" / "py.typed").exists()
    assert not (site / "cli.py").exists()
