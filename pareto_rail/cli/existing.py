"""`check SCENARIO`: the existing timetable's own conflicts, and how full it leaves each section."""

from pathlib import Path

from pareto_rail.errors import InputError, Mistake
from pareto_rail.models import load_scenario
from pareto_rail.railway.checker import base_conflicts
from pareto_rail.railway.timetable import clock
from pareto_rail.railway.utilisation import section_loads
from pareto_rail.report.capacity import read_period
from pareto_rail.scenario.examples import examples


def check_existing(source: str, period: str | None) -> int:
    """Print the findings, and return the exit status."""
    path, hint = Path(source).expanduser(), "Name the folder that `sweep --out` wrote."
    if not path.exists() and source not in examples():
        raise InputError(Mistake("There is no such run or scenario.", hint, source))
    if path.is_dir() and not (path / "scenario.yaml").exists():
        raise InputError(Mistake("It holds neither a run nor a scenario.", hint, source))
    railway = load_scenario(source)._model.railway
    if not railway.base:
        hint = "Name a run folder, or give the scenario a `base`."
        raise InputError(
            Mistake("It is a scenario without existing trains, so there is nothing to check.", hint, source)
        )
    start, end = read_period(period) if period else (railway.start, railway.end)
    conflicts = base_conflicts(railway)
    for conflict in conflicts:
        print(conflict)

    loads = [load for load in section_loads(railway, railway.base, (start, end)) if load.trains]
    if conflicts:
        print()
    print(f"Occupancy by timetable compression (UIC 406), {clock(start)} to {clock(end)}")
    print("occupancy  trains  section")
    for load in loads:
        print(f"{load.utilisation:9.1%}  {sum(load.trains.values()):6}  {load.name}")
    found = f"{len(conflicts) or 'no'} conflict{'s' * (len(conflicts) != 1)}"
    tolerated = " A sweep tolerates them, and adds none." if conflicts else ""
    print(f"\n{len(railway.base)} existing trains checked: {found}.{tolerated}")
    return 1 if conflicts else 0
