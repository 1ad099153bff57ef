"""The true front of a timetable scenario.

The solver sees only small counts of trains. Values, their minimums and dominance are Python's whole numbers.
"""

from collections import Counter, defaultdict
from fractions import Fraction
from math import gcd, inf

from tests.oracle.demands import listed_objectives, objective_of, thousandths, with_named_demands, worth
from tests.oracle.timetable.plan import Plan
from tests.oracle.timetable.railway import Railway, seconds
from tests.oracle.truth import Case, Objective, Truth

SMALL = 30
"""The largest coefficient that the solver is given."""


class TimetableCase(Case):
    def __init__(self, data, folder):
        super().__init__(data, folder)
        self.plan, self._truths = Plan(Railway(data)), {}

    def truth(self, single=False):
        if single not in self._truths:
            self._truths[single] = true_front(self.plan, single)
        return self._truths[single]

    def can_meet(self, message):
        return len(true_front(Plan(Railway(with_named_demands(self.data, message)))).points) > 0

    def admits(self, rows, point, single):
        """Some choice of tracks, routes and units must suit the rows' times."""
        plan, railway = self.plan, self.plan.railway
        listed = railway.read_trains(rows)
        moved = {name: listed.pop(name, train) for name, train in railway.existing.items()}
        moves = {name: train.departure - railway.existing[name].departure for name, train in moved.items()}
        added = Counter(map(_times, listed.values()))
        items, costs = listed_objectives(self.data, single), {} if single else _costs(plan)
        values = [_total(railway, item, listed.values()) / 1000 for item in items]
        conditions = [runs == added.pop(_times(train), 0) for train, runs in plan.runs.items()]
        conditions += [plan.moves.get(move, 0) == 1 for move in moves.items()]
        for (count, size), value in zip(costs.values(), point[len(items) :], strict=True):
            conditions.append(count == round(-value / size))
        return (
            not added
            and all(_times(moved[n]) == _times(railway.existing[n].moved(by)) for n, by in moves.items())
            and all(abs(value - claimed) < 2e-4 for value, claimed in zip(values, point, strict=False))
            and meets_minimums(railway, listed.values())
            and plan.allows(conditions)
        )


def true_front(plan, single=False):
    railway = plan.railway
    items, costs = listed_objectives(railway.data, single), {} if single else _costs(plan)
    # No count lowers a value, so each Pareto point that meets the minimums has Pareto-optimal counts.
    demanding = [item for item in listed_objectives(railway.data) if single and "min" in item]
    counts = [count for item in items + demanding for count in _counts(plan, item)]
    points = []
    for solver in plan.best(counts + [-count for count, _ in costs.values()]):
        trains = [train for train, runs in plan.runs.items() if solver.value(runs)]
        if meets_minimums(railway, trains):
            values = [Fraction(_total(railway, item, trains), 1000) for item in items]
            points.append((*values, *(-solver.value(count) * size for count, size in costs.values())))
    return Truth([*map(objective_of, items), *costs], points)


def _gain(railway, item, train):
    first, end = map(seconds, item["period"]) if "period" in item else (-inf, inf)
    return worth(item, railway.services[train.service]) if first <= train.departure < end else 0


def _total(railway, item, trains):
    return sum(_gain(railway, item, train) for train in trains)


def meets_minimums(railway, trains):
    items = listed_objectives(railway.data)
    return all(_total(railway, item, trains) >= thousandths(item.get("min", 0)) for item in items)


def _counts(plan, item):
    """Sums that fix the objective: itself if its coefficients are small, or the trains of each value."""
    alike = defaultdict(int)
    for train, runs in plan.runs.items():
        if gain := _gain(plan.railway, item, train):
            alike[gain] += runs
    common = gcd(*alike)
    if all(gain <= SMALL * common for gain in alike):
        return [sum(gain // common * count for gain, count in alike.items())]
    return list(alike.values())


def _costs(plan):
    """The minimised objectives, each with a count and what one of it is worth."""
    railway, costs = plan.railway, {}
    if railway.down(railway.data.get("base_shift", 0)):
        steps = sum(abs(move) // railway.step * chosen for (_, move), chosen in plan.moves.items())
        costs[Objective("shift", -1, "min")] = steps, Fraction(railway.step, 60)
    if minimised := [name for name, kind in railway.fleet.items() if kind.get("minimise")]:
        costs[Objective("fleet", -1, "units")] = sum(plan.units[name] for name in minimised), 1
    return costs


def _times(train):
    return train.service, train.links, tuple(call[:3] for call in train.calls)
