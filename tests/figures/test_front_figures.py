"""Figures of a front are valid Plotly, and put each point where it belongs."""

import pytest
from plotly.graph_objects import Figure

from pareto_rail.decision.choice import Choice, follow
from pareto_rail.figures.fronts.bars import bars
from pareto_rail.figures.fronts.grid import grid
from pareto_rail.figures.fronts.indicators import indicators
from pareto_rail.figures.fronts.kinds import front_figures
from pareto_rail.figures.fronts.marks import CROWDED
from pareto_rail.figures.fronts.objectives import slices, space, staircase
from pareto_rail.figures.fronts.parallel import parallel
from pareto_rail.wording.counting import Counting
from pareto_rail.wording.words import Words
from tests.support.made_fronts import WAIT, made, random_front, reference

T = Words()


def spots(figure, name):
    (trace,) = [trace for trace in figure["data"] if trace.get("name") == name]
    return sorted(zip(*(trace[key] for key in "xyz" if key in trace), strict=True))


def test_the_staircase_tells_excluded_unproven_and_proven_apart():
    points = made([(0, 6), (2, 5), (4, 4), (5, 2), (6, 0)], unproven=[5])
    figure = staircase(T, follow(points, ["a"]))
    assert spots(figure, "Excluded by your demands") == [(0, 6), (2, 5), (4, 4)]
    assert spots(figure, "Not proven") == [(6, 0)]
    assert spots(figure, "Proven") == spots(figure, "Present point") == [(5, 2)]
    assert spots(figure, "Your path") == [(4, 4), (5, 2)]
    assert spots(figure, "Utopia point") == [(6, 6)]


def test_a_slice_holds_one_objective_at_its_present_value():
    points = reference("jingjin-routes")
    figure = slices(T, follow(points, near=(10, 6, 4)), held=2)
    assert spots(figure, "yujiapu held at 4 or better") == [(n, 16 - n) for n in range(17)]
    assert len(spots(figure, "Proven")) == 216


def test_bars_write_out_each_point_and_count_pairs_each_way():
    points = made([(0, 8, 8), (12, 0, 0), (4, 4, 4)])
    first = points.objectives[0].name
    figure = bars(Words("en", Counting(3600, frozenset({first}))), Choice(points, points.row_of(1)))
    columns = [trace["text"] for trace in figure["data"] if trace["type"] == "bar"]
    assert columns == [["6", "2", "0"], ["0", "4", "8"], ["0", "4", "8"]]
    assert figure["data"][0]["customdata"] == [[2], [3], [1]]
    assert figure["layout"]["yaxis"]["ticktext"] == ["Point 2", "Point 3", "<b>Point 1</b>"]


@pytest.mark.parametrize("written", range(3))
def test_a_grid_shows_all_three_values_of_every_point(written):
    points = reference("jingjin-routes")
    traces = grid(T, follow(points, ["tianjin"]), written)["data"]
    shown = [
        list(cell) for trace in traces for cell in zip(trace["x"], trace["y"], trace["text"], strict=True)
    ]
    mixes = [(*cell[:written], int(cell[2]), *cell[written:2]) for cell in shown]
    assert sorted(mixes) == sorted(map(points.mix, range(len(points))))


def test_a_front_opens_on_a_figure_from_which_values_can_be_read():
    def first(mixes):
        return next(iter(front_figures(made(mixes))))

    def flat(total):
        return [(a, b, total - a - b) for a in range(total + 1) for b in range(total + 1 - a)]

    assert [first(flat(total)) for total in (3, 20, 40)] == ["bars", "grid", "slices"]
    assert [first([(0, 1), (1, 0)]), first([(0, 1, 1, 1), (1, 0, 0, 0)])] == ["staircase", "bars"]


def test_another_runs_points_cannot_be_picked():
    figure = staircase(T, Choice(made([(0, 2), (2, 0)])), others={"wider": made([(0, 3), (3, 0)])})
    (overlay,) = [trace for trace in figure["data"] if trace.get("name") == "wider"]
    assert spots(figure, "wider") == [(0, 3), (3, 0)]
    assert [row[0] for row in overlay["customdata"]] == [None, None]


def test_a_crowd_is_thinned_but_keeps_its_extent():
    points = made([(a, b, 200 - a - b) for a in range(100) for b in range(60)])
    drawn = spots(slices(T, Choice(points)), "Proven")
    assert len(drawn) < 1.2 * CROWDED
    assert min(drawn)[0] <= 2
    assert max(drawn)[0] >= 97


@pytest.mark.parametrize("objectives", [2, 3, 4, 6])
def test_each_figure_is_valid_and_each_mark_names_its_own_point(objectives):
    points = random_front(objectives, objectives)
    choice = follow(points, ["a"])
    flat = [staircase(T, choice, others={"same": points}, tint=WAIT), indicators(T, choice)]
    if objectives == 3:
        flat += [space(T, choice, {"same": points}, WAIT), slices(T, choice)]
    Figure(parallel(T, choice))
    for figure in flat:
        Figure(figure)
        for trace in figure["data"]:
            for x, (point, *_) in zip(trace["x"], trace.get("customdata") or [], strict=False):
                assert point is None or points.value(points.row_of(point), "a") == x
