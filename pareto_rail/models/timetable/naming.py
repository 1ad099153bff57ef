"""From paths to trains with names, units and platform tracks."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from pareto_rail.models.timetable.courses import NO_BERTH, Path, to_train
from pareto_rail.models.timetable.grid import Grid
from pareto_rail.railway.timetable import Berth, Train


def name_trains(grid: Grid, plan: Sequence[Path]) -> list[Train]:
    """Trains and units are numbered in order of departure."""
    railway = grid.railway
    paths = sorted(plan, key=lambda path: (path.departure, path.service))
    taken = {train.id for train in railway.base}
    numbers: dict[str, count[int]] = defaultdict(lambda: count(1))
    units: dict[str, dict[int, int]] = defaultdict(dict)
    trains = []
    for path, berths in zip(paths, _berths(grid, paths), strict=True):
        name = next(n for number in numbers[path.service] if (n := f"{path.service}-{number}") not in taken)
        taken.add(name)
        course, unit = grid.courses[path.service], ""
        if (kind := course.service.unit) is not None:
            unit = f"{kind}-{units[kind].setdefault(path.unit, len(units[kind]) + 1)}"
        train = to_train(railway, course, path, name)
        at_calls = tuple(berths.get(place, Berth()) for place in range(len(train.calls))) if berths else ()
        trains.append(replace(train, berths=at_calls, unit=unit) if unit or berths else train)
    return trains


@dataclass
class _Stay:
    """One use of a track: by one train, or by the two of a unit that turns."""

    start: int
    group: int
    end: int = 0
    calls: list[tuple[int, int]] = field(default_factory=list)


def _berths(grid: Grid, paths: Sequence[Path]) -> list[dict[int, Berth]]:
    """A plan only keeps each group of tracks within its number. In order of arrival, each stay finds one."""
    berths: list[dict[int, Berth]] = [{} for _ in paths]
    stays: list[_Stay] = []
    standing: dict[tuple[str | None, int], _Stay] = {}
    for train, path in enumerate(paths):
        course, visits = grid.courses[path.service], grid.stations.visits[path.service]
        unit = course.service.unit, path.unit
        for visit, berth, place, times in zip(
            visits, path.berths, course.places, course.times(path), strict=False
        ):
            if not visit or berth == NO_BERTH:
                continue
            ways = [
                side[n] if n >= 0 else None
                for side, n in zip((visit.inward, visit.outward), berth, strict=True)
            ]
            berths[train][place] = Berth("", *(way.route if way else "" for way in ways))
            if place == 0 and unit in standing:
                stay = standing.pop(unit)
            else:
                stays.append(stay := _Stay(times[0], next(way.group for way in ways if way)))
            stay.end = times[1] + grid.stations.groups[stay.group].gap
            stay.calls.append((train, place))
            if course.service.unit is not None and place == course.places[-1]:
                standing[unit] = stay

    free_from: dict[tuple[int, str], int] = {}
    for stay in sorted(stays, key=lambda stay: (stay.start, stay.end)):
        tracks = grid.stations.groups[stay.group].tracks
        track = next(
            (name for name in tracks if free_from.get((stay.group, name), 0) <= stay.start), tracks[0]
        )
        free_from[stay.group, track] = max(stay.end, free_from.get((stay.group, track), 0))
        for train, place in stay.calls:
            berths[train][place] = berths[train][place]._replace(track=track)
    return berths
