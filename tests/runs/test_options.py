"""A run with options and buffer levels, as its user meets it."""

import shutil
from io import StringIO

import pandas as pd
import pytest
from plotly.io.json import to_json_plotly
from typer.testing import CliRunner

from pareto_rail import InfeasibleError, InputError, load_scenario, open_run, solve, sweep
from pareto_rail.cli import app
from pareto_rail.report import options, page
from pareto_rail.runs.check import check_run
from pareto_rail.runs.presentation import words_for
from pareto_rail.runs.proposals import propose
from pareto_rail_explorer import views
from pareto_rail_explorer.address import Address
from pareto_rail_explorer.library import Library
from pareto_rail_explorer.panels import cheapest
from pareto_rail_explorer.visit import Visit
from tests.runs.test_sweep import assert_reference_front

# A pair of trains holds the whole single track for 2 x 10 minutes, and half of it for 2 x 5.
BRANCH = """\
model: timetable
cycle: 30
headway: 2
buffer: [0, 1]
objectives: [{name: local}]
delays: {probability: 0.5, mean: 2}
stations: [{id: A}, {id: B, loop: false}, {id: C}]
sections:
  - {from: A, to: B, run: 5, single_track: true}
  - {from: B, to: C, run: 5, single_track: true}
  - {from: C, to: B, run: 5}
  - {from: B, to: A, run: 5}
services:
  - {id: down, route: [A, B, C], stops: {B: [0, 3]}, frequencies: [1, 2, 3], pair: up}
  - {id: up, route: [C, B, A], stops: {B: [0, 3]}, frequencies: [1, 2, 3]}
options:
  - {id: loop, cost: 10, set: {stations.B.loop: true, stations.B.tracks: 2}}
  - {id: double-AB, cost: 20.5, set: {sections.A-B.single_track: false}}
  - {id: double-BC, cost: 30, set: {sections.B-C.single_track: false}}
  - {id: paint, cost: 1, set: {stations.A.name: Alpha}}
labels: {loop: "Loop <at> B"}
"""
FRONT = [(2, 1, 0, ""), (4, 1, 10, "loop"), (6, 0, 10, "loop"), (6, 1, 50.5, "double-AB double-BC")]
FLOW = """\
model: flow
objectives: [{name: freight, measure: output}]
stations: [{id: A}, {id: B}]
sections: [{from: A, to: B, capacity: 3}]
services: [{id: goods, route: [A, B], value: 2}]
options:
  - {id: longer, cost: 1, set: {services.goods.value: 2.5}}
  - {id: signals, cost: 2, set: {sections.A-B.capacity: 4}}
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("branch")
    (folder / "scenario.yaml").write_text(BRANCH)
    return sweep(folder / "scenario.yaml", folder / "run", workers=1)


def command(*arguments):
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0
    return done.stdout


def points(run):
    return list(run.front[["local", "buffer", "cost", "options"]].fillna("").itertuples(index=False))


def test_the_front_and_its_plans(run):
    assert points(run) == FRONT and run.complete and not list(check_run(run))
    assert "track" in run.plan(2) and "track" not in run.plan(1)


@pytest.mark.parametrize("name", ["buffers", "invest"])
def test_reference_fronts(name):
    assert_reference_front(sweep(name, workers=1), name)


def test_a_resumed_run_has_its_bounds_and_refuses_another_cost(run, tmp_path):
    copy = shutil.copytree(run.folder, tmp_path / "copy")
    resumed = sweep(run.scenario, copy, resume=True, workers=1)
    assert points(resumed) == FRONT and resumed.complete
    assert resumed.info["tactics"]["cp-sat 1"] == run.info["tactics"]["cp-sat 1"]
    with pytest.raises(InputError, match=r"options\.loop\.cost was 10 and is 11"):
        sweep(load_scenario(copy, {"options.loop.cost": 11}), copy, resume=True, workers=1)


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        (",loop,", ",paint,", "rule 8"),
        (",loop,", ",lop,", "no option 'lop'"),
        ("3,6,0,10", "3,6,1,10", "rule 5"),
    ],
)
def test_check_holds_a_plan_against_what_its_row_claims(run, tmp_path, old, new, rule):
    front = shutil.copytree(run.folder, tmp_path / "copy") / "front.csv"
    front.write_text(front.read_text().replace(old, new))
    assert any(rule in str(violation) for _, violation in check_run(open_run(front.parent)))


def test_solve_takes_the_cheapest_way_to_the_most_trains_within_the_budget(run):
    [row] = solve(run.scenario, workers=1).front.to_dict("records")
    assert (row["output"], row["cost"], row["buffer"], row["status"]) == (6, 10, 0, "proven")


def test_a_flow_with_an_option_that_raises_what_a_train_is_worth(tmp_path):
    (tmp_path / "scenario.yaml").write_text(FLOW)
    run = sweep(tmp_path, workers=1)
    assert run.front[["freight", "cost"]].to_numpy().tolist() == [[6, 0], [7.5, 1], [8, 2], [10, 3]]
    assert run.complete and run.info["tactics"]["variant front"]["tasks"] <= 4


def test_minimums_that_no_affordable_variant_meets(run):
    with pytest.raises(InfeasibleError, match=r"service 'down' \(min 2\)"):
        sweep(load_scenario(run.folder, {"budget": 9, "services.down.min": 2}), workers=1)


def test_the_cheapest_way(run):
    assert [run.select(cheapest=wanted)["cost"] for wanted in ([1, 1], [3, 1], [6, 0], [6, 1])] == [
        0,
        10,
        10,
        50.5,
    ]
    assert "double-AB double-BC" in command("select", run.folder, "--cheapest", "5,0.5")
    with pytest.raises(InfeasibleError, match="No point"):
        run.select(cheapest=[8, 0])
    with pytest.raises(InputError, match="local, buffer"):
        run.select(cheapest=[8])


def test_each_options_effect(run):
    rows = {row[0]: row[2:] for row in options.effects(words_for(run), run).rows}
    assert rows["Loop <at> B"][0] == "Yes, even alone" and "3 locals" in rows["Loop <at> B"][1]
    assert (
        rows["double-AB"][0] == "Only with others" and "with double-BC, 50.5 in all" in rows["double-AB"][2]
    )
    assert rows["paint"][0].startswith("Never")
    assert "Only with others" in command("options", run.folder)


def test_a_point_is_simulated_exported_and_drawn_on_its_own_railway(run, tmp_path):
    simulated = pd.read_csv(StringIO(command("simulate", run.folder)))
    assert simulated["mean_delay"].tolist() == run.front["mean_delay"].tolist()
    command("export", run.folder, "--point", 4, "--format", "xlsx", "--out", tmp_path / "plan.xlsx")
    marks = [{trace.name for trace in run.plot("network", point).data} for point in (1, 2, 4)]
    built = [names & {"Built at a station", "Built section"} for names in marks]
    assert built == [set(), {"Built at a station"}, {"Built section"}]
    [dots] = [trace for trace in run.plot().data if trace.name == "Built" and trace.showlegend]
    assert len(dots.x) == 4


def test_the_report_names_what_is_built_beside_doing_nothing(run):
    text = page.report(words_for(run), run, run._choose(cheapest=[4, 1]))
    assert "To be built: Loop &lt;at&gt; B." in text and "Doing nothing (point 1)" in text


def test_the_guide_counts_each_way(run, tmp_path):
    library = Library([run.folder], tmp_path)
    visit = Visit(library, Address(run="run"))
    assert "never" in to_json_plotly(views.offered(visit)["options"].draw(visit)).lower()
    answer = Visit(library, cheapest.asked(visit, {0: "3", 1: "1"}))
    assert answer.choice.point == 4
    assert Visit(library, cheapest.asked(answer, {0: "1", 1: ""})).choice.point == 1


def test_proposals_need_only_their_costs(run, tmp_path):
    plain = sweep(load_scenario(run.folder, {"options": None, "buffer": 1}), tmp_path / "plain", workers=1)
    ids = [each.id for each in propose(plain, 1)]
    assert ids == ["loop-B", "double-A-B", "double-B-C", "signals"]
    assert [each.id for each in propose(run, 1)] == ["signals"]
    assert "stations.B.loop: true" in command("propose", plain.folder, "--out", tmp_path / "next")
    with pytest.raises(InputError, match="'cost' is missing"):
        load_scenario(tmp_path / "next")
    costed = load_scenario(tmp_path / "next", {f"options.{id}.cost": 1 for id in ids})
    assert costed._variants.count == 16 and not costed.warnings
