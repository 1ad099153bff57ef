import math
import random
from itertools import pairwise

import pytest

RING = {
    name: (5 * math.cos(i * math.pi / 3), 5 * math.sin(i * math.pi / 3)) for i, name in enumerate("ABCDEF")
}
NETWORKS = {
    "loop": (RING, ["ABCDEFA"], "A-B B-C C-D D-E E-F A-F"),
    "loop with an express": (RING, ["ABCDEFA", "ACEA"], "A-B B-C C-D D-E E-F A-F"),
    "small loop": ({"A": (0, 0), "B": (4, 0), "C": (2, 3)}, ["ABCA"], "A-B B-C A-C"),
    "branch": (
        {"A": (0, 0), "B": (5, 0), "C": (10, 0), "D": (10, 2)},
        ["ABC", "ABD", "DA"],
        "A-B B-C B-D",
    ),
    "reversal": ({"A": (0, 0), "B": (5, 0), "C": (10, 0), "D": (5, 5)}, ["ABCBD"], "A-B B-C B-D"),
    "separate lines": ({"A": (0, 0), "B": (5, 0), "C": (0, 1), "D": (5, 1)}, ["AB", "CD"], "A-B C-D"),
    "triangle": (
        {"A": (0, 0), "B": (3, 0.5), "C": (6, 0), "D": (3, 5)},
        ["ABD", "CBD", "AC"],
        "A-B B-C A-C B-D",
    ),
    "through train": ({"A": (0, 0), "B": (5, 0), "C": (10, 0)}, ["AB", "BC", "AC"], "A-B B-C"),
    "alternate stops": ({"A": (0, 0), "B": (3, 0), "C": (6, 0), "D": (9, 0)}, ["ABD", "ACD"], "A-B B-C C-D"),
}


def run(places, calls, hour=6):
    """A minute a kilometre, and a minute for each stop."""
    now, words = hour * 60, [calls[0], f"{hour}:00"]
    for here, there in pairwise(calls):
        now += round(math.dist(places[here], places[there])) + 1
        words += [there, f"{now // 60}:{now % 60:02}"]
    return " ".join(words)


@pytest.mark.parametrize("name", NETWORKS)
def test_the_network_is_inferred_from_the_calls(desk, name):
    places, patterns, lines = NETWORKS[name]
    feed = desk.feed(places, {f"T{i}": run(places, calls, 6 + i) for i, calls in enumerate(patterns)})
    assert desk.imports("gtfs", feed).lines == set(lines.split())


@pytest.mark.parametrize("name", ["loop", "small loop", "branch", "reversal", "triangle"])
def test_the_network_is_inferred_without_a_map(desk, name):
    places, patterns, lines = NETWORKS[name]
    trips = {f"T{i}": run(places, calls, 6 + i) for i, calls in enumerate(patterns)}
    feed = desk.feed({}, trips, stops=["stop_id", *places])
    assert desk.imports("gtfs", feed).lines == set(lines.split())


@pytest.mark.parametrize("seed", range(12))
def test_a_random_tree_is_found_again_from_trains_that_skip_at_random(desk, seed):
    rng = random.Random(seed)
    places, headings, paths = {"S0": (0, 0)}, {"S0": 0}, {"S0": ["S0"]}
    for i in range(1, 14):
        parent, name = f"S{rng.randrange(max(0, i - 2), i)}", f"S{i}"
        headings[name], km = headings[parent] + rng.uniform(-0.5, 0.5), rng.uniform(2, 8)
        x, y = places[parent]
        places[name] = x + km * math.cos(headings[name]), y + km * math.sin(headings[name])
        paths[name] = [*paths[parent], name]
    routes, trips = {}, {}
    for name, path in list(paths.items())[1:]:
        routes[f"L{name}"], routes[f"X{name}"] = path, path[::-1]
        skipping = [station for station in path[::-1] if station in (name, "S0") or rng.random() < 0.5]
        trips[f"L{name}"], trips[f"X{name}"] = (
            run(places, own, len(routes) // 2) for own in (path, skipping)
        )
    outcome = desk.imports("gtfs", desk.feed(places, trips))
    assert {id: [call.station for call in train.calls] for id, train in outcome.trains.items()} == routes
