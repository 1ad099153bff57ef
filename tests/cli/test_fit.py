"""Every output says how well the existing trains fit the model."""

from pareto_rail import load_scenario, open_run
from pareto_rail.railway.fit import fit_of
from pareto_rail.report.page import report
from pareto_rail.wording.fit import fit_statement
from pareto_rail.wording.words import Words
from pareto_rail_explorer.address import Address
from pareto_rail_explorer.library import Library
from pareto_rail_explorer.panels.guide import guide
from pareto_rail_explorer.visit import Visit
from tests.support.railways import line, write


def scenario(folder, departures):
    """Trains leave A so many minutes after 06:00, on a line whose headway is 3."""
    data = {**line(), "headway": 3, "services": [{"id": "new", "route": ["A", "B"], "max": 1}]}
    data["stations"][0]["name"], data["stations"][1]["name"] = "Alder", "Birch"
    base = {f"T{i}": [("A", None, time), ("B", time + 5, None)] for i, time in enumerate(departures)}
    write(folder, data, base)
    return folder / "scenario.yaml"


def test_one_conflict_in_twenty_trains_is_the_most_that_fits(tmp_path):
    def said(trains):
        railway = load_scenario(scenario(tmp_path, [1, *range(0, 10 * trains - 10, 10)]))._model.railway
        return fit_statement(Words(), fit_of(railway))

    assert said(20) == "The existing trains fit the model: its rules find 1 conflict among 20 trains."
    assert said(19).startswith("Warning") and "1 conflict among 19 trains, most at Alder → Birch (1)" in said(
        19
    )


def test_check_sums_up_by_name_before_a_short_list(tmp_path, command):
    path = scenario(tmp_path, range(0, 200, 2))
    status, out, _ = command("check", path)
    assert status == 1 and len(out.splitlines()) < 45 and "... and 84 more" in out
    assert out.index("99  Alder > Birch") < out.index("T0 and T1, at Alder > Birch")
    assert command("check", path, "--all")[1].count("rule 4") == 99


def test_check_names_trains_that_meet_across_midnight(tmp_path, command):
    status, out, _ = command("check", scenario(tmp_path, [-359, 0, 1079]))
    assert status == 1 and "T2 and T0 (next day), at Alder > Birch, 24:01:00" in out
    assert command("check", scenario(tmp_path, [-358, 0, 1079]))[0] == 0


def test_the_sweep_the_report_and_the_explorer_warn(tmp_path, command):
    path = scenario(tmp_path, [0, 1, 2])
    _, _, err = command("sweep", path, "--out", tmp_path / "run", "--workers", 1)
    assert "do not fit the model. Its rules find 3 conflicts among 3 trains" in err
    run = open_run(tmp_path / "run")
    assert 'class="warning">Warning: the existing trains' in report(Words(), run, run._choose())
    assert "3 列车之间有 3 处冲突" in report(Words("zh"), run, run._choose())
    visit = Visit(Library([run.folder], tmp_path), Address(run="run"))
    assert "Warning: the existing trains do not fit" in str(guide(visit))
