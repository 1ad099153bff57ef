"""What the report and the explorer say of a run."""

import html
import json
import re
import shutil

import pytest

from pareto_rail import open_run
from pareto_rail.cli.summary import print_front
from pareto_rail.errors import InputError
from pareto_rail.railway.analysis.blockers import Blocker, Reason
from pareto_rail.report import capacity, facts
from pareto_rail.report.page import report
from pareto_rail.wording.reasons import explained, heading
from pareto_rail.wording.words import Words
from tests.support.explored_runs import MARKUP, SCRIPT, swept

T = Words()


def text_of(page):
    return re.sub(r"(?s)<(script|style).*?</\1>|<[^>]+>", " ", page)


def test_the_report_tells_the_question_the_steps_the_assumptions_and_the_proof():
    run = swept("junction")
    said = text_of(report(T, run, run._choose(["hills"]), note="Agreed.", others=[swept("tighter")]))
    for expected in [
        "Accepted point",
        "3 coast, 1 hills and 3 port trains",
        "Agreed.",
        "The headway is 5 min.",
        "You get 1 more hills train for 1 fewer port train.",
        "headway 3 min instead of 5 min",
        "All times are invented.",
        "The front is complete",
    ]:
        assert expected in said


def first_page(run, choice, t=T):
    return html.unescape(
        text_of(re.search(r'(?s)<section id="summary">.*?</section>', report(t, run, choice))[0])
    )


def test_the_first_page_has_the_recommendation_its_price_its_certainty_and_its_assumptions():
    run = swept("junction")
    said = first_page(run, run._choose(["hills"]))
    for expected in [
        "3 coast, 1 hills and 3 port trains",
        "It was chosen from 30 plans to keep hills above 0 trains.",
        "Instead, you could have 1 more coast train for 1 fewer hills train",
        "The occupancy of A → B is 88%, above the 75% advised",
        "It is proved that no plan is better on one count without being worse on another.",
        "It is proved that no alternative worth having was missed.",
        "All times are invented.",
    ]:
        assert expected in said
    assert "utopia" not in said


def test_names_cannot_end_a_script_or_start_a_tag():
    run = swept("night")
    page = report(Words("zh"), run, run._choose(), note=SCRIPT)
    assert SCRIPT not in page
    assert "<i>Mid" not in page
    assert "北京南" in text_of(page)


def test_a_flow_report_has_loads_and_no_diagram():
    said = text_of(report(T, swept("flows"), swept("flows")._choose()))
    assert "The bottleneck is A → B, with 100% in use." in said
    assert "Timetable" not in said


def test_a_partial_run_claims_no_more_than_was_proved(tmp_path):
    folder = shutil.copytree(swept("flows").folder, tmp_path / "run")
    front = (folder / "front.csv").read_text()
    (folder / "front.csv").write_text(front.replace("proven,0,", "feasible,0.2,", 1))
    (folder / "run.json").write_text(json.dumps(swept("flows").info | {"complete": False}))
    claims = " ".join(facts.proof(T, open_run(folder)))
    assert "3 of 4 points are proven" in claims
    assert "At most 20% more" in claims
    assert "not proved complete" in claims
    run = open_run(folder)
    said = first_page(run, run._choose(near=run._points.mix(run._points.row_of(1))))
    assert "up to 20% better in all" in said
    assert "It is proved" not in said


def test_occupancy_is_judged_and_set_beside_the_existing_timetables_for_a_period():
    run = swept("night")
    choice = run._choose(near=(9, 0, 0))
    said = html.unescape(text_of(report(T, run, choice, period=capacity.read_period("23:40-24:00"))))
    # G1 takes one 5-minute headway of the 20, and three fast trains take the rest.
    assert "Its occupancy is 100%, above the 75% advised for a mixed line at the peak." in said
    assert f"It carries 3 {MARKUP} and 1 existing trains." in said
    assert "With the existing trains alone, the fullest is 北京南 → 天津, at 25%." in said


def test_the_best_of_each_line_is_stressed():
    points = swept("flows")._points
    table = facts.side_by_side(T, swept("flows"), [points.nearest((2, 4)), points.nearest((5, 1))])
    assert table.rows[:3] == [
        ["coast (trains)", "2", "5"],
        ["hills (trains)", "4", "1"],
        ["Trains in all", "6", "6"],
    ]
    assert table.strong == {(0, 2), (1, 1)}


@pytest.mark.parametrize("text", ["7", "07:00", "09:00-07:00", "07:00-08:00-09:00"])
def test_a_bad_period_is_refused(text):
    with pytest.raises(InputError, match="period"):
        capacity.read_period(text)


def test_the_report_of_a_cycle_counts_by_the_hour_and_tells_of_occupancy_and_delays():
    run = swept("hourly")
    said = html.unescape(text_of(report(T, run, run._choose(near=(6, 0)))))
    for expected in [
        "3 expresses an hour each way",
        "In all 6 trains an hour: 3 each way.",
        "The timetable repeats every hour.",
        "The fullest line section is A ↔ B. Its occupancy is 100%, above the 75% advised",
        "is no forecast",
        "single track",
    ]:
        assert expected in said
    assert "horizon" not in said


def test_a_total_is_split_by_direction_in_the_report_and_the_terminal(capsys):
    # The one trainset runs there, back, and there again.
    run = swept("shuttle")
    first = run.plan(1).dropna().query("arrival == ''").sort_values("departure")["service"].iloc[0]
    down, up = (2, 1) if first == "down" else (1, 2)
    sentence = f"In all 3 trains: {down} down, {up} up. Down is from {MARKUP} towards B."
    assert sentence in html.unescape(text_of(report(T, run, run._choose())))
    print_front(run)
    out, err = capsys.readouterr()
    assert out.split()[-1] == f"{down}+{up}" and all(part in err for part in sentence.split(". "))


def test_passengers_waiting_stands_beside_todays():
    run = swept("night")
    # Today one train runs in the hour, so a passenger waits half of it.
    said = text_of(report(T, run, run._choose()))
    assert "min on average (today 30)" in said and "(today 1)" in said


@pytest.mark.parametrize(
    ("name", "near", "service", "expected"),
    [
        ("hourly", (6, 0), "out", "It runs at the highest frequency"),
        ("hourly", (6, 0), "full", "A ↔ B is full: 100% occupied."),
        ("shuttle", (3,), "up", "Too few trainsets"),
        ("junction", (7, 0, 0), "coast", "Full line section"),
        ("night", (9, 0, 0), "goods", "None fits, even with no other train added."),
    ],
)
def test_why_no_more_fits_gives_each_service_its_reason(name, near, service, expected):
    run = swept(name)
    rows = run._rows(run._choose(near=near).point)
    (row,) = [row for row in capacity.reasons(T, run.scenario._model, rows).rows if service in row[0]]
    assert expected in " ".join(row)


def test_every_reason_has_its_own_words():
    railway = swept("hourly").scenario._model.railway
    full = swept("hourly").scenario._model.occupancies(swept("hourly")._rows(1))[0]
    blockers = [
        Blocker("out", reason, occupancy=full, number=2) for reason in Reason if reason is not Reason.PAIR
    ]
    for t in (T, Words("zh")):
        assert len({heading(t, blocker) for blocker in blockers}) == len(blockers)
        assert len({explained(t, railway, blocker) for blocker in blockers}) == len(blockers)
