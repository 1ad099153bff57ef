"""Simulate delays in the plans of a run, or among the existing trains of a scenario."""

from collections.abc import Iterable, Iterator
from os import PathLike
from typing import cast

from pareto_rail.errors import InputError, Mistake
from pareto_rail.models import Scenario, load_scenario
from pareto_rail.models.timetable.plans import TimetablePlans
from pareto_rail.railway.analysis.delays import DelayIndicators
from pareto_rail.runs.run import Run


def delayed_scenario(source: str | PathLike[str], changes: Iterable[str]) -> Scenario:
    """A timetable scenario that says how late its trains are."""
    scenario = load_scenario(source, changes)
    if not isinstance(model := scenario._model, TimetablePlans):
        problem = f"Delays cannot be simulated in the {scenario._document.model} model."
        raise InputError(Mistake(problem, "They need `model: timetable`.", str(source)))
    if not model.railway.delays:
        hint = "Add `delays` to it, or give them here: --set delays.probability=0.5 --set delays.mean=4"
        raise InputError(Mistake("The scenario does not say how late trains leave.", hint, str(source)))
    return scenario


def simulate_points(
    run: Run, scenario: Scenario, point: int | None, samples: int | None, seed: int
) -> Iterator[tuple[int, DelayIndicators]]:
    """One point or all of them. `scenario` may differ from the run's own, as long as the plans still hold."""
    if run.front.empty:
        raise InputError(
            Mistake("The run has no points.", "Give it more time with --resume.", str(run.folder))
        )
    for number in run.front["point"].tolist() if point is None else [point]:
        model, rows = cast(TimetablePlans, run._model_of(number, scenario)), run._rows(number)
        if violations := model.check(rows):
            problem = f"The plan of point {number} breaks the scenario's rules: {violations[0]}."
            hint = "Only a valid plan can be simulated. To change a rule, sweep again."
            raise InputError(Mistake(problem, hint, str(run.folder)))
        yield number, model.simulation(rows).indicators(samples, seed)


def simulate_existing(
    scenario: Scenario, source: str, point: int | None, samples: int | None, seed: int
) -> DelayIndicators:
    """The existing trains alone."""
    model = cast(TimetablePlans, scenario._model)
    if point is not None:
        raise InputError(
            Mistake("It is a scenario, and has no points.", "Name a run, or omit --point.", source)
        )
    if not model.railway.base:
        problem = "It is a scenario without existing trains, so there is nothing to simulate."
        raise InputError(Mistake(problem, "Name a run folder, or give the scenario a `base`.", source))
    return model.simulation([]).indicators(samples, seed)
