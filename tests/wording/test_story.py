"""What a choice says of itself."""

import pytest

from pareto_rail.decision.choice import follow
from pareto_rail.railway.network import Category, Railway, Service, Station
from pareto_rail.wording import story
from pareto_rail.wording.counting import Counting
from pareto_rail.wording.words import Words
from tests.support.made_fronts import made

POINTS = made([(0, 9), (4, 6), (6, 3), (7, 0)], ["coast", "city"], waits=[9, 10, 11.4, 20], unproven=[3])
EN, ZH = Words("en"), Words("zh")


def test_the_start_names_the_mix_and_the_utopia_point():
    start = follow(POINTS)
    assert story.mix(EN, POINTS, start.mix) == "4 coast and 6 city trains"
    assert "would be 7 and 9: the utopia point" in story.outcome(EN, start)


def test_a_step_comes_with_its_price():
    step = follow(POINTS, ["coast"])
    price = "You get 2 more coast trains for 3 fewer city trains. Mean wait rises by 1.4 min."
    assert story.outcome(EN, step) == price
    assert story.outcome(ZH, step) == "coast 增加 2 列，代价是 city 减少 3 列。平均候车时间上升 1.4 分钟。"
    assert "1 more coast train for" in story.outcome(EN, follow(POINTS, ["coast", "coast"]))


def test_a_partial_improvement_says_so():
    assert "no better on city" in story.outcome(EN, follow(POINTS, ["coast,city"]))


def test_a_dead_end_names_the_clash_and_the_way_out():
    stuck = follow(POINTS, ["coast"], ["city>=5"])
    assert story.refusal(EN, stuck, stuck.dead_end).splitlines() == [
        "No point is better on coast while keeping city at least 5 trains.",
        "Relax by 2 trains, to city at least 3 trains.",
        "Or go back: without that step the choice is point 2.",
    ]


def test_a_gap_is_rounded_up_so_that_it_stays_a_bound():
    assert story.status(EN, POINTS, POINTS.row_of(3)) == "not proven, gap 3.2%"
    assert story.status(EN, POINTS, POINTS.row_of(2)) == "proven"


@pytest.mark.parametrize(
    ("cycle", "paired", "english", "chinese"),
    [
        (
            3600,
            "express freight",
            "4 expresses and 1 freight train an hour each way",
            "每小时每方向 express 4 列、freight 1 列",
        ),
        (7200, "express", "4 expresses every 2 hours each way and 2 freight trains every 2 hours", None),
        (
            1800,
            "",
            "8 expresses and 2 freight trains every 30 minutes",
            "每 30 分钟 express 8 列、freight 2 列",
        ),
        (0, "express", "4 expresses each way and 2 freight trains", None),
    ],
)
def test_counts_read_as_people_say_them(cycle, paired, english, chinese):
    points, counting = made([(8, 2)], ["express", "freight"]), Counting(cycle, frozenset(paired.split()))
    assert story.mix(Words("en", counting), points, (8, 2)) == english
    assert chinese in (None, story.mix(Words("zh", counting), points, (8, 2)))


def test_a_price_in_a_cycle_counts_each_way():
    points = made([(8, 2), (4, 4)], ["express", "freight"])
    t = Words("en", Counting(3600, frozenset({"express", "freight"})))
    said = story.price(t, points, points.nearest((8, 2)), points.nearest((4, 4)))
    assert said.startswith("You get 1 more freight train for 2 fewer expresses an hour each way.")


def test_trains_count_each_way_only_where_pairs_make_the_directions_equal():
    routes = {"down": "AB", "up": "BA", "twin": "AB", "other": "AB"}
    services = {name: Service(name, tuple(route)) for name, route in routes.items()}
    both = frozenset({"down", "up"})
    categories = (
        Category("paired", both),
        Category("peak", both, period=(0, 60)),
        Category("half", frozenset({"down"})),
        Category("one way", frozenset({"twin", "other"})),
    )
    stations = {name: Station(name, name) for name in "AB"}
    railway = Railway("", stations, {}, services, categories, pairs=(("down", "up"), ("twin", "other")))
    assert Counting.of(railway).each_way == {"paired"}
