"""The choice and the figures, from Python."""

import pytest

from pareto_rail import InfeasibleError, InputError
from tests.support.explored_runs import swept


def mix(row):
    return row["coast"], row["hills"], row["port"]


def test_select_takes_steps_limits_and_a_reference_point():
    run = swept("junction")
    assert mix(run.select()) == (3, 0, 4)
    assert mix(run.select("hills")) == (3, 1, 3)
    assert mix(run.select([["hills", "coast"]])) == (4, 1, 2)
    assert mix(run.select(["hills", "hills"], limits="port<=1")) == (3, 3, 1)
    assert mix(run.select(near=(1, 5, 1))) == (1, 4, 2)


def test_a_dead_end_is_an_error_that_names_the_cure():
    with pytest.raises(InfeasibleError, match="Relax by 1 train, to hills at least 4"):
        swept("junction").select(limits=["hills>=5"])


@pytest.mark.parametrize("view", ["front", "slices", "parallel", "indicators", "timetable", "network"])
def test_plot_gives_a_plotly_figure(view):
    assert swept("junction").plot(view, language="zh").data


def test_plot_shows_the_point_asked_for():
    run = swept("junction")
    figure = run.plot("timetable", int(run.select(near=(0, 0, 7))["point"]))
    assert [(trace.name, trace.x.count(None)) for trace in figure.data] == [("port", 7)]


def test_plot_refuses_what_the_run_does_not_have():
    with pytest.raises(InputError, match="no view 'timetable'"):
        swept("flows").plot("timetable")
    with pytest.raises(InputError, match="no point 99"):
        swept("flows").plot(point=99)
