"""The manual against the product: its tutorial, its examples and its reference pages."""

import re
import shlex
import subprocess
from urllib.request import urlopen

import pandas as pd
import pytest
from typer.testing import CliRunner

from docs.tools import reference
from pareto_rail import load_scenario
from pareto_rail.cli import app
from pareto_rail.scenario.examples import examples
from pareto_rail.scenario.railway.schema import RailwayScenario
from tests.support import commands

DOCS = reference.DOCS
README = DOCS.parent / "README.md"


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


def explore(arguments):
    """The explorer runs until it is stopped, so ask it for its first page and then stop it."""
    line = [*commands.COMMAND, *arguments, "--no-browser", "--port", "0"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())
            with urlopen(address[0], timeout=60) as page:
                assert page.status == 200
        finally:
            server.terminate()


def test_the_tutorials_commands_do_what_it_says(tmp_path, monkeypatch):
    """They run in this process where they can, which saves loading the libraries for each."""
    monkeypatch.chdir(tmp_path)
    tutorial, printed = DOCS / "tutorial.md", set()
    for line in "".join(blocks(tutorial, "sh")).splitlines():
        program, *arguments = shlex.split(line, comments=True)
        assert program == "pareto-rail"
        if arguments[0] == "explore":
            explore(arguments)
        else:
            done = CliRunner().invoke(app, arguments, catch_exceptions=False)
            assert done.exit_code == 0, f"{line}\n{done.stderr}"
            printed.update((done.stdout + done.stderr).splitlines())

    # The README quotes the same sweep.
    quoted = "".join(blocks(tutorial, "text") + blocks(README, "console")).splitlines()
    assert {line for line in quoted if not line.lstrip().startswith(("$", "..."))} <= printed
    assert any(line.startswith("7,8,0,8,proven") for line in printed)
    with_loop, without = (
        pd.read_csv(tmp_path / run / "front.csv").iloc[:, 1:4] for run in ("hour", "no-loop")
    )
    assert not with_loop.equals(without)


@pytest.mark.parametrize("page", ["scenario.md", "cycles.md", "options.md"])
def test_a_pages_first_scenario_is_valid(page, tmp_path):
    (tmp_path / "scenario.yaml").write_text(blocks(DOCS / page, "yaml")[0])
    assert load_scenario(tmp_path).warnings == []


def test_the_pyomo_example_finds_its_front():
    names = {}
    exec(blocks(DOCS / "pyomo.md", "python")[0], names)
    assert names["front"].points[["cost", "delay"]].to_numpy().tolist() == [[0, 2], [2, 1], [3, 0]]


def test_the_generated_pages_are_current():
    for page, text in reference.current_pages().items():
        assert page.read_text(encoding="utf-8") == text, "Run `python -m docs.tools.reference`."


def test_every_key_of_a_railway_scenario_is_described():
    schema = RailwayScenario.model_json_schema()
    keys = {key for entry in (schema, *schema["$defs"].values()) for key in entry.get("properties", ())}
    text = "".join(
        (DOCS / f"{page}.md").read_text(encoding="utf-8") for page in ("scenario", "rules", "resources")
    )
    assert keys <= set(re.findall(r"`\{?(\w+)[`:]", text))


def test_the_readme_lists_every_example():
    assert set(examples()) <= set(re.findall(r"`([\w-]+)`", README.read_text(encoding="utf-8")))


def test_the_trace_names_code_that_exists():
    text = " ".join((DOCS / "trace.md").read_text(encoding="utf-8").split())
    named = re.findall(r"(?:`(\w+)`(?: in|, from| records, from) )?`([\w/]+\.py)`", text)
    assert len(named) > 20
    for name, path in named:
        source = (DOCS.parent / "pareto_rail" / path).read_text(encoding="utf-8")
        assert not name or re.search(rf"(class|def) {name}\b", source), f"{path} has no {name}"
