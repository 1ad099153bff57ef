"""Cases with options and buffer levels. The true front is the best of the true fronts of all variants.

An option sets random keys to random values, so it may help, hinder, or help some trains and hinder others.
"""

from copy import deepcopy
from itertools import chain, combinations, product
from typing import ClassVar

import numpy as np

from pareto_rail.railway.looseness import no_looser
from tests.oracle import checks, flow
from tests.oracle.timetable.case import TimetableCase
from tests.oracle.timetable.practical import PracticalCase
from tests.oracle.truth import Case, Objective, Truth, Unsuitable


class OptionsCase(Case):
    KEPT: ClassVar = {0: 0.05, 1: 0.02, 2: 0.2}

    def __init__(self, rng, features, folder):
        is_flow = "flow" in features
        plain = flow.draw(rng, features) if is_flow else PracticalCase(rng, features - {"all"}, folder).data
        step, draw = plain.get("step", 1), _flow_change if is_flow else _timetable_change
        levels = [0, step] if "levels" in features else [None]
        options = [
            {
                "id": f"o{n}",
                "cost": rng.choice([0, 1, 2, 2.5, 4, 7]),
                "set": draw(rng, plain) | draw(rng, plain),
            }
            for n in range(4 if is_flow else rng.choice([2, 3]) if levels[1:] else 3)
        ]
        if rng.random() < 0.4:
            one, other = rng.sample(options, 2)
            one[rng.choice(["needs", "excludes"])] = [other["id"]]
        budget = rng.choice([None, None, 5])
        self.cases = {}
        for built, level in product(_buildable(options, budget), levels):
            data = _changed(plain, [*([{"buffer": level}] if levels[1:] else []), *(o["set"] for o in built)])
            case = (flow.FlowCase if is_flow else TimetableCase)(data, folder)
            key = tuple(option["id"] for option in built), level
            self.cases[key] = case, (*([level] if levels[1:] else []), -sum(each["cost"] for each in built))
        self._added = [
            *([Objective("buffer", 1, "min")] if levels[1:] else []),
            Objective("cost", -1, "money"),
        ]
        own = {"options": options, "budget": budget} | ({"buffer": levels} if levels[1:] else {})
        super().__init__(plain | own, folder)

    def load(self):
        """Each variant must be a valid scenario, and some option must be worth building."""
        super().load()
        variants = self.scenario._variants
        for names, level in self.cases:
            variants.model(variants.variant({"options": " ".join(names), "buffer": level}))
        if len(self.truth().points) and not self.truth().points[:, -1].any():
            raise Unsuitable

    def truth(self, single=False):
        own = [(case.truth(single), added) for case, added in self.cases.values()]
        points = [(*point, *(() if single else added)) for truth, added in own for point in truth.points]
        return Truth([*own[0][0].objectives, *(() if single else self._added)], points)

    def admits(self, rows, point, single):
        count = len(point) - (0 if single else len(self._added))
        return any(
            _admits(case, rows, point[:count], single)
            for case, added in self.cases.values()
            if single or np.allclose(added, point[count:], atol=2e-4)
        )


def _admits(case, rows, point, single):
    return len(case.truth(single).above(point)) and case.admits(rows, point, single)


def order(trial):
    """A variant that is called no looser reaches no more, and the factors say what the whole railways say."""
    case, variants = trial.case, trial.case.scenario._variants
    problem = variants.problem()
    numbered = {
        variants.variant({"options": " ".join(names), "buffer": level}): own
        for (names, level), (own, _) in case.cases.items()
    }
    for (tight, one), (loose, other) in product(numbered.items(), repeat=2):
        if tight != loose and problem.no_looser(tight, loose):
            trial.report.counts["bounds"] += 1
            name = f"{variants.values(tight)} is no looser than {variants.values(loose)}"
            trial.report.add("false claim", name, other.truth().unreachable(one.truth().points))
            if not no_looser(variants.model(tight).railway, variants.model(loose).railway):
                trial.report.add("false claim", name, ["the whole railways do not show it"])


def cheapest(trial):
    """Of the variants with the most output, `solve` builds the cheapest, and then keeps the most buffer."""
    run = checks.run(trial, "solve", single=True, method=str(trial.rng.choice(["hybrid", "epsilon"])))
    if run and run.complete:
        [[most]], row = trial.case.truth(True).points, run.front.iloc[0]
        best = max(
            added[::-1] for case, added in trial.case.cases.values() if len(case.truth(True).above(most))
        )
        if not np.allclose(best, (-row["cost"], row.get("buffer"))[: len(best)], atol=2e-4):
            trial.report.add("false claim", "solve", [f"it builds {row['options']}, and the best is {best}"])


def _buildable(options, budget):
    for built in chain.from_iterable(combinations(options, count) for count in range(len(options) + 1)):
        names = {option["id"] for option in built}
        tied = all(
            set(o.get("needs", ())) <= names and names.isdisjoint(o.get("excludes", ())) for o in built
        )
        if tied and (budget is None or sum(option["cost"] for option in built) <= budget):
            yield built


def _name(item):
    return item.get("id") or f"{item['from']}-{item['to']}" + (f":{item['line']}" if item.get("line") else "")


def _changed(data, changes):
    data = deepcopy(data)
    for path, value in chain.from_iterable(map(dict.items, changes)):
        holder, (*steps, key) = data, path.split(".")
        for step in steps:
            listed = isinstance(holder, list)
            holder = next(i for i in holder if _name(i) == step) if listed else holder.setdefault(step, {})
        if value is None:
            holder.pop(key, None)
        else:
            holder[key] = deepcopy(value)
    return data


def _flow_change(rng, data):
    table = rng.choice(["stations", "sections", "sections", "services"])
    item = rng.choice(data[table])
    if table == "services":
        key, value = rng.choice(
            [("max", item["max"] + 1), ("value", rng.choice([1, 1.5, 4])), ("min", item["min"] + 1)]
        )
    else:
        key, value = "capacity", max(item["capacity"] + rng.choice([-2, 1, 2, 4]), 0)
    return {f"{table}.{_name(item)}.{key}": value}


def _timetable_change(rng, data):
    def minutes(low, high):
        return rng.randint(low, high) * data.get("step", 1)

    station, section, service = (rng.choice(data[table]) for table in ("stations", "sections", "services"))
    at, on, of = f"stations.{_name(station)}", f"sections.{_name(section)}", f"services.{_name(service)}"
    ends = {section["from"], section["to"]}
    both_ways = [each for each in data["sections"] if {each["from"], each["to"]} == ends]
    single = rng.random() < 0.2
    changes = [
        {"headway": minutes(1, 2)},
        {"clearance": minutes(0, 2)},
        {f"{on}.headway": minutes(1, 3)},
        {f"{on}.headways": [{"leader": "slow", "minutes": minutes(1, 4)}, {"minutes": minutes(1, 2)}]},
        {f"{on}.run": {"fast": minutes(1, 3), "slow": minutes(2, 4)}},
        {f"{on}.closed": None},
        {f"sections.{_name(each)}.single_track": single for each in both_ways},
        {f"{at}.loop": not station.get("loop", True)},
        {f"{of}.max": rng.choice([None, 1, 3])},
        {f"{of}.window": None},
        {f"{of}.class": rng.choice(["fast", "slow"])},
    ]
    if not isinstance(station.get("tracks"), list) and station.get("through_track", True):
        changes += [
            {f"{at}.tracks": rng.choice([1, 2, {"down": 1, "up": 1}])},
            {f"{at}.track_gap": minutes(0, 2)},
        ]
    for kind in ("stops", "may_wait"):
        changes += [{f"{of}.{kind}.{name}": [minutes(1, 1), minutes(1, 3)]} for name in service.get(kind, ())]
    if isinstance(fleet := data.get("fleet"), dict) and "depots" not in fleet:
        changes += [{"fleet.size": rng.randint(1, 4)}, {"fleet.turnaround": minutes(0, 3)}] * 2
    return rng.choice(changes)
