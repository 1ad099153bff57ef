"""What a choice says of itself."""

from pareto_rail.decision.choice import follow
from pareto_rail.wording import story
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
