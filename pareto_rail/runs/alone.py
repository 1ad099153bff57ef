"""What one option gives by itself, also where another option gives the same for less."""

from contextlib import suppress

from pareto_rail.errors import InfeasibleError
from pareto_rail.models import load_scenario
from pareto_rail.runs.run import Run
from pareto_rail.runs.sweep import sweep
from pareto_rail.scenario.railway.options import Option


def sweep_alone(run: Run, option: Option, seconds: float, workers: int | None) -> Run | None:
    """The front with just one choice: the option with all that it needs, or nothing. None if infeasible."""
    variants = run.scenario._variants
    assert variants is not None
    built = [each for each in variants.options if each.id in option.needs]
    entries = [
        {"id": each.id, "cost": each.cost or 1, "set": dict(each.changes), "needs": sorted(option.needs)}
        for each in built
    ]
    scenario = load_scenario(run.folder / "scenario.yaml", {"options": entries, "budget": None})
    with suppress(InfeasibleError):
        return sweep(scenario, time_limit=seconds, workers=workers)
    return None
