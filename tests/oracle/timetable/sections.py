"""Rules 4 and 5 between added trains, and beside existing trains that may move."""

from collections import defaultdict
from itertools import combinations, product

from tests.oracle.timetable.paths import closures_met


def breaks_headway(railway, one, other):
    """Rule 4."""
    if one.link != other.link:
        return False
    headway = railway.up(railway.sections[one.link].get("headway", railway.data["headway"]))

    def follows(leader, follower):
        return follower.entry - leader.entry >= headway and follower.exit - leader.exit >= headway

    return not (follows(one, other) or follows(other, one))


def meets_head_on(railway, one, other):
    """Rule 5."""
    if one.link != other.link[::-1] or one.link not in railway.single_track:
        return False
    clearance = railway.up(railway.data.get("clearance", 0))
    return other.entry < one.exit + clearance and one.entry < other.exit + clearance


def conflict(railway, one, other):
    return breaks_headway(railway, one, other) or meets_head_on(railway, one, other)


def keep_apart(plan):
    """Paths that share a passage share its variable, which also lets only one of them run."""
    model, users, taken = plan.model, defaultdict(list), {}
    for train, runs in plan.runs.items():
        for passage in train.passages:
            users[passage].append(runs)
    for passage, own in users.items():
        taken[passage] = model.new_bool_var("")
        model.add_exactly_one(~taken[passage], *own)
    for one, other in combinations(taken, 2):
        if conflict(plan.railway, one, other):
            model.add_at_most_one(taken[one], taken[other])
    for (name, move), chosen in plan.moves.items():
        for one, other in product(plan.railway.existing[name].moved(move).passages, taken):
            if conflict(plan.railway, one, other):
                model.add_at_most_one(chosen, taken[other])


def move_existing_trains(plan):
    """Each has one move. Only trains that move together may conflict, and none enters a new closure."""
    railway, model = plan.railway, plan.model
    moved = {(name, move): railway.existing[name].moved(move) for name, move in plan.moves}
    for name in railway.existing:
        model.add_exactly_one(chosen for (own, _), chosen in plan.moves.items() if own == name)
    for key, train in moved.items():
        if closures_met(railway, train) - closures_met(railway, railway.existing[key[0]]):
            model.add(plan.moves[key] == 0)
    for one, other in combinations(moved, 2):
        pairs = product(moved[one].passages, moved[other].passages)
        if one[0] != other[0] and one[1] != other[1] and any(conflict(railway, *pair) for pair in pairs):
            model.add_at_most_one(plan.moves[one], plan.moves[other])
