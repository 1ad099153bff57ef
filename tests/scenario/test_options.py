"""Options and buffer levels in a scenario: their mistakes, and which variant is no looser than which."""

import pytest

from pareto_rail import InputError, load_scenario
from pareto_rail.railway.looseness import no_looser

LINE = """\
model: timetable
cycle: 20
headway: 3
objectives: {by: service}
stations: [{id: A}, {id: B, loop: false}, {id: C, tracks: 2}]
sections:
  - {from: A, to: B, run: 4, single_track: true, closed: [[00:01, 00:03]]}
  - {from: B, to: C, run: 4}
  - {from: B, to: A, run: 4}
services:
  - {id: down, class: slow, route: [A, B, C], stops: {B: [1, 3]}, max: 3}
  - {id: up, route: [B, A], frequencies: [1, 2]}
options:
  - id: loop
    cost: 10
    set:
      stations.B.loop: true
"""


@pytest.fixture
def load(tmp_path):
    def loaded(more="", *changes):
        (tmp_path / "scenario.yaml").write_text(LINE + more)
        return load_scenario(tmp_path, changes)

    return loaded


@pytest.mark.parametrize(
    ("more", "line", "key", "words"),
    [
        ("      stations.X.loop: true", 18, "options.loop.set.stations.X.loop", "no item 'X'"),
        ("      stations.B.lop: true", 18, "options.loop.set.stations.B.lop", "Did you mean 'loop'?"),
        ("      headway: soon", 18, "options.loop.set.headway", "Expected a number"),
        ("      services.down.stops.C: 1", 18, "options.loop.set.services.down.stops.C", "end of the route"),
        ("      sections.B-C: null", 16, "options.loop.set", "no section from B to C"),
        ("      services.up.id: back", 16, "options.loop.set", "changes the objectives"),
        ("      base: scenario.csv", 18, "options.loop.set.base", "Expected a list"),
        ("      step: 2", 18, "options.loop.set.step", "cannot change `step`"),
        ("    needs: [lop]", 18, "options.loop.needs", "Did you mean 'loop'?"),
        ("    excludes: [loop]", 14, "options.loop", "never be built"),
        ("  - {id: loop, cost: 1, set: {headway: 2}}", 18, "options.loop.id", "listed twice"),
        ("  - {id: a b, cost: 1, set: {headway: 2}}", 18, "options.a b.id", "cannot hold a space"),
        ("  - {id: x, cost: -1, set: {headway: 2}}", 18, "options.x.cost", "negative"),
        ("  - {id: x, cost: , set: {headway: 2}}", 18, "options.x.cost", "missing"),
        ("  - {id: x, cost: 1}", 18, "options.x.set", "missing"),
        ("      buffer: 1\nbuffer: [0, 1]", 18, "options.loop.set.buffer", "cannot change `buffer`"),
        ("buffer: []", 18, "buffer", "Give 1 to 64"),
    ],
)
def test_a_mistake_is_located(load, more, line, key, words):
    with pytest.raises(InputError) as raised:
        load(more)
    [mistake] = raised.value.mistakes
    assert (mistake.line, mistake.key) == (line, key) and words in str(mistake)
    assert mistake.file.endswith("scenario.yaml")


def test_a_mistake_of_two_options_together_names_both(load):
    more = "      services.down.min: 3\n  - {id: fewer, cost: 1, set: {services.down.max: 2}}"
    with pytest.raises(InputError, match="together: loop, fewer"):
        load(more)._variants.model(0b11)


def test_rounding_in_an_option_and_an_option_beyond_the_budget_are_warned_of(load):
    beyond, rounded = load("      headway: 2.5\nbudget: 9").warnings
    assert ":15: options.loop.cost" in beyond and ":18: options.loop.set.headway: Rounded" in rounded


def test_the_variants_keep_needs_excludes_and_the_budget(load):
    more = """\
  - {id: a, cost: 5, needs: [b], set: {headway: 2}}
  - {id: b, cost: 0.5, set: {clearance: 1}}
  - {id: c, cost: 4, excludes: [b], set: {headway: 1}}
budget: 14
buffer: [1, 0, 0.5]
"""
    scenario = load(more)
    # Nothing, b, a b, c, loop, loop b and loop c; half a minute rounds up to the level 1.
    assert scenario._variants.count == 7 * 2
    assert scenario.objectives == ["down", "up", "buffer", "cost"]


def test_too_many_variants_are_refused_and_a_budget_cures_that(load):
    more = "".join(f"  - {{id: o{n}, cost: 10, set: {{headway: 2}}}}\n" for n in range(24))
    with pytest.raises(InputError, match="Give a `budget`"):
        load(more)
    assert load(more, "budget=20")._variants.count == 1 + 25 + 25 * 24 // 2


@pytest.mark.parametrize(
    ("change", "looser", "tighter"),
    [
        ("stations.B.loop=true", True, False),
        ("stations.C.tracks=3", True, False),
        ("stations.C.tracks=null", True, False),
        ("stations.C.tracks=[1, 2]", False, False),
        ("stations.C.through_track=false", False, True),
        ("stations.B.track_gap=1", False, True),
        ("sections.A-B.single_track=false", True, False),
        ("sections.A-B.closed=[[00:01, 00:02]]", True, False),
        ("sections.A-B.closed=[[00:02, 00:04]]", False, False),
        ("sections.B-C.run=3", False, False),
        ("headway=2", True, False),
        ("headways=[{leader: slow, minutes: 4}]", False, True),
        ("headways=[{leader: slow, minutes: 4}, {minutes: 2}]", False, False),
        ("services.down.stops.B=[1, 5]", True, False),
        ("services.down.stops.B=[2, 5]", False, False),
        ("services.down.stops.B=null", False, False),
        ("services.down.min=1", False, True),
        ("services.down.value=2", False, False),
        ("services.up.frequencies=[1, 2, 4]", True, False),
        ("services.up.frequencies=[4]", False, False),
        ("clearance=1", False, True),
        ("buffer=1", False, True),
        ("delays={probability: 0.5, mean: 2}", True, True),
    ],
)
def test_looseness_is_read_from_the_railways(load, change, looser, tighter):
    before, after = (load("", "options=null", *changes)._model.railway for changes in ([], [change]))
    assert (no_looser(before, after), no_looser(after, before)) == (looser, tighter)


@pytest.mark.parametrize("change", ["services.down.stops.B=[0, 3]", "services.down.window=[06:00, 06:30]"])
def test_more_freedom_is_not_looser_where_it_counts_as_lateness(load, change):
    horizon = [
        "cycle=null",
        "horizon=[06:00, 07:00]",
        "services.up.frequencies=null",
        "services.down.window=[06:10, 06:30]",
    ]
    for charge, looser in ((0, True), (0.1, False)):
        given = [*horizon, f"lateness_charge={charge}"]
        before, after = (load("", *given, *more)._model.railway for more in ([], [change]))
        assert no_looser(before, after) == looser


def test_an_option_that_helps_alone_may_hinder_with_another(load):
    more = """\
  - {id: signals, cost: 1, set: {headway: 1}}
  - {id: block, cost: 1, set: {sections.B-C.headway: 2}}
"""
    problem, signals, block = load(more)._problem(), 0b010, 0b100
    assert problem.no_looser(0, block) and problem.no_looser(block, signals | block)
    assert not problem.no_looser(signals, signals | block)
