"""Which resource limits a point: what one more track or one more unit would gain there."""

import time
from collections.abc import Iterator
from contextlib import closing
from typing import NamedTuple

import numpy as np

from pareto_rail.front.operators.tasks import Scope
from pareto_rail.front.parallel.pool import LocalPool, core_count
from pareto_rail.front.problem import Problem, Solution
from pareto_rail.front.search.methods import Method
from pareto_rail.front.search.search import Search
from pareto_rail.models import Scenario, load_scenario
from pareto_rail.models.timetable.cyclic.model import CyclicModel
from pareto_rail.models.timetable.model import TimetableModel
from pareto_rail.railway.resource_use import Use, resource_use
from pareto_rail.runs.run import Run
from pareto_rail.runs.storage import journal, solved

MOST_RESOURCES = 6
"""Each takes a search of its own, and they share the time."""
_NEW_TRACK = "one more"


class Margin(NamedTuple):
    """What one more of a resource would gain at a point."""

    use: Use
    gains: dict[str, float]
    """By objective: what a checked plan with one more adds, none falling."""
    proven: bool
    """No plan with one more adds more in total."""


def margins(run: Run, point: int, seconds: float = 20, workers: int | None = None) -> list[Margin]:
    """For the busiest resources of which there could be one more. Solvers run in other processes.

    The point's plan is taken from the journal; a run that has lost that gives no margins. Nor does one
    whose scenario has been edited, as the gains would then be those of the edit.
    """
    model, deadline = run._model_of(point), time.monotonic() + seconds
    if not isinstance(model, TimetableModel | CyclicModel) or solved.edits(run.folder, run.scenario):
        return []
    single, rows = run.info["command"] == "solve", run._rows(point)
    uses = resource_use(model.railway, model.trains(rows)[1])
    source, built = run.folder / "scenario.yaml", run._changes_of(point)
    own = load_scenario(source, built) if built else run.scenario
    options = [(use, built | changes) for use in uses for changes in one_more(own, use)][:MOST_RESOURCES]
    if not options:
        return []
    problem, values = model.problem(single), model.measure(rows)
    scores = tuple(objective.score(float(values[objective.name] or 0)) for objective in problem.objectives)
    front = journal.front(run.folder, run.scenario._problem(single))
    plans = (
        run.scenario._model_with(front[own].plan) for own in front if own == scores or run.scenario._variants
    )
    solutions = (problem.evaluate(plan) for owner, plan in plans if owner.meaning == model.meaning)
    if not (found := next((each for each in solutions if each.scores == scores), None)):
        return []

    results = []
    for left, (use, changes) in zip(range(len(options), 0, -1), options, strict=True):
        eased = load_scenario(source, changes)._model
        floor = np.array(scores, dtype=float)
        if use.kind == "fleet" and not single and model.railway.fleet[use.name].minimise:
            floor[-1] -= 1
        until = time.monotonic() + (deadline - time.monotonic()) / left
        best, proven = _best_above(eased.problem(single), found, floor, until, workers or core_count())
        if eased.check(better := eased.rows(best.plan)):
            better, proven = rows, False
        after = eased.measure(better)
        gains = {
            g.name: round(float(after[g.name] or 0) - float(values[g.name] or 0), 6)
            for g in problem.objectives
        }
        results.append(Margin(use, gains, proven))
    return results


def one_more(scenario: Scenario, use: Use) -> Iterator[dict[str, object]]:
    """The changes to the scenario that give one more, if any do.

    A track of a station with routes is left out: its routes cannot be guessed.
    """
    data, railway = scenario._document.data, scenario._model.railway
    if use.kind == "tracks" and (platforms := railway.stations[use.name].platforms) and not platforms.routes:
        station = next(each for each in data["stations"] if str(each["id"]) == use.name)
        key, given = f"stations.{use.name}", station["tracks"]
        if isinstance(given, dict):
            yield {f"{key}.tracks.shared": int(given.get("shared", 0)) + 1}
        elif not isinstance(given, list):
            yield {f"{key}.tracks": use.number + 1}
        elif station.get("platforms") is None:
            yield {f"{key}.tracks": [*given, _NEW_TRACK]}
        else:
            yield {
                f"{key}.tracks": [*given, _NEW_TRACK],
                f"{key}.platforms": [*station["platforms"], _NEW_TRACK],
            }
    elif use.kind == "fleet":
        key = f"fleet.{list(railway.fleet).index(use.name)}" if isinstance(data["fleet"], list) else "fleet"
        depots = {name: stock + 1 for name, stock in railway.fleet[use.name].depots.items()}
        # Each depot is given room for it, and the size lets just one of them have it.
        fleet = railway.fleet[use.name]
        size = min(fleet.size, sum(fleet.depots.values())) if depots else fleet.size
        yield {f"{key}.size": size + 1, f"{key}.depots": depots or None}


def _best_above(
    problem: Problem, found: Solution, floor: np.ndarray, deadline: float, workers: int
) -> tuple[Solution, bool]:
    """The solution with the highest total of those that reach the floor, and whether that is proved."""
    search = Search(problem, Method.HYBRID, scope=Scope(), floors=floor)
    archive = search.whole.archive
    archive.add_solution(found)
    with closing(LocalPool(problem, workers)) as pool:
        search.run(pool, deadline)
    # What is minimised, such as the fleet, only breaks ties.
    worth = np.array([each.resolution * (1 if each.sign > 0 else 1e-6) for each in problem.objectives])
    return archive.best_above(floor, worth) or found, search.complete
