"""Rules 4, 5 and 8 between added trains, and beside existing trains that may move."""

from collections import defaultdict
from itertools import combinations, pairwise, product
from typing import NamedTuple

from tests.oracle.timetable.paths import closures_met
from tests.oracle.timetable.railway import Passage


class ThroughRun(NamedTuple):
    """A train on the sections before and after a station without a loop."""

    before: Passage
    after: Passage

    @property
    def entry(self):
        return self.before.entry

    @property
    def exit(self):
        return self.after.exit

    @property
    def link(self):
        return self.before.link

    def moved(self, by):
        return ThroughRun(self.before.moved(by), self.after.moved(by))


def headway(railway, leader, follower, end):
    """The first that applies at this end of the section, `entry` or `exit`, without the buffer."""
    at_rest = [each.from_rest if end == "entry" else each.to_rest for each in (leader, follower)]
    moves = ["halt" if rests else "pass" for rests in at_rest]

    def names(rule, key, passage):
        classes = rule.get(key, passage.train_class)
        return passage.train_class in (classes if isinstance(classes, list) else [classes])

    for holder in (railway.sections[leader.link], railway.data):
        for rule in holder.get("headways", ()):
            of_these_trains = names(rule, "leader", leader) and names(rule, "follower", follower)
            if of_these_trains and rule.get("at", end) == end and rule.get("moves", moves) == moves:
                return railway.up(rule["minutes"])
        if "headway" in holder:
            return railway.up(holder["headway"])
    raise AssertionError(f"{leader.link} has no headway.")


def breaks_headway(railway, one, other, buffer):
    """Rule 4."""

    def follows(leader, follower):
        return (
            follower.entry > leader.entry
            and follower.entry - leader.entry >= headway(railway, leader, follower, "entry") + buffer
            and follower.exit - leader.exit >= headway(railway, leader, follower, "exit") + buffer
        )

    return one.link == other.link and not (follows(one, other) or follows(other, one))


def meets_head_on(railway, one, other, buffer):
    """Rule 5."""
    if one.link != other.link.reverse or one.link not in railway.single_track:
        return False
    clearance = railway.up(railway.data.get("clearance", 0)) + buffer
    return other.entry < one.exit + clearance and one.entry < other.exit + clearance


def catches_up(railway, one, other, buffer):
    """Rule 8, for two through runs in the same direction."""
    if (one.before.link, one.after.link) != (other.before.link, other.after.link):
        return False
    gap = railway.up(railway.stations[one.link.destination].get("track_gap", 0)) + buffer
    return other.before.exit < one.after.entry + gap and one.before.exit < other.after.entry + gap


def crosses(railway, one, other):
    """Rule 8, for two opposing through runs."""
    links = one.before.link, one.after.link
    opposing = links == (other.after.link.reverse, other.before.link.reverse)
    if not (opposing and railway.single_track.issuperset(links)):
        return False
    return (one.before.entry < other.after.entry) != (one.after.entry < other.before.entry)


def conflict(railway, one, other, buffer):
    """Whether two passages, or two through runs, break a rule at just these times."""
    if isinstance(one, ThroughRun):
        return catches_up(railway, one, other, buffer) or crosses(railway, one, other)
    return breaks_headway(railway, one, other, buffer) or meets_head_on(railway, one, other, buffer)


def ever_conflict(railway, one, other, buffer, same_train=False):
    """Whether one conflicts with any repetition of the other. A train is no obstacle to its very self."""
    if type(one) is not type(other):
        return False
    if isinstance(one, Passage) and other.link not in (one.link, one.link.reverse):
        return False
    reach = railway.longest_separation
    shifts = railway.shifts(one.entry - other.exit - reach, one.exit - other.entry + reach)
    return any(conflict(railway, one, other.moved(by), buffer) for by in shifts if by or not same_train)


def movements(railway, train):
    """The train's passages and through runs, each in the first cycle and with only what the rules ask."""
    passages = train.passages
    bare = [Passage(each.link, each.entry, each.exit) for each in passages]
    runs = [
        ThroughRun(before, after)
        for before, after in pairwise(bare)
        if not railway.stations[after.link.origin].get("loop", True)
    ]
    found = [*(passages if railway.has_headway_rules else bare), *runs]
    return [each.moved(each.entry % railway.cycle - each.entry) for each in found] if railway.cycle else found


def keep_apart(plan):
    """Paths that share a movement share its variable, which also lets only one of them run."""
    railway, model, users, taken = plan.railway, plan.model, defaultdict(list), {}
    for train, runs in plan.runs.items():
        for movement in movements(railway, train):
            users[movement].append(runs)
    for movement, own in users.items():
        taken[movement] = model.new_bool_var("")
        model.add_exactly_one(~taken[movement], *own)
        if ever_conflict(railway, movement, movement, railway.buffer, same_train=True):
            model.add(taken[movement] == 0)
    for one, other in combinations(taken, 2):
        if ever_conflict(railway, one, other, railway.buffer):
            model.add_at_most_one(taken[one], taken[other])
    for (name, move), chosen in plan.moves.items():
        for one, other in product(movements(railway, railway.existing[name].moved(move)), taken):
            if ever_conflict(railway, one, other, railway.buffer):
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
        if one[0] != other[0] and one[1] != other[1]:
            pairs = product(movements(railway, moved[one]), movements(railway, moved[other]))
            if any(ever_conflict(railway, *pair, buffer=0) for pair in pairs):
                model.add_at_most_one(plan.moves[one], plan.moves[other])
