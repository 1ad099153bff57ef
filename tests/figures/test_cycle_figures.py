"""Figures of a repeating timetable, of parallel lines, and of trains pushed together."""

from dataclasses import replace
from itertools import pairwise

import pytest
from plotly.graph_objects import Figure

from pareto_rail.figures.plans.diagram import diagram
from pareto_rail.figures.plans.network import occupancy_schematic
from pareto_rail.figures.plans.resources import platforms, units
from pareto_rail.railway.analysis.occupancy import occupancies
from pareto_rail.railway.network import Category, Railway, Section, Service, Station
from pareto_rail.railway.resources import Platforms, TrackGroup, UnitType
from pareto_rail.railway.timetable import Call, Link, TrackUse, Train
from pareto_rail.wording.words import Words
from tests.support.explored_runs import swept

T = Words()
STATIONS = {name: Station(name, name, km) for name, km in zip("ABC", (0, 10, 20), strict=True)}


def hourly(links, **more):
    sections = {link: Section(*link.ends, headway=180) for link in links}
    services = {"s": Service("s", tuple("ABC"))}
    categories = (Category("s", frozenset("s")),)
    fields = {"stations": STATIONS, "sections": sections, "services": services, "categories": categories}
    return Railway("", end=3600, cycle=3600, **fields | more)


def train(*minutes, route="ABC", **more):
    times = [None, *(60 * minute for minute in minutes), None]
    return Train("t", "s", tuple(map(Call, route, times[::2], times[1::2])), **more)


def pieces(figure, name, dash=None):
    """The unbroken lines of that name, each as its times of day."""
    found = []
    for trace in figure["data"]:
        if trace.get("name") == name and dash in (None, trace.get("line", {}).get("dash")):
            found += "".join(f"{x[-5:]} " if x else "|" for x in trace["x"]).split("|")
    return [piece.strip() for piece in found if piece]


def test_a_cycle_is_drawn_repeated_and_unbroken_with_its_bounds_and_closures():
    railway = hourly([Link("A", "B"), Link("B", "C")])
    closed = {Link("A", "B"): Section("A", "B", closed=((1200, 1500),))}
    figure = diagram(
        T, replace(railway, sections=railway.sections | closed), [], [train(50, 65, 65, 80)], tuple("ABC")
    )
    Figure(figure)
    assert {"23:50 00:05 00:20", "00:50 01:05 01:20", "01:50 02:05 02:20"} <= set(pieces(figure, "s"))
    assert {"00:20", "01:20"} <= {box[:5] for box in pieces(figure, "Closed")}
    assert {"00:00", "01:00", "02:00"} <= {shape["x0"][-5:] for shape in figure["layout"]["shapes"]}


def test_parallel_lines_and_a_station_without_a_loop_are_told_apart():
    links = [Link("A", "B", "fast"), Link("A", "B", "slow"), Link("B", "C")]
    railway = hourly(links, stations=STATIONS | {"C": Station("C", "C", 20, loop=False)})
    trains = [train(0, 10, 12, 20, lines=("slow", ""))]
    figure = diagram(T, railway, [], trains, tuple("ABC"))
    assert "00:00 00:10" in pieces(figure, "s", "dash")
    assert "00:10 00:12 00:20" in pieces(figure, "s", "solid")
    schematic = occupancy_schematic(T, railway, occupancies(railway, trains))
    for drawn in (figure, schematic):
        assert {"Line: fast", "Line: slow", "Station without a loop"} <= {
            each.name for each in Figure(drawn).data
        }
    strokes = [trace for trace in schematic["data"] if trace.get("hoverinfo") == "skip"]
    assert len({x for trace in strokes for x in trace["x"] if x}) == 3


def test_a_trainset_that_stands_longer_than_the_cycle_is_drawn_on_alternate_tracks():
    # Out and back in 20 minutes, and 100 minutes at A: two trainsets, and at times both stand there.
    stations = STATIONS | {"A": Station("A", "A", 0, platforms=Platforms((TrackGroup(("1", "2")),)))}
    services = {"s": Service("s", tuple("ABA"), unit="u")}
    fleet = {"u": UnitType("u", 2, turnaround=5400)}
    railway = hourly([Link("A", "B"), Link("B", "A")], stations=stations, services=services, fleet=fleet)
    uses = TrackUse("1/2"), TrackUse(), TrackUse("1/2")
    trains = [train(0, 10, 10, 20, route="ABA", track_uses=uses, unit="u", next_train="t")]
    (bars,) = platforms(T, railway, trains)["data"]
    in_order = sorted(zip(bars["base"], bars["y"], bars["x"], strict=True))
    rows = [row for _, row, length in in_order if length == 100 * 60_000]
    assert len(rows) >= 3 and all(one != other for one, other in pairwise(rows))
    assert set(units(T, railway, trains)["data"][0]["y"]) == {"u.1", "u.2"}


@pytest.mark.parametrize("language", ["en", "zh"])
def test_run_plot_draws_the_compressed_diagram_and_the_spread_of_delay(language):
    run = swept("hourly")
    point = int(run.select(near=(2, 2))["point"])
    figure = run.plot("compressed", point, language=language)
    # Four trains of 10 minutes, or more where one follows another at the headway.
    share = run.front.set_index("point")["occupancy"][point]
    assert share >= 100 * 40 / 60 and f"{share:.0f}%" in figure.layout.annotations[0].text
    assert figure.layout.shapes[-2].x1[-5:] == f"{round(share * 0.6) // 60:02}:{round(share * 0.6) % 60:02}"
    assert set(run.plot("delays", point, language=language).data[0].hovertext) <= set(
        run.plan(point)["train"]
    )
