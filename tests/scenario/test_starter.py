import json
from pathlib import Path

import jsonschema
import pytest
from ruamel.yaml import YAML
from typer.testing import CliRunner

from pareto_rail.cli import app
from pareto_rail.errors import InputError
from pareto_rail.models import load_scenario
from pareto_rail.scenario.examples import examples
from pareto_rail.scenario.railway.schema import json_schema


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_the_published_schema_is_current():
    published = Path(__file__).parents[2] / "docs" / "scenario.schema.json"
    assert json.loads(published.read_text()) == json.loads(json_schema()), "Copy it from `pareto-rail init`."


@pytest.mark.parametrize("example", [[], *([name] for name in examples())], ids=str)
def test_what_init_writes_is_valid_for_editors_and_for_validate(tmp_path, example):
    run("init", *example, tmp_path / "new")
    text = (tmp_path / "new" / "scenario.yaml").read_text(encoding="utf-8")
    schema = json.loads((tmp_path / "new" / text.splitlines()[0].partition("$schema=")[2]).read_text())
    content = YAML(typ="safe", pure=True).load(text)
    jsonschema.validate(content, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(content | {"hedway": 3}, schema)
    assert f"{content['name']}: valid" in run("validate", tmp_path / "new").stdout
    assert all(
        load_scenario(name)._document.data == load_scenario(tmp_path / "new")._document.data
        for name in example
    )


def test_init_lists_the_examples():
    assert [row.split()[0] for row in run("init").stdout.splitlines()] == list(examples())


def test_init_never_overwrites(tmp_path):
    (tmp_path / "scenario.yaml").write_text("mine")
    with pytest.raises(InputError, match="exists already"):
        run("init", tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("scenario.yaml", "mine")]


def test_validate_reports_objectives_and_keeps_warnings_apart(line):
    result = run("validate", line.path, "--set", "headway=3.5")
    assert "cargo, passenger" in result.stdout
    assert "3.5 becomes 4" in result.stderr
