"""`pareto_front`: small random Pyomo models, and their fronts by listing all whole values.

A model is drawn with whole coefficients, and the oracle works on those in exact arithmetic. Only the copy for
Pyomo has its rows scaled. A mixed-integer model has one continuous variable, the last.
"""

import json
from fractions import Fraction
from itertools import product
from operator import ge, mul
from typing import ClassVar, NamedTuple

import pyomo.environ as pyo
from pyomo.gdp import Disjunction

from pareto_rail import InfeasibleError, pareto_front
from tests.oracle.checks import PATIENCE
from tests.oracle.truth import Objective, Truth

TOLERANCE = Fraction(1, 10**5)
"""How far the continuous variable may be from a valid value."""
RESOLUTION = Fraction(2, 10**5)
"""The gain in a continuous objective that a proof rules out, as a share of its largest coefficient."""


class Row(NamedTuple):
    """`coefficients @ variables <= limit`, or equal to it."""

    coefficients: list[int]
    limit: int
    equal: bool = False
    scale: float = 1


def dot(coefficients, values):
    return sum(map(mul, coefficients, values))


class Program:
    KEPT: ClassVar = {0: 0.1, 1: 0.1}

    def __init__(self, rng, features, folder):
        self.mixed, self.rng = "mixed" in features, rng
        switches = 2 * ("big-m" in features)
        self.ranges = [(rng.choice([0, 0, -1]), rng.randint(1, 3)) for _ in range(3 if switches else 4)]
        self.ranges += [(0, 1)] * switches + [(0, 5 * self.mixed)]
        self.rows = [self._row() for _ in range(rng.randint(1, 2))]
        if "equal" in features:
            self.rows.append(self._row(equal=True))
        for switch in range(3, 3 + switches):
            self.rows += self._switched(switch, 10 ** rng.randint(3, 9))
        self.disjunctions = [[self._row(), self._row()] for _ in range(2 * ("either" in features))]
        if "scaled" in features:
            self.rows = [row._replace(scale=10.0 ** rng.choice([-9, -7, -4, 5, 9, 12])) for row in self.rows]
        self.signs = [rng.choice([1, -1]) for _ in range(rng.choice([2, 2, 3]))]
        self.gains = [self._gains(10 ** rng.randint(4, 9) if "large" in features else 1) for _ in self.signs]
        self.segments = list(self._segments())
        folder.mkdir(parents=True, exist_ok=True)
        parts = ("ranges", "rows", "disjunctions", "signs", "gains")
        (folder / "program.json").write_text(json.dumps({name: getattr(self, name) for name in parts}))

    def _row(self, equal=False):
        """It goes through or near some whole point, so that it mostly binds."""
        coefficients = [self.rng.randint(-3, 6) for _ in self.ranges]
        coefficients[0], coefficients[-1] = coefficients[0] or 1, coefficients[-1] * self.mixed
        point = [self.rng.randint(*ends) for ends in self.ranges]
        return Row(coefficients, dot(coefficients, point) + (0 if equal else self.rng.randint(0, 2)), equal)

    def _switched(self, switch, big):
        """A fixed charge, or a choice between two rows."""

        def with_switch(row, coefficient):
            return [coefficient if place == switch else c for place, c in enumerate(row)]

        if self.rng.random() < 0.5:
            used = self.rng.choice([0, 1, 2, *[len(self.ranges) - 1] * 2 * self.mixed])
            return [Row(with_switch([int(place == used) for place in range(len(self.ranges))], -big), 0)]
        one, other = self._row(), self._row()
        return [
            Row(with_switch(one.coefficients, -big), one.limit),
            Row(with_switch(other.coefficients, big), other.limit + big),
        ]

    def _gains(self, size):
        """More is better. Large ones are nearly multiples of one another, which makes close calls."""
        rng = self.rng
        gains = [rng.randint(-6, 9) * size + rng.randint(0, 3) for _ in self.ranges]
        gains[0], gains[-1] = gains[0] or 1, gains[-1] * self.mixed * (rng.random() < 0.7)
        return gains

    def _segments(self):
        """All valid values: those of the whole variables, with the range of the last variable."""
        for whole in product(*(range(low, high + 1) for low, high in self.ranges[:-1])):
            for chosen in product(*self.disjunctions):
                if ends := _interval(self.ranges[-1], [*self.rows, *chosen], whole):
                    yield whole, ends

    def values(self, variables):
        return tuple(dot(gains, variables) for gains in self.gains)

    def truth(self):
        """For a mixed-integer model, just the ends of its segments."""
        objectives = [Objective(f"f[{number}]", sign) for number, sign in enumerate(self.signs)]
        return Truth(
            objectives, (self.values((*whole, end)) for whole, ends in self.segments for end in ends)
        )

    def admits(self, variables):
        *given, last = variables
        return any(
            list(whole) == given and low - TOLERANCE <= last <= high + TOLERANCE
            for whole, (low, high) in self.segments
        )

    def better_than(self, point):
        """Values that lose on no objective, and gain on one by what a proof rules out."""
        no_worse = [Row([-c for c in gains], -value) for gains, value in zip(self.gains, point, strict=True)]
        least = [RESOLUTION * max(map(abs, gains)) if gains[-1] else 0 for gains in self.gains]
        for whole, ends in self.segments:
            for end in _interval(ends, no_worse, whole) or ():
                values = self.values((*whole, end))
                if any(new - old > step for new, old, step in zip(values, point, least, strict=True)):
                    yield values

    def load(self):
        model, last = pyo.ConcreteModel(), len(self.ranges) - 1
        model.x = pyo.Var(
            range(last + self.mixed),
            domain=lambda _, place: pyo.Reals if place == last else pyo.Integers,
            bounds=lambda _, place: self.ranges[place],
        )

        def total(coefficients, scale):
            return sum(scale * c * model.x[place] for place, c in enumerate(coefficients) if c)

        def stated(row):
            body, limit = total(row.coefficients, row.scale), row.scale * row.limit
            return body == limit if row.equal else body <= limit

        model.rows = pyo.Constraint(range(len(self.rows)), rule=lambda _, n: stated(self.rows[n]))
        for number, rows in enumerate(self.disjunctions):
            model.add_component(f"either{number}", Disjunction(expr=[[stated(row)] for row in rows]))
        model.f = pyo.Objective(
            range(len(self.signs)),
            rule=lambda _, n: total(self.gains[n], self.signs[n]),
            sense=lambda _, n: pyo.maximize if self.signs[n] > 0 else pyo.minimize,
        )
        self.model = model


def _interval(ends, rows, whole):
    """The values of the last variable that keep the rows, or None."""
    low, high = ends
    for coefficients, limit, equal, _ in rows:
        for sign in (1, -1) if equal else (1,):
            slope, slack = sign * coefficients[-1], sign * (limit - dot(coefficients, whole))
            if slope > 0:
                high = min(high, Fraction(slack) / slope)
            elif slope < 0:
                low = max(low, Fraction(slack) / slope)
            elif slack < 0:
                return None
    return (low, high) if low <= high else None


def front(trial):
    program, report, name = trial.case, trial.report, "pareto_front"
    points = 5 if program.mixed or trial.rng.random() < 0.15 else None
    seconds = 0.03 if trial.rng.random() < 0.1 else PATIENCE
    report.counts["runs"] += 1
    try:
        found = pareto_front(program.model, points=points, time_limit=seconds)
    except InfeasibleError as error:
        report.counts["infeasible"] += 1
        report.add("false claim", name, [error] * bool(program.segments))
        return
    truth, reached = program.truth(), []
    columns = [f"x[{place}]" for place in range(len(program.ranges) - (not program.mixed))]
    for row in range(len(found.points)):
        variables = [*map(Fraction, found.variables[columns].iloc[row].tolist()), *[0] * (not program.mixed)]
        reached.append(point := program.values(variables))
        listed = found.points[truth.names].iloc[row].to_numpy(dtype=float) * truth.signs
        shown = truth.shown(listed)
        if not program.admits(variables) or any(
            abs(a - b) > 1e-4 for a, b in zip(listed, point, strict=True)
        ):
            report.add("invalid plan", name, [f"{shown} has the variables {[*map(float, variables)]}"])
        elif found.points.status.iloc[row] == "proven":
            report.counts["proven points"] += 1
            better = (truth.shown([*map(float, values)]) for values in program.better_than(point))
            report.add("false claim", name, (f"{shown} is proven, but {each} is feasible" for each in better))
    for true in truth.points if found.complete else ():
        if not any(all(map(ge, point, true - truth.rounding)) for point in reached):
            report.add("false claim", name, [f"the front is complete, but {truth.shown(true)} is missing"])
    report.counts["complete"] += found.complete
