"""From paths to trains with names, units and platform tracks."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from pareto_rail.models.timetable.network.paths import NO_TRACK_USE, NO_WAY, Path, to_train
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway.timetable import TrackUse, Train


def name_trains(network: TimeSpaceNetwork, plan: Sequence[Path]) -> list[Train]:
    """Trains and units are numbered in order of departure."""
    railway = network.railway
    paths = sorted(plan, key=lambda path: (path.departure, path.service))
    taken = {train.id for train in railway.base}
    numbers: dict[str, count[int]] = defaultdict(lambda: count(1))
    units: dict[str, dict[int, int]] = defaultdict(dict)
    trains = []
    for path, track_uses in zip(paths, _track_uses(network, paths), strict=True):
        name = next(n for number in numbers[path.service] if (n := f"{path.service}-{number}") not in taken)
        taken.add(name)
        template, unit = network.templates[path.service], ""
        if (kind := template.service.unit) is not None:
            unit = f"{kind}-{units[kind].setdefault(path.unit, len(units[kind]) + 1)}"
        train = to_train(railway, template, path, name)
        if track_uses:
            at_calls = tuple(track_uses.get(place, TrackUse()) for place in range(len(train.calls)))
            train = replace(train, track_uses=at_calls)
        trains.append(replace(train, unit=unit) if unit else train)
    return trains


@dataclass
class _Hold:
    """One use of a track: by one train, or by the two of a unit that turns."""

    start: int
    group: int
    end: int = 0
    calls: list[tuple[int, int]] = field(default_factory=list)
    """Each train's place in the plan, and the station's place on its route."""


def _track_uses(network: TimeSpaceNetwork, paths: Sequence[Path]) -> list[dict[int, TrackUse]]:
    """A plan only keeps each group of tracks within its number. In order of arrival, each hold finds one."""
    track_uses: list[dict[int, TrackUse]] = [{} for _ in paths]
    holds: list[_Hold] = []
    standing: dict[tuple[str | None, int], _Hold] = {}
    for train, path in enumerate(paths):
        template, visits = network.templates[path.service], network.stations.visits[path.service]
        unit = template.service.unit, path.unit
        for visit, track_use, place, (arrival, departure) in zip(
            visits, path.track_uses, template.places, template.times(path), strict=False
        ):
            if not visit or track_use == NO_TRACK_USE:
                continue
            ways = [
                side[n] if n != NO_WAY else None
                for side, n in zip((visit.inward, visit.outward), track_use, strict=True)
            ]
            track_uses[train][place] = TrackUse("", *(way.route if way else "" for way in ways))
            if place == 0 and unit in standing:
                hold = standing.pop(unit)
            else:
                holds.append(hold := _Hold(arrival, next(way.group for way in ways if way)))
            hold.end = max(departure + network.stations.groups[hold.group].gap, arrival + visit.least_hold)
            hold.calls.append((train, place))
            if template.service.unit is not None and place == template.places[-1]:
                standing[unit] = hold

    free_from: dict[tuple[int, str], int] = {}
    for hold in sorted(holds, key=lambda hold: (hold.start, hold.end)):
        tracks = network.stations.groups[hold.group].tracks
        track = next(
            (name for name in tracks if free_from.get((hold.group, name), 0) <= hold.start), tracks[0]
        )
        free_from[hold.group, track] = max(hold.end, free_from.get((hold.group, track), 0))
        for train, place in hold.calls:
            track_uses[train][place] = track_uses[train][place]._replace(track=track)
    return track_uses
