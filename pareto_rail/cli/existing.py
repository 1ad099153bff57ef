"""`check SCENARIO`: the existing timetable's own conflicts, and how full it leaves each section."""

from pathlib import Path

from pareto_rail.errors import InputError, Mistake
from pareto_rail.models import load_scenario
from pareto_rail.railway.checker import base_conflicts
from pareto_rail.railway.timetable import clock, read_clock
from pareto_rail.railway.utilisation import section_loads


def check_existing(source: str, period: str | None) -> int:
    """Print the findings, and return the exit status."""
    if Path(source).is_dir() and not (Path(source) / "scenario.yaml").exists():
        raise InputError(
            Mistake(
                "It holds neither a run nor a scenario.", "Name the folder that `sweep --out` wrote.", source
            )
        )
    railway = load_scenario(source)._model.railway
    if not railway.base:
        cure = "Name a run folder, or give the scenario a `base`."
        raise InputError(
            Mistake("It is a scenario without existing trains, so there is nothing to check.", cure, source)
        )
    start, end = _period(period) if period else (railway.start, railway.end)
    conflicts = base_conflicts(railway)
    for conflict in conflicts:
        print(conflict)

    loads = [load for load in section_loads(railway, railway.base, (start, end)) if load.trains]
    print(
        f"\nOccupancy by timetable compression (UIC 406), {clock(start)} to {clock(end)}".lstrip(
            "\n" * (not conflicts)
        )
    )
    print("occupancy  trains  section")
    for load in loads:
        print(f"{load.utilisation:9.1%}  {sum(load.trains.values()):6}  {load.name}")
    found = f"{len(conflicts) or 'no'} conflict{'s' * (len(conflicts) != 1)}"
    tolerated = " A sweep tolerates them, and adds none." if conflicts else ""
    print(f"\n{len(railway.base)} existing trains checked: {found}.{tolerated}")
    return 1 if conflicts else 0


def _period(text: str) -> tuple[int, int]:
    try:
        start, end = map(read_clock, text.split("-"))
        if start < end:
            return start, end
    except ValueError:
        pass
    raise InputError(
        Mistake(
            f"'{text}' is not a period.", "Write it like 07:00-09:00, the earlier time first.", key="--period"
        )
    )
