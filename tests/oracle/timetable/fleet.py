"""Rule 7: each train gets a new unit, or that of one earlier train."""

from collections import defaultdict

from tests.oracle.timetable.stations import Hold


def circulate_units(plan):
    for name, kind in plan.railway.fleet.items():
        days = {station: _turn_units(plan, kind, station) for station in plan.railway.stations}
        for station, (begun, ended) in days.items():
            if kind.get("depots"):
                plan.model.add(begun <= kind["depots"].get(station, 0))
            if kind.get("return"):
                plan.model.add(begun == ended)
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
        leaves, sources = visit.call.departure, []
        if visit.own_direction:
            new.append(model.new_bool_var(""))
            sources.append((leaves, new[-1]))
        for number, earlier in enumerate(arrivals):
            if earlier.group == visit.group and earlier.call.arrival + turnaround <= leaves:
                onward[number].append(model.new_bool_var(""))
                # The arrival itself holds the track for the first `gap`.
                sources.append((earlier.call.arrival + gap, onward[number][-1]))
        model.add(sum(flag for _, flag in sources) == visit.chosen)
        if visit.group is not None:
            plan.tracks[station] += [Hold(visit.group, since, leaves + gap, flag) for since, flag in sources]
    for number, flags in onward.items():
        model.add(sum(flags) <= arrivals[number].chosen)
    return sum(new), sum(visit.chosen for visit in arrivals) - sum(map(sum, onward.values()))
