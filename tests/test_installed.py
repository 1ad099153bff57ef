"""The project as its users get it: installed outside the checkout, from a wheel and from a git URL."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.commands import info

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_sweeps_a_bundled_example(source, tmp_path):
    """Its dependencies are this environment's, which saves fetching them again."""
    if source == "git" and not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("this is not a git checkout")
    pip, plain = [sys.executable, "-m", "pip", "--quiet"], ["--no-deps", "--no-build-isolation"]
    if source == "wheel":
        subprocess.run([*pip, "wheel", *plain, "--wheel-dir", tmp_path, ROOT], check=True)
    package = next(tmp_path.glob("*.whl")) if source == "wheel" else f"git+{ROOT.as_uri()}"
    subprocess.run([*pip, "install", *plain, "--target", tmp_path / "site", package], check=True)

    site = tmp_path / "site"
    assert not (site / "apps").exists() and list((site / "pareto_rail_explorer" / "assets").glob("*.css"))
    script = (
        "import pareto_rail, pareto_rail_explorer; from pareto_rail.scenario.examples import examples;"
        "print(pareto_rail.__file__, pareto_rail_explorer.__file__, examples()['single-track'], sep='\\n')"
    )
    away = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}, "check": True, "text": True}
    homes = subprocess.run([sys.executable, "-c", script], capture_output=True, **away).stdout.splitlines()
    assert [Path(home).is_relative_to(site) for home in homes] == [True] * 3
    subprocess.run([site / "bin" / "pareto-rail", "sweep", "single-track", "--out", "run"], **away)
    assert info(tmp_path / "run")["complete"]
