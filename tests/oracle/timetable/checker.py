"""The product's checker against the oracle's model: both must give every plan the same verdict.

The plans come from the model of the case, or of the case with one rule eased, so that they are valid or
nearly so. Each is also judged after a small random change. No search runs.
"""

from collections import Counter
from copy import deepcopy
from random import Random
from typing import NamedTuple

from tests.oracle import product
from tests.oracle.timetable.case import meets_minimums
from tests.oracle.timetable.plan import Plan
from tests.oracle.timetable.railway import Railway, Train, clock
from tests.oracle.truth import Unsuitable

_EASED_CASES, _PLANS_OF_EACH, _CHANGES_OF_EACH = 4, 2, 3
_EASED_KEYS = {
    *("base", "buffer", "clearance", "closed", "every", "frequencies", "headways", "loop", "max", "min"),
    *("pair", "platforms", "release", "setup", "single_track", "through_track", "track_gap", "window"),
    *("headway", "size", "turnaround"),
}


class Working(NamedTuple):
    """An added train with all that a plan decides about it."""

    train: Train
    tracks: dict
    """By the place of a call, its group of tracks."""
    routes: dict
    """By the place of a call and the side, `from` or `to`, the number of a route of that station."""
    next_train: str = ""
    """The train that its trainset works next."""


class Timetable(NamedTuple):
    added: dict[str, Working]
    moves: dict[str, int]
    """By existing train."""


def compare_verdicts(trial):
    case, rng = trial.case, Random(int(trial.rng.integers(2**32)))
    keys = sorted({key for entry in _entries(case.data) for key in entry} & _EASED_KEYS)
    for key in [None, *rng.sample(keys, min(len(keys), _EASED_CASES))]:
        try:
            plan = Plan(Railway(_eased(case.data, key))) if key else case.plan
            drawn = [_drawn(plan, case.plan, rng) for _ in range(_PLANS_OF_EACH)]
        except Unsuitable:
            continue
        for timetable in filter(None, drawn):
            _compare(trial, timetable)
            for _ in range(_CHANGES_OF_EACH):
                _compare(trial, _changed(timetable, case.plan.railway, rng))


def _compare(trial, timetable):
    plan, railway = trial.case.plan, trial.case.product_railway
    valid, rows = is_valid(plan, timetable), _rows(plan.railway, railway, timetable)
    violations = product.violations(railway, rows, timetable.moves)
    trial.report.counts["valid plans" if valid else "invalid plans"] += 1
    if valid == bool(violations):
        verdict = f"it refuses a valid plan, as {violations[0]}" if valid else "it passes an invalid plan"
        lines = [",".join(row.values()) for row in rows]
        trial.report.add("wrong verdict", "the checker", ["\n".join([verdict, *lines, str(timetable.moves)])])


def is_valid(plan, timetable):
    """Whether the model has a solution with just these trains, tracks, routes, turns and moves."""
    added, stations = timetable.added, plan.railway.stations

    def visit_of(working, place):
        return working.train.service, place, working.train.calls[place], working.tracks.get(place)

    wanted = Counter(timetable.moves.items())
    for working in added.values():
        places = range(len(working.train.calls))
        wanted.update([working.train, *(visit_of(working, place) for place in places)])
        wanted.update((visit_of(working, place), side, n) for (place, side), n in working.routes.items())
        if working.next_train:
            wanted[visit_of(working, places[-1]), visit_of(added[working.next_train], 0)] += 1
    variables = [*plan.moves.items(), *plan.runs.items(), *((v.key, v.chosen) for v in plan.visits)]
    variables += [((r.visit.key, r.side, _route_number(stations, r)), r.chosen) for r in plan.routes]
    variables += [((turn.arrival.key, turn.departure.key), turn.chosen) for turn in plan.turns]
    conditions = [chosen == wanted.pop(key, 0) for key, chosen in variables]
    trains = [working.train for working in added.values()]
    return not wanted and meets_minimums(plan.railway, trains) and plan.allows(conditions)


def _entries(data):
    routes = [route for station in data["stations"] for route in station.get("routes", ())]
    return [data, *data["stations"], *data["sections"], *data["services"], *data.get("fleet", ()), *routes]


def _eased(data, key):
    data = deepcopy(data)
    least = {"headway": data["step"], "turnaround": 0, "size": 20}
    for entry in _entries(data):
        if key in entry and key in least:
            entry[key] = least[key]
        else:
            entry.pop(key, None)
    return data


def _drawn(plan, true_plan, rng):
    """A random solution of the model, mostly with many trains. None if it has none."""
    lowest = rng.choice([-6, -2, 1])
    flags = [*plan.runs.values(), *plan.moves.values()]
    if not (solver := plan.some_solution(sum(rng.randint(lowest, 5) * flag for flag in flags))):
        return None
    trains = {
        f"t{n}": train for n, train in enumerate(t for t, runs in plan.runs.items() if solver.value(runs))
    }
    added = {name: Working(train, {}, {}) for name, train in trains.items()}
    names = {
        (t.service, place, call): name for name, t in trains.items() for place, call in enumerate(t.calls)
    }

    def name_of(visit):
        return names.get((visit.service, visit.place, visit.call))

    # A train of an eased case may lack a track that it needs, so each first gets any.
    for visit in rng.sample(true_plan.visits, len(true_plan.visits)):
        if name_of(visit) and visit.group is not None:
            added[name_of(visit)].tracks[visit.place] = visit.group
    for visit in plan.visits:
        if visit.group is not None and solver.value(visit.chosen):
            added[name_of(visit)].tracks[visit.place] = visit.group
    for choice in plan.routes:
        if solver.value(choice.chosen):
            number = _route_number(plan.railway.stations, choice)
            added[name_of(choice.visit)].routes[choice.visit.place, choice.side] = number
    for turn in plan.turns:
        if solver.value(turn.chosen):
            name = name_of(turn.arrival)
            added[name] = added[name]._replace(next_train=name_of(turn.departure))
    moves = {name: move for (name, move), chosen in plan.moves.items() if solver.value(chosen)}
    return Timetable(added, dict.fromkeys(true_plan.railway.existing, 0) | moves)


def _changed(timetable, railway, rng):
    """With one train moved, dropped or on another track, or with two trainsets exchanged."""
    added, moves = deepcopy(timetable)
    step = rng.choice([-railway.step, railway.step])
    if moves and "base_shift" in railway.data and rng.random() < 0.4:
        moves[rng.choice(list(moves))] += step
    elif added:
        name, other = rng.choices(list(added), k=2)
        working, change = added[name], rng.choice(["move", "move", "drop", "track", "trainset"])
        if change == "drop":
            del added[name]
            added = {n: w._replace(next_train="") if w.next_train == name else w for n, w in added.items()}
        elif change == "track" and working.tracks:
            place = rng.choice(list(working.tracks))
            groups = railway.track_groups(working.train.calls[place].station)
            working.tracks[place] = rng.choice([group for group, (number, _) in groups.items() if number])
        elif change == "trainset" and railway.cycle and working.next_train and added[other].next_train:
            added[name] = working._replace(next_train=added[other].next_train)
            added[other] = added[other]._replace(next_train=working.next_train)
        else:
            leaves = working.train.departure + step
            leaves = leaves % railway.cycle if railway.cycle else leaves
            added[name] = working._replace(train=working.train.moved(leaves - working.train.departure))
    return Timetable(added, moves)


def _route_number(stations, choice):
    """By identity, as a station may list the same route twice."""
    routes = stations[choice.visit.call.station]["routes"]
    return next(number for number, route in enumerate(routes) if route is choice.route)


def _rows(railway, product_railway, timetable):
    """As in timetables.csv. A group of tracks goes by the name that stands for any of them."""
    rows, units = [], _units(timetable.added)
    for name, (train, tracks, routes, next_train) in timetable.added.items():
        is_worked = railway.services[train.service].get("unit") in railway.fleet
        for place, call in enumerate(train.calls):
            track_names, route_names = product.track_and_route_names(product_railway, call.station)
            group = list(railway.track_groups(call.station)).index(tracks[place]) if place in tracks else None
            row = {"train": name, "service": train.service, "station": call.station}
            for column, time in (("arrival", call.arrival), ("departure", call.departure)):
                row[column] = "" if time is None else clock(time)
            for column, side in (("route_in", "from"), ("route_out", "to")):
                row[column] = route_names[routes[place, side]] if (place, side) in routes else ""
            row["track"] = "" if group is None else track_names[group]
            row["line"] = "" if call.departure is None else train.links[place].line
            row["unit"] = units[name] if is_worked else ""
            rows.append(row | {"next_train": next_train if railway.cycle else ""})
    return rows


def _units(added):
    """By train, a name that it shares with all that its trainset works."""
    units = {name: f"unit {name}" for name in added}
    for name, working in added.items():
        old, new = units.get(working.next_train), units[name]
        units = {train: new if unit == old else unit for train, unit in units.items()}
    return units
