"""Small awkward railways with the rules of practical capacity, in a horizon or in a cycle."""

from copy import deepcopy
from functools import cached_property
from itertools import islice, pairwise
from typing import ClassVar

from pareto_rail import load_scenario
from tests.oracle import product
from tests.oracle.timetable.case import TimetableCase, true_front
from tests.oracle.timetable.drawing import CLASSES, ROUTES, Drawing
from tests.oracle.timetable.paths import paths
from tests.oracle.timetable.plan import Plan
from tests.oracle.timetable.railway import Railway, clock
from tests.oracle.truth import Unsuitable

RULES = {
    "frequencies": ("frequencies", ["services"]),
    "pair": ("pair", ["services"]),
    "headways": ("headways", ["scenario", "sections"]),
    "buffer": ("buffer", ["scenario"]),
    "no-loop": ("loop", ["stations"]),
    "no-through": ("through_track", ["stations"]),
    "platforms": ("platforms", ["stations"]),
    "line": ("line", ["services", "base"]),
}
"""By the feature that asks for a rule, its key and the tables that may have it."""
_OTHER_FEATURES = {"base": 0.4, "tracks": 0.3, "throat": 0.15, "fleet": 0.25, "regular": 0.15, "values": 0.15}
"""The chance that `all` adds each."""
_AT_STATIONS = {"no-loop", "no-through", "platforms"}
_MOST_PATHS = 80
"""Fewer than other families have, as each case is solved with and without its rule."""
_EXISTING_CLASSES = (*CLASSES, "existing")


def _holders(data, rule):
    key, tables = RULES[rule]
    entries = [
        entry for table in tables for entry in ([data] if table == "scenario" else data.get(table, ()))
    ]
    return [entry for entry in entries if key in entry]


def rules_in(data):
    return [rule for rule in RULES if _holders(data, rule)]


def without(data, rule):
    """The scenario less one rule. Without `line`, all trains take the first section listed."""
    data = deepcopy(data)
    for entry in _holders(data, rule):
        del entry[RULES[rule][0]]
    return data


def leading_rule(rng, features):
    """The rule that must change the front of a mixture."""
    return rng.choice([rule for rule in RULES if rule in _possible({*features, *RULES})])


class PracticalCase(TimetableCase):
    """A valid scenario that the product may refuse to solve. Each rule asked for changes its front."""

    KEPT: ClassVar = {0: 0.02, 1: 0.25}

    def __init__(self, rng, features, folder):
        data = PracticalDrawing(rng, features).scenario()
        self._asked = [rule for rule in RULES if rule in features]
        trains = list(islice(paths(Railway(data)), _MOST_PATHS + 1))
        if len(trains) > _MOST_PATHS or len({train.service for train in trains}) < 2:
            raise Unsuitable
        if not set(self._asked) <= set(rules_in(data)):
            raise Unsuitable
        super().__init__(data, folder)
        if "demands" in features:
            self.KEPT = {0: 1, 1: 0.5}

    def matters(self, rule):
        """Whether the front is another without the rule."""
        other = true_front(Plan(Railway(without(self.data, rule))))
        return other.points.tolist() != self.truth().points.tolist()

    def load(self):
        if not all(map(self.matters, self._asked)):
            raise Unsuitable
        self.product_railway = product.railway_in(self.folder)

    @cached_property
    def scenario(self):
        return load_scenario(self.folder)


def _possible(features):
    """Without those that cannot go with the others."""
    return features if "cycle" in features else features - {"frequencies"}


def _chosen_features(rng, asked):
    """`all` stands for a random mixture. Some rules need other features to have any effect."""
    features = set(asked)
    if "all" in asked:
        features |= {rule for rule in RULES if rng.random() < 0.55}
        features |= {name for name, share in _OTHER_FEATURES.items() if rng.random() < share}
    if features & _AT_STATIONS and not asked & set(ROUTES) and rng.random() < 0.6:
        features.add(rng.choice(["single", "overtake"]))
    return _possible(features)


def _has_a_way_back(service, services):
    """Whether its units can return to its origin, without which it cannot run in a cycle."""
    routes = [each["route"] for each in services if each["unit"] == service["unit"]]
    reached = {service["route"][-1]}
    for _ in routes:
        reached |= {route[-1] for route in routes if route[0] in reached}
    return service["route"][0] in reached


class PracticalDrawing(Drawing):
    """A railway of `Drawing`, to which the rules among the features are added."""

    def __init__(self, rng, features):
        super().__init__(rng, _chosen_features(rng, features))
        self.cycle, self.stations_must_bind = 0, bool(features & _AT_STATIONS)
        if len(self.routes) == 2 and ("pair" in self.features or self.features >= {"cycle", "fleet"}):
            # Two services that must run equally often have a front of one point.
            self.routes.append(rng.choice(self.routes))
        if "cycle" in features and "fleet" in self.features:
            self.routes[1] = self.routes[0][::-1]
            self.links = sorted({link for route in self.routes for link in pairwise(route)})
        if "cycle" in features:
            lengths = [6, 6, 8, 8, 9] if self.features & {"fleet", "throat"} else [6, 8, 9, 10, 12, 12]
            self.start, self.steps = 0, rng.choice(lengths)
            self.cycle = self.steps * self.step

    def scenario(self):
        data = super().scenario()
        if self.stations_must_bind or self.features & {"cycle", "all", "buffer"}:
            self.make_room(data)
        if self.cycle:
            self.make_cyclic(data)
        additions = {
            "line": self.add_lines,
            "frequencies": self.add_frequencies,
            "pair": self.add_pairs,
            "headways": self.add_headway_rules,
            "buffer": self.add_buffer,
            "no-loop": self.remove_loops,
            "no-through": self.remove_through_tracks,
            "platforms": self.add_platforms,
            "demands": self.add_demands,
            "standing": self.widen_stops_without_a_loop,
            "brief": self.allow_stops_without_dwell,
        }
        for feature, add in additions.items():
            if feature in self.features:
                add(data)
        return data

    def objectives(self, services):
        """Mostly ones that compete, as the rules leave room for few trains."""
        if self.valued or self.chance(0.4):
            return super().objectives(services)
        return {"objectives": {"by": self.rng.choice(["kind", "service"])}}

    def throat(self, name):
        """Mostly with few circuits in a route and no time to set it, or few trains could run at all."""
        station = super().throat(name)
        for route in station["routes"] if self.chance(0.6) else ():
            route |= {"circuits": route["circuits"][:2], "run": self.minutes(1), "setup": 0}
        return station

    def time(self, steps):
        if not self.cycle:
            return super().time(steps)
        return clock((steps * self.step + self.jitter()) % self.cycle)

    def span(self, longest):
        if not self.cycle:
            return super().span(longest)
        first = self.rng.randrange(self.steps)
        return [self.time(first), self.time(first + self.rng.randint(1, min(longest, self.steps // 2)))]

    def existing(self, route):
        """In a cycle it leaves in the first one, and may stand for a whole further cycle."""
        calls = super().existing(route)
        if not self.cycle:
            return calls
        (origin, _, departure), *later = calls
        lag, calls = departure % self.cycle - departure, [(origin, None, departure % self.cycle)]
        for station, arrival, departure in later:
            arrival += lag
            lag += self.cycle if self.chance(0.1) else 0
            calls.append((station, arrival, None if departure is None else departure + lag))
        return calls

    def make_room(self, data):
        """Many rules at once, or a short cycle, would mostly let no train run. So some others are eased."""
        ease = 0.8 if "all" in self.features else 0.4
        longest = 2 if self.stations_must_bind or self.steps < 8 else 3
        data["headway"] = self.minutes(1, longest - 1 if "buffer" in self.features else longest)
        for section in data["sections"]:
            if self.stations_must_bind or self.chance(ease):
                section.pop("headway", None)
            if self.chance(ease):
                section.pop("closed", None)
            if self.chance(ease if "single" in self.features else 0):
                section["run"] = {"fast": self.minutes(1), "slow": self.minutes(1, 2)}
                section.pop("start", None)
                section.pop("stop", None)
            if "single" not in self.features and self.chance(ease):
                section.pop("single_track", None)
        for station in data["stations"]:
            if "track_gap" in station and self.chance(ease):
                station["track_gap"] = self.minutes(0, 1)
        for service in data["services"]:
            for key in ("min", "max", "window"):
                if self.chance(ease / 2):
                    service.pop(key, None)
        if "base" in data and "shift" not in self.features and self.chance(ease):
            data["base"] = [row for row in data["base"] if row["train"] == "old0"]

    def make_cyclic(self, data):
        """Leave out what a cycle refuses, and let some windows wrap and some trains outlast the cycle."""
        rng = self.rng
        del data["horizon"]
        data["cycle"] = self.exactly(self.steps)
        if data.pop("periods", None):
            data["objectives"]["by"] = "service"
        for item in data["objectives"] if isinstance(data["objectives"], list) else ():
            item.pop("period", None)
        for kind in data.get("fleet", ()):
            kind.pop("depots", None)
            kind.pop("return", None)
            kind["size"] = rng.randint(2, 8)
        if "fleet" in data:
            data["services"][0]["unit"] = data["services"][1]["unit"] = data["fleet"][0]["id"]
        for service in data["services"]:
            if "unit" in service and not _has_a_way_back(service, data["services"]) and self.chance(0.9):
                service["unit"] = "none"
            if "window" in service:
                service["window"] = self.span(self.steps)
            for dwells in (service.get("stops", {}), service.get("may_wait", {})):
                for station in dwells:
                    if self.chance(0.12):
                        least = self.steps + rng.randint(-2, 2)
                        dwells[station] = [self.exactly(least), self.exactly(least + rng.randint(0, 2))]
        for section in data["sections"]:
            if self.chance(0.03 if "single" in self.features else 0.1):
                more = self.exactly(self.steps + rng.randint(-2, 1))
                section["run"] = {name: minutes + more for name, minutes in section["run"].items()}

    def add_lines(self, data):
        """A second track between some stations, mostly in both directions."""
        rng = self.rng
        neighbours = sorted({tuple(sorted(link)) for link in self.links})
        for ends in rng.sample(neighbours, rng.randint(1, len(neighbours))):
            first, second = rng.choice([("main", "relief"), ("relief", "main"), (None, "relief")])
            own = [section for section in data["sections"] if {section["from"], section["to"]} == set(ends)]
            for section in own:
                section |= {"line": first} if first else {}
            for section in own if self.chance(0.8) else own[:1]:
                data["sections"].append(self.section((section["from"], section["to"])) | {"line": second})
        lines = {link: [] for link in self.links}
        for section in data["sections"]:
            lines[section["from"], section["to"]] += [section["line"]] if "line" in section else []
        for service in data["services"]:
            named = {
                "-".join(link): rng.choice(lines[link]) for link in pairwise(service["route"]) if lines[link]
            }
            if named and self.chance(0.75):
                service["line"] = named if self.chance(0.5) else rng.choice(list(named.values()))
        for row, following in pairwise(data.get("base", ())):
            if (
                "departure" in row
                and (names := lines[row["station"], following["station"]])
                and self.chance(0.7)
            ):
                row["line"] = rng.choice(names)

    def add_frequencies(self, data):
        divisors = [count for count in range(1, 7) if self.steps % count == 0]
        for service in self.some(data["services"]):
            service["frequencies"] = sorted(self.some(divisors))
            if self.chance(0.7):
                service.pop("window", None)
                service.pop("max", None)

    def add_pairs(self, data):
        """Sometimes a chain of three services."""
        services = self.rng.sample(data["services"], len(data["services"]))
        services[0]["pair"] = services[1]["id"]
        if len(services) > 2 and self.chance(0.3):
            services[2]["pair"] = self.rng.choice(services[:2] + services[3:])["id"]

    def add_headway_rules(self, data):
        rng = self.rng
        for holder in [data, *data["sections"]]:
            if self.chance(0.85 if holder is data else 0.3):
                holder["headways"] = [self.headway_rule("base" in data) for _ in range(rng.randint(1, 3))]
        if self.chance(0.25):
            # Two trains of one class keep further apart than a train of the other between them would ask.
            name = rng.choice(CLASSES)
            rule = {"leader": name, "follower": name, "minutes": self.minutes(3, 6)}
            data |= {"headway": self.minutes(1), "headways": [rule, *data.get("headways", ())]}
        classes = {
            name: rng.choice([*CLASSES, None]) for name in sorted({r["train"] for r in data.get("base", ())})
        }
        by_service = self.chance(0.3)
        for row in data.get("base", ()):
            if name := classes[row["train"]]:
                row["service" if by_service else "class"] = name

    def headway_rule(self, has_existing_trains):
        rng = self.rng
        classes = _EXISTING_CLASSES if has_existing_trains else CLASSES
        conditions = {
            "leader": rng.choice([*classes, rng.sample(classes, 2)]),
            "follower": rng.choice([*classes, rng.sample(classes, 2)]),
            "at": rng.choice(["entry", "exit"]),
            "moves": rng.choices(["halt", "pass"], k=2),
        }
        keys = rng.sample(list(conditions), rng.choice([0, 1, 1, 1, 1, 2, 2, 2, 3]))
        return {key: conditions[key] for key in keys} | {
            "minutes": self.minutes(rng.choice([1, 1, 2, 3, 4, 6]))
        }

    def add_buffer(self, data):
        data["buffer"] = self.minutes(1 if self.steps < 10 else self.rng.choice([1, 1, 1, 2]))

    def remove_loops(self, data):
        for station in self.some(self.stations_between(data)):
            station["loop"] = False
            if self.chance(0.6):
                station["track_gap"] = self.minutes(0, 3)
            self.lengthen_a_stop(data, station, 0.6)

    def remove_through_tracks(self, data):
        for station in self.some(self.stations_between(data)):
            if not station.get("tracks"):
                station["tracks"] = self.rng.choice([1, 1, ["1"], 2, ["1", "2"], {"down": 1, "up": 1}])
                station["track_gap"] = self.minutes(self.rng.choice([0, 0, 1, 2, 3]))
            station["through_track"] = False
            self.lengthen_a_stop(data, station, 0.4)

    def add_platforms(self, data):
        for station in self.some(self.stations_between(data)):
            self.lengthen_a_stop(data, station, 0.8)
            if not isinstance(station.get("tracks"), list):
                station["tracks"] = ["1", "2", "3"][: self.rng.choice([2, 2, 3])]
                station["track_gap"] = self.minutes(self.rng.choice([0, 1, 2, 3]))
            station["platforms"] = self.rng.sample(station["tracks"], max(len(station["tracks"]) - 1, 1))

    def add_demands(self, data):
        """So many that often no plan meets them."""
        for service in self.some(data["services"]):
            service.pop("max", None)
            if self.chance(0.7):
                service["min"] = self.rng.randint(1, 3)
            else:
                service["every"] = self.exactly(self.rng.randint(3, 8))

    def widen_stops_without_a_loop(self, data):
        """Then it depends on its dwell whether a train is in another's way."""
        for station in self.stations_between(data):
            for service in data["services"] if station.get("loop") is False else ():
                if station["id"] in service["route"][1:-1] and self.chance(0.7):
                    service.get("may_wait", {}).pop(station["id"], None)
                    dwell = [self.exactly(1), self.exactly(self.rng.randint(3, 7))]
                    service.setdefault("stops", {})[station["id"]] = dwell

    def allow_stops_without_dwell(self, data):
        """With no gap either, such a stop holds the line or the track for no time at all."""
        for station in self.stations_between(data):
            if station.get("loop") is False or station.get("through_track") is False:
                station["track_gap"] = 0
                callers = [each for each in data["services"] if station["id"] in each["route"][1:-1]]
                for service in self.some(callers):
                    service.get("may_wait", {}).pop(station["id"], None)
                    longest = self.exactly(self.rng.choice([0, 1, 2, 2, 3]))
                    service.setdefault("stops", {})[station["id"]] = [0, longest]

    def lengthen_a_stop(self, data, station, share):
        """A station limits the trains only where one stands for longer than a headway."""
        if self.chance(share):
            name, least = station["id"], self.rng.randint(2, 5)
            service = self.rng.choice([each for each in data["services"] if name in each["route"][1:-1]])
            service.get("may_wait", {}).pop(name, None)
            dwell = [self.minutes(least), self.exactly(least + self.rng.choice([0, 0, 1, 2]))]
            service.setdefault("stops", {})[name] = dwell

    def stations_between(self, data):
        """Those through which some service runs."""
        names = {name for service in data["services"] for name in service["route"][1:-1]}
        return [station for station in data["stations"] if station["id"] in names]

    def some(self, items):
        """At least one, if there is any."""
        return self.rng.sample(items, self.rng.randint(1, len(items))) if items else []
