"""Rule 7: each train gets a new unit, or that of one earlier train. In a cycle no unit is new."""

from collections import defaultdict
from typing import Any, NamedTuple

from tests.oracle.timetable.stations import Hold, Visit


class Turn(NamedTuple):
    """A unit ends one train and starts another, at the time `leaves`, which may be in a later cycle."""

    arrival: Visit
    departure: Visit
    leaves: int
    chosen: Any


def circulate_units(plan):
    railway = plan.railway
    for name, kind in railway.fleet.items():
        known = len(plan.turns)
        days = {station: _turn_units(plan, kind, station) for station in railway.stations}
        for station, (begun, ended) in days.items():
            if kind.get("depots"):
                plan.model.add(begun <= kind["depots"].get(station, 0))
            if kind.get("return") or railway.cycle:
                plan.model.add(begun == ended)
        if railway.cycle:
            # A round of trains needs as many units as it takes cycles, and every train starts in the first.
            plan.units[name] = sum(turn.leaves // railway.cycle * turn.chosen for turn in plan.turns[known:])
        else:
            plan.units[name] = sum(begun for begun, _ in days.values())
        plan.model.add(plan.units[name] <= kind["size"])


def _turn_units(plan, kind, station):
    """How many units begin their day at the station, and how many end it there."""
    railway, model = plan.railway, plan.model
    turnaround = railway.up(railway.stations[station].get("turnaround", kind["turnaround"]))
    gap = railway.track_gap(station)
    visits = [
        visit
        for visit in plan.visits
        if visit.call.station == station and railway.services[visit.service].get("unit") == kind["id"]
    ]
    arrivals = [visit for visit in visits if visit.call.departure is None]
    new, onward = [], defaultdict(list)
    for visit in (visit for visit in visits if visit.place == 0):
        leaves, holds = visit.call.departure, []
        if visit.own_direction and not railway.cycle:
            new.append(model.new_bool_var(""))
            holds.append(Hold(visit.group, leaves, leaves + gap, new[-1]))
        for number, earlier in enumerate(arrivals):
            ready = earlier.call.arrival + turnaround
            if railway.cycle:
                leaves = ready + (visit.call.departure - ready) % railway.cycle
            if earlier.group == visit.group and ready <= leaves:
                flag = model.new_bool_var("")
                onward[number].append(flag)
                plan.turns.append(Turn(earlier, visit, leaves, flag))
                # The arrival itself holds the track for the first `gap`.
                holds.append(Hold(visit.group, earlier.call.arrival + gap, leaves + gap, flag))
        model.add(sum(hold.chosen for hold in holds) == visit.chosen)
        if visit.group is not None:
            plan.tracks[station] += holds
    for number, flags in onward.items():
        model.add(sum(flags) <= arrivals[number].chosen)
    return sum(new), sum(visit.chosen for visit in arrivals) - sum(map(sum, onward.values()))
