"""The time-distance diagram and the schematic."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest
from plotly.graph_objects import Figure

from pareto_rail.figures.plans.arrangement import LANE, arrange
from pareto_rail.figures.plans.corridors import corridors, covering, positions
from pareto_rail.figures.plans.diagram import category_of, diagram
from pareto_rail.figures.plans.lettering import RIGHT_FIRST, Lettering
from pareto_rail.figures.plans.network import schematic
from pareto_rail.figures.style import colour
from pareto_rail.railway.network import Category, Railway, Section, Service, Station, Timing
from pareto_rail.railway.timetable import Call, Link, Train
from pareto_rail.railway.utilisation import Load
from pareto_rail.wording.words import Words

T = Words()
MIDNIGHT = 24 * 3600


def railway(*routes, km=None):
    """A service and a category for each route, whose stations are its letters."""
    stations = {s: Station(s, s, (km or {}).get(s)) for route in routes for s in route}
    sections = {Link(*link): Section(*link) for route in routes for link in pairwise(route)}
    services = {r: Service(r, tuple(r), tuple(Timing(60 * i) for i in range(1, len(r)))) for r in routes}
    categories = tuple(Category(route, frozenset({route})) for route in routes)
    return Railway("", stations, sections, services, categories, MIDNIGHT - 3600, MIDNIGHT + 3600)


def train(route, *minutes):
    """Minutes from midnight: the departure, each arrival and departure on the way, and the arrival."""
    times = [None, *(MIDNIGHT + 60 * minute for minute in minutes), None]
    return Train("1", route, tuple(Call(s, *times[2 * i : 2 * i + 2]) for i, s in enumerate(route)))


def line(figure, name):
    (trace,) = [trace for trace in figure["data"] if trace["name"] == name]
    return [(x, y) for x, y in zip(trace["x"], trace["y"], strict=True) if x], trace


def test_corridors_leave_out_parts_and_reverses_of_longer_ones():
    assert corridors(railway("BC", "ABC", "CBA", "ABD")) == [tuple("ABC"), tuple("ABD")]
    assert corridors(railway("ABCBD")) == [tuple("ABC"), tuple("CBD")]
    assert corridors(railway("ABCA")) == [tuple("ABCA")]


def test_the_first_corridor_shows_most_of_the_plan():
    plan = [train("ABD", 0, 1, 1, 2), train("ABD", 5, 6, 6, 7), train("ABC", 9, 10, 10, 11)]
    assert covering(railway("ABC", "ABD"), plan) == [tuple("ABD"), tuple("ABC")]
    assert covering(railway("ABC", "ABD"), []) == [tuple("ABC")]


def test_stations_are_to_scale_by_distance_or_else_by_running_time():
    assert positions(railway("ABC", km={"A": 50, "B": 40, "C": 0}), tuple("ABC")) == ([0, 10, 50], True)
    assert positions(railway("ABC", km={"A": 50}), tuple("ABC")) == ([0, 1, 3], False)


def test_a_train_runs_unbroken_through_midnight_with_its_halt_level():
    network = railway("ABC", "CBA", km={"A": 0, "B": 10, "C": 40})
    figure = diagram(T, network, [], [train("CBA", -10, -1, 2, 7)], tuple("ABC"))
    Figure(figure)
    vertices, trace = line(figure, "CBA")
    assert [(x[8:], y) for x, y in vertices] == [
        ("02 23:50", 40),
        ("02 23:59", 10),
        ("03 00:02", 10),
        ("03 00:07", 0),
    ]
    assert trace["line"]["color"] == colour(1)
    assert trace["text"][-1].endswith("A: arrives 24:07")


def test_a_train_leaves_the_diagram_where_it_leaves_the_corridor():
    figure = diagram(T, railway("ABC", "ABD"), [], [train("ABD", 0, 5, 5, 9)], tuple("ABC"))
    assert [y for _, y in line(figure, "ABD")[0]] == [0, 1]
    assert line(figure, "Joins or leaves the corridor")[0] == line(figure, "ABD")[0][-1:]


def test_added_trains_are_bolder_than_existing_ones_and_closures_lie_beneath():
    network = railway("AB")
    network = replace(
        network, sections={Link("A", "B"): Section("A", "B", closed=((MIDNIGHT, MIDNIGHT + 600),))}
    )
    figure = diagram(T, network, [train("AB", -9, -8)], [train("AB", 20, 21)], tuple("AB"))
    Figure(figure)
    assert [trace["name"] for trace in figure["data"]] == ["Closed", "Existing trains", "AB"]
    assert line(figure, "AB")[1]["line"]["width"] > 2 * line(figure, "Existing trains")[1]["line"]["width"]
    assert {(x[-5:], y) for x, y in line(figure, "Closed")[0]} == {
        (x, y) for x in ("00:00", "00:10") for y in (0, 1)
    }


def test_a_train_takes_the_colour_of_the_narrowest_category_that_counts_it():
    both = frozenset({"AB", "BA"})
    categories = Category("all", both), Category("peak", both, (0, 60)), Category("up", frozenset({"BA"}))
    network = replace(railway("AB", "BA", "AC"), categories=categories)
    asked = [("AB", 60), ("AB", 59), ("BA", 60), ("AC", 0)]
    assert [category_of(network, *each) for each in asked] == [0, 1, 2, None]


@pytest.mark.parametrize("seed", range(20))
def test_no_two_stations_share_a_spot_on_any_network(seed):
    rng = random.Random(seed)
    network = railway(*("".join(rng.sample("ABCDEFGHIJKLMNOP", rng.randint(2, 5))) for _ in range(5)))
    spots = arrange(tuple(link.ends for link in network.sections))
    assert len(set(spots.values())) == len(network.stations)
    Figure(schematic(T, network, [Load(link, {}, rng.random()) for link in network.sections]))


def test_a_line_runs_straight_down_with_its_branch_beside_it():
    spots = arrange(tuple(link.ends for link in railway("ABCD", "ABE").sections))
    assert [spots[station][0] for station in "ABCDE"] == [0, 0, 0, 0, LANE]
    assert spots["A"][1] < spots["B"][1] < spots["C"][1] == spots["E"][1]


def test_a_label_gives_way_to_lines_and_to_other_labels():
    lettering = Lettering([((200, 0), (400, 0))], 400)
    sides = RIGHT_FIRST[:2]
    assert lettering.place("first", 12, (200, 0), sides)[0] < 200
    assert lettering.place("second", 12, (200, 0), sides) is None
    assert lettering.place("second", 12, (200, 0), sides, must=True)[0] > 200


def test_the_schematic_labels_each_direction_and_stresses_the_bottleneck():
    loads = [Load(("B", "A"), {"BA": 9}, 0.9), Load(("A", "B"), {"ABC": 5}, 0.5), Load(("B", "C"), {}, 0.25)]
    figure = schematic(T, railway("ABC", "BA"), loads)
    assert [label["text"] for label in figure["layout"]["annotations"]] == [
        *"ABC",
        "<b>▼50% ▲90%</b>",
        "▼25%",
    ]
