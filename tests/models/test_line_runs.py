"""A run of each model of one line, through the run folder, its figures, its report and its exports."""

import ast
import re
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from pareto_rail import load_scenario, sweep
from pareto_rail.exchange.exporting import export_plan
from pareto_rail.models.line import plan_views
from pareto_rail.report.page import report
from pareto_rail.runs.check import check_run
from pareto_rail.runs.presentation import own_views
from pareto_rail.wording.words import Words

EXAMPLES = ["line13-shared-cars", "batong-dedicated-trains", "jinghu-hsr-express", "line1-short-turn"]


@pytest.fixture(scope="module", params=EXAMPLES)
def run(request, tmp_path_factory):
    """It stops as soon as there are plans."""
    out = tmp_path_factory.mktemp("line") / "run"
    for seconds in (2, 6, 60):
        found = sweep(
            load_scenario(request.param), out=out, time_limit=seconds, workers=1, points=3, overwrite=True
        )
        if len(found.front):
            return found


def test_the_saved_plans_pass_the_check_and_can_be_exported(run, tmp_path):
    assert (list(check_run(run)), run.info["errors"]) == ([], [])
    for suffix, kind in (("zip", "gtfs"), ("json", "qetrc")):
        notes = export_plan(run, 1, kind, tmp_path / f"plan.{suffix}")
        assert f"{run.plan(1)['train'].nunique()} added trains" in notes[0]


def test_what_is_carried_and_what_is_left_add_up_to_the_orders(run):
    files = [run.folder / name for name in ("consignments.csv", "left_behind.csv")]
    totals = [
        pd.read_csv(f).query("point == 1")[c].sum()
        for f, c in zip(files, ("volume", "left"), strict=True)
        if f.exists()
    ]
    assert sum(totals) == pytest.approx(dict(zip(EXAMPLES, (391, 726, 5000, 0), strict=True))[_example(run)])


def _example(run):
    return next(name for name in EXAMPLES if name.endswith(run.info["model"]))


def test_every_view_is_drawn_and_reported_in_both_languages(run):
    model, chinese = run.scenario._model, Words("zh")
    for view in ("timetable", *own_views(model)):
        assert run.plot(view).data
    pages = [report(t, run, run._choose()) for t in (Words(), chinese)]
    assert "Why no more fits" not in pages[0]
    phrases = [model.question, *model.plan_views, *model.settings.values()]
    phrases += [measure.label for measure in (*model.objectives, *model.indicators)]
    phrases += [category.name for category in model.railway.categories]
    for title, show in model.plan_views.items():
        assert f"<h2>{title}</h2>" in pages[0]
        assert f"<h2>{chinese.of_model(title)}</h2>" in pages[1]
        plan_view = show(run._rows(1))
        phrases += [plan_view.note, *(part.title for part in plan_view.parts)]
        phrases += [series.name for part in plan_view.parts for series in getattr(part, "series", ())]
    assert [phrase for phrase in phrases if chinese.of_model(phrase).isascii()] == []


def test_no_translation_of_a_model_is_left_over_or_given_twice():
    root, seen = Path(plan_views.__file__).parents[1], set()
    trees = [ast.parse(file.read_text("utf-8")) for file in root.glob("*/*.py")]
    texts = {node.value for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant)}
    for file in root.glob("*/zh.toml"):
        phrases = tomllib.loads(file.read_text("utf-8")).keys()
        assert phrases <= texts
        assert not phrases & seen
        seen |= phrases
    assert {
        value
        for name, value in vars(plan_views).items()
        if re.fullmatch("[A-Z_]+", name) and isinstance(value, str)
    } <= seen
