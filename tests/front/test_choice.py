"""The choice rule, against cases worked by hand and against a plain search through every point."""

import math
import random

import pandas as pd
import pytest

from pareto_rail.decision.choice import Choice, Step, follow, replay
from pareto_rail.decision.limits import Limit
from pareto_rail.decision.points import Points
from pareto_rail.errors import InputError
from pareto_rail.front.measure import Measure
from tests.support.made_fronts import made, random_front

# The utopia point is (6, 6). Points 3 and 4 tie for nearest, at the root of 13.
LINE = made([(0, 6), (1, 5), (3, 4), (4, 3), (5, 1), (6, 0)], waits=[5, 9, 8, 7, 6, math.nan])


def test_the_start_is_nearest_the_utopia_point_and_a_tie_goes_to_the_lowest_number():
    assert Choice(LINE).point == 3


def test_each_step_is_strictly_better_and_the_nearest_such():
    assert [follow(LINE, ["a"] * steps).point for steps in range(4)] == [3, 4, 5, 6]


def test_an_indicator_improves_in_its_own_direction():
    assert [follow(LINE, ["mean_wait"] * steps).point for steps in (1, 2, 3)] == [4, 5, 1]


def test_earlier_demands_stay_in_force_until_withdrawn():
    more_a = follow(LINE, ["a"])
    assert more_a.take(Step(("b",))).dead_end.clash == (Limit("a", ">", 3),)
    freed = more_a.take(Step(withdraw=more_a.demands))
    assert (freed.point, freed.demands) == (4, ())
    assert freed.take(Step(("b",))).point == 3


def test_where_no_point_improves_all_it_improves_some_and_says_which_not():
    choice = follow(LINE, ["a,b"])
    assert (choice.point, choice.unmet, choice.demands) == (4, ("b",), (Limit("a", ">", 3),))


def test_a_dead_end_keeps_the_point_and_offers_the_least_relaxation():
    stuck = follow(LINE, ["a"], ["b>=4", "mean_wait<=20"])
    assert (stuck.point, stuck.demands) == (3, ())
    assert stuck.dead_end.clash == (Limit("b", ">=", 4),)
    (relaxation,) = stuck.dead_end.relaxations
    assert (relaxation.new, relaxation.amount) == (Limit("b", ">=", 3), 1)
    assert stuck.previous.take(stuck.step.relaxed(relaxation)).point == 4


def test_limits_that_clash_by_themselves_do_not_blame_the_wish():
    dead_end = follow(LINE, ["mean_wait"], ["a>=5", "b>=2"]).dead_end
    assert (dead_end.wishes, len(dead_end.clash)) == ((), 2)


def test_any_value_improves_on_an_undefined_one():
    choice = Choice(LINE, LINE.row_of(6)).take(Step(("mean_wait",)))
    assert (choice.point, choice.demands) == (3, ())


def test_picking_an_excluded_point_withdraws_only_the_demands_it_breaks():
    choice = follow(LINE, ["a"], ["b>=1"]).take(Step(pick=(1, 5)))
    assert (choice.point, choice.demands) == (2, (Limit("b", ">=", 1),))
    assert choice.withdrawn == [Limit("a", ">", 3)]


def test_a_mix_that_has_been_beaten_leads_to_one_that_beats_it():
    assert LINE.mix(LINE.nearest((2, 4))) == (3, 4)


def test_a_reference_point_keeps_the_demands():
    assert follow(LINE, near=(0, 9)).point == 1
    assert follow(LINE, ["a"]).take(Step(near=(0, 9))).point == 4


def test_unlike_units_are_compared_on_their_ranges_and_a_minimised_objective_is_turned():
    table = pd.DataFrame({"point": [1, 2, 3], "added": [0, 1, 2], "shift": [0, 30, 100]})
    table = table.assign(status="proven", distance_to_utopia=[1, 0.58, 1])
    points = Points(table, [Measure("added", "trains"), Measure("shift", "min", "lower")])
    assert points.utopia == (2, 0)
    # Point 2 falls short by a tenth of the range of shift, and point 1 by half that of added.
    assert follow(points, near=(1, 20)).point == 2
    assert follow(points, ["shift"]).point == 1


def test_a_history_branches():
    history = [(0, Step(("a",))), (1, Step(("a",))), (0, Step(("b",)))]
    choices = replay(LINE, history)
    assert [choice.point for choice in choices] == [3, 4, 5, 2]
    assert [choice.point for choice in choices[3].path] == [3, 2]


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"improve": ["mean_wiat"]}, "Did you mean 'mean_wait'"),
        ({"limits": ["a=3"]}, "NAME>=NUMBER"),
        ({"limits": ["c>=3"]}, "'c' is not an objective"),
        ({"near": [1]}, "one number for each objective, in this order: a, b"),
        ({"near": [1, math.nan]}, "one number for each objective"),
    ],
)
def test_a_bad_request_names_its_cure(asked, message):
    with pytest.raises(InputError, match=message):
        follow(LINE, **asked)


def holds(row, demand):
    value = row[demand.name]
    return {
        ">=": value >= demand.bound,
        ">": value > demand.bound,
        "<=": value <= demand.bound,
        "<": value < demand.bound,
    }[demand.relation]


def better(row, than, name):
    if name != "mean_wait":
        return row[name] > than[name]
    return row[name] < than[name] or (math.isnan(than[name]) and not math.isnan(row[name]))


@pytest.mark.parametrize("seed", range(60))
def test_random_walks_agree_with_a_search_through_every_point(seed):
    rng, points = random.Random(seed), random_front(seed)
    rows = sorted(points.table.to_dict("records"), key=lambda row: row["point"])
    counted = [objective.name for objective in points.objectives]
    best = {name: max(row[name] for row in rows) for name in counted}

    def nearest(some):
        return min(some, key=lambda row: sum((best[name] - row[name]) ** 2 for name in counted))

    choice, here, in_force = Choice(points), nearest(rows), []
    for _ in range(6):
        assert choice.point == here["point"]
        named = rng.sample([*counted, "mean_wait"], rng.randint(1, 2))
        limits = [Limit(name, ">=", rng.randint(0, 4)) for name in rng.sample(counted, rng.randint(0, 2))]
        kept = [d for d in in_force if d.name not in {limit.name for limit in limits}] + limits
        within = [row for row in rows if all(holds(row, demand) for demand in kept)]
        on_all = [row for row in within if all(better(row, here, name) for name in named)]
        on_some = [row for row in within if any(better(row, here, name) for name in named)]

        after = choice.take(Step(tuple(named), tuple(limits)))
        assert (after.dead_end is None) == bool(on_some)
        if after.dead_end:
            check_dead_end(after, rows, [r for r in rows if any(better(r, here, n) for n in named)], kept)
            continue
        there = nearest(on_all or on_some)
        assert set(after.unmet) == {name for name in named if not better(there, here, name)}
        won = [name for name in named if name not in after.unmet and not math.isnan(here[name])]
        in_force = kept + [Limit(name, "<" if name == "mean_wait" else ">", here[name]) for name in won]
        allowed = {row["point"] for row in rows if all(holds(row, demand) for demand in in_force)}
        assert set(points.numbers[after.allowed]) == allowed
        choice, here = after, there


def check_dead_end(stuck, rows, wanted, limits):
    def fits(demands, among=wanted):
        return any(all(holds(row, demand) for demand in demands) for row in among)

    clash = stuck.dead_end.clash
    assert not fits(clash, wanted if stuck.dead_end.wishes else rows)
    assert all(fits([other for other in clash if other != demand]) for demand in clash)

    offered = {relaxation.old.name: relaxation for relaxation in stuck.dead_end.relaxations}
    for name in {limit.name for limit in limits}:
        rest = [limit for limit in limits if limit.name != name]
        defined = [row for row in wanted if not math.isnan(row[name])]
        assert (name in offered) == fits(rest, defined)
        if name in offered:
            new = offered[name].new
            assert not fits([*rest, Limit(name, new.relation[0], new.bound)])
            assert stuck.previous.take(stuck.step.relaxed(offered[name])).dead_end is None


@pytest.mark.parametrize("seed", range(20))
def test_the_reference_point_minimises_the_worst_shortfall(seed):
    rng, points = random.Random(seed), random_front(seed)
    aim = [rng.randint(0, 8) for _ in points.objectives]

    def achievement(mix):
        shortfalls = [wanted - value for wanted, value in zip(aim, mix, strict=True)]
        return max(shortfalls), sum(shortfalls)

    mixes = [points.mix(row) for row in range(len(points))]
    assert achievement(follow(points, near=aim).mix) == min(map(achievement, mixes))
    assert [points.nearest(mix) for mix in mixes] == list(range(len(points)))
