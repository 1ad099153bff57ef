"""From a plan to trains with names, units and platform tracks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork
from pareto_rail.models.timetable.cyclic.plan import CyclicPath, TrainKey
from pareto_rail.railway.resources import TrackGroup
from pareto_rail.railway.timetable import Call, TrackUse, Train

_TrainAt = tuple[TrainKey, int]
"""A train and a place of its route."""


class _Stay(NamedTuple):
    """One use of a track: by one train, or by the two of a unit that turns."""

    steps: int
    length: int
    users: tuple[_TrainAt, ...]


def name_trains(network: PeriodicNetwork, plan: Iterable[CyclicPath]) -> list[Train]:
    """Trains, and the rounds that units work, are numbered in order of departure."""
    paths = {path.key: path for path in sorted(plan, key=lambda path: (path.departure, path.service))}
    names, units, tracks = _names(network, paths), _units(network, paths), _tracks(network, paths.values())
    trains = []
    for key, path in paths.items():
        template, step = network.templates[path.service], network.railway.step
        times = template.times(path.departure, path.dwells)
        calls = tuple(
            Call(
                station,
                times.arrivals[place] * step if place else None,
                times.departures[place] * step if place < template.terminus else None,
            )
            for place, station in enumerate(template.service.route)
        )
        uses = {
            own.place: TrackUse(tracks[key, own.place], own.route_in, own.route_out) for own in path.tracks
        }
        trains.append(
            Train(
                names[key],
                path.service,
                calls,
                tuple(uses.get(place, TrackUse()) for place in range(len(calls))) if uses else (),
                units.get(key, ""),
                template.service.lines,
                names[path.next_train] if path.next_train else "",
            )
        )
    return trains


def _names(network: PeriodicNetwork, keys: Iterable[TrainKey]) -> dict[TrainKey, str]:
    taken, names = {train.id for train in network.railway.base}, {}
    for key in keys:
        names[key] = next(name for number in count(1) if (name := f"{key.service}-{number}") not in taken)
        taken.add(names[key])
    return names


def _units(network: PeriodicNetwork, paths: Mapping[TrainKey, CyclicPath]) -> dict[TrainKey, str]:
    """The name of the closed round in which each train is worked."""
    numbers: dict[str | None, Iterator[int]] = defaultdict(lambda: count(1))
    units: dict[TrainKey, str] = {}
    for path in paths.values():
        if path.next_train and path.key not in units:
            unit = network.unit(path.service)
            name, train = f"{unit}-{next(numbers[unit])}", path
            while train.next_train and train.key not in units:
                units[train.key], train = name, paths[train.next_train]
    return units


def _tracks(network: PeriodicNetwork, paths: Iterable[CyclicPath]) -> dict[_TrainAt, str]:
    """A plan only keeps each group of tracks within its number. Here each stay gets one of them."""
    stays: dict[tuple[str, int], list[_Stay]] = defaultdict(list)
    for path in paths:
        template = network.templates[path.service]
        times = template.times(path.departure, path.dwells)
        visits = {visit.place: visit for visit in network.visits[path.service]}
        for choice in path.tracks:
            place, visit = choice.place, visits[choice.place]
            if path.next_train and place == 0:
                continue
            users: tuple[_TrainAt, ...] = ((path.key, place),)
            arrival, stay = times.arrivals[place], times.departures[place] - times.arrivals[place]
            if path.next_train and place == template.terminus:
                users, stay = (*users, (path.next_train, 0)), network.layover(path, path.next_train.departure)
            length = max(stay + network.stations[visit.station].gap, visit.least_hold)
            steps = network.ring.span(arrival, arrival + length - 1)
            stays[visit.station, choice.group].append(_Stay(steps, length, users))
    tracks: dict[_TrainAt, str] = {}
    for (station, group), own in stays.items():
        chosen = _colour(network, own, network.stations[station].platforms.groups[group])
        tracks |= {user: track for stay, track in zip(own, chosen, strict=True) for user in stay.users}
    return tracks


def _colour(network: PeriodicNetwork, stays: Sequence[_Stay], group: TrackGroup) -> list[str]:
    """A track for each stay that is the same in every cycle, if first fit from some start finds one.

    Otherwise all take now one track and now another, which the group's number always allows.
    """
    ring = network.ring
    starts = [ring.first_from(stay.steps & ~ring.later(stay.steps, 1) or 1, 0) for stay in stays]
    for begin in sorted(set(starts)) if all(stay.length <= ring.length for stay in stays) else ():
        held, chosen = dict.fromkeys(group.tracks, 0), {}
        for number in sorted(range(len(stays)), key=lambda number: (starts[number] - begin) % ring.length):
            if (
                track := next((t for t, steps in held.items() if not steps & stays[number].steps), None)
            ) is None:
                break
            held[track] |= stays[number].steps
            chosen[number] = track
        else:
            return [chosen[number] for number in range(len(stays))]
    return [group.any_track] * len(stays)
