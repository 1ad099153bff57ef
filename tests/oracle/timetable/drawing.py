"""Small awkward railways. Sizes are drawn in steps, and some are then moved off the grid.

Draw for a new feature only where it is asked for: the seeds of the other families then keep their railways.
"""

from itertools import pairwise, product

from tests.oracle.demands import draw_least_output, draw_value
from tests.oracle.timetable.railway import clock

ROUTES = {
    "plain": ["AB BA", "ABC AB BC", "ABC CBA BA", "ABCD ABC BCD BC", "ABC ABD DBC"],
    "junction": ["ABCEF ABDEF", "ABCD ACD ABD", "ABCDE ABDE BCD", "ABD ACD DBA", "ABCD EBCF", "ABC ACB BCA"],
    "revisit": [
        "ABA AB BA",
        "ABCB CB ABC",
        "ABCA BCA CAB",
        "ABAC AB BAC",
        "ABCBA CBA",
        "ABCBD ABD",
        "ABA BAB",
    ],
    "single": ["AB BA", "ABC CBA", "ABCD DCBA", "ABC CBA AB CB", "ABCD DCB BA"],
    "overtake": ["ABC", "ABCD", "ABCD ABC BCD"],
    "parts": ["AB AB CD CD", "ABC ABC CBA CBA", "AB CD EF", "AB BA BC CB"],
    "fleet": ["AB BA", "ABC CBA BA AB", "AB BC CA", "ABA AB BA", "ABC CB BA"],
}
CLASSES = ("fast", "slow")


class Drawing:
    def __init__(self, rng, features):
        self.rng, self.features = rng, features
        self.step = rng.choice([300, 600] if "hourly" in features else [60, 60, 60, 30, 20, 120])
        self.start = 6 * 3600 + rng.choice([0, 0, 0, 50, 600])
        self.steps = rng.randint(8, 13) if features & {"fleet", "throat", "shift"} else rng.randint(10, 18)
        self.off_grid = self.chance(0.35)
        self.valued = bool(features & {"values", "money", "huge"})
        shape = next((name for name in ROUTES if name in features), None) or rng.choice(list(ROUTES))
        routes = rng.choice(ROUTES[shape]).split()
        routes = rng.sample(routes, len(routes)) + rng.choices(routes, k=3)
        self.routes = routes[: 4 if "parts" in features else rng.choice([2, 2, 3, 3, 4])]
        self.links = sorted({link for route in self.routes for link in pairwise(route)})

    def scenario(self):
        rng, names = self.rng, sorted(set("".join(self.routes)))
        if self.chance(0.2):
            rng.shuffle(names)
        data = {
            "model": "timetable",
            "step": self.step / 60,
            "horizon": [clock(self.start), self.time(self.steps)],
            "headway": self.minutes(1, 2) if "overtake" in self.features else self.minutes(2, 5),
            "clearance": self.minutes(0, 2),
            "stations": [self.station(name) for name in names],
            "sections": [self.section(link) for link in self.links],
            "services": [self.service(number, route) for number, route in enumerate(self.routes)],
        }
        if "overtake" in self.features and self.chance(0.6):
            self.invite_overtaking(data)
        data |= self.objectives(data["services"])
        if "fleet" in self.features:
            self.add_fleet(data)
        if self.features & {"base", "shift"}:
            self.add_existing_trains(data)
        if "pieces" in self.features and self.chance(0.6):
            self.close_the_line(data)
        return data

    def close_the_line(self, data):
        """Briefly and all at once, so that the trains before and after may or may not be tied."""
        middle = self.rng.randint(self.steps // 3, 2 * self.steps // 3)
        for section in data["sections"]:
            section["closed"] = [[self.time(middle), self.time(middle + self.rng.randint(1, 2))]]

    def chance(self, share):
        return self.rng.random() < share

    def jitter(self):
        return self.rng.randrange(self.step) if self.off_grid and self.chance(0.4) else 0

    def minutes(self, fewest, most=None):
        """A duration that rounds up to so many steps."""
        steps = fewest if most is None else self.rng.randint(fewest, most)
        return max(steps * self.step - self.jitter(), 0) / 60

    def exactly(self, steps):
        return steps * self.step / 60

    def time(self, steps):
        return clock(self.start + steps * self.step + self.jitter())

    def span(self, longest):
        first = self.rng.randint(-1, self.steps - 2)
        return [self.time(first), self.time(first + self.rng.randint(1, longest))]

    def section(self, link):
        fast = self.rng.choice([1, 1, 2, 3])
        slow = max(1, fast + self.rng.choice([-1, 0, 1, 2, 4]))
        section = {
            "from": link[0],
            "to": link[1],
            "run": {"fast": self.minutes(fast), "slow": self.minutes(slow)},
        }
        for key in ("start", "stop"):
            if self.chance(0.25):
                section[key] = {name: self.minutes(0, 2) for name in CLASSES}
        if self.chance(0.8 if "single" in self.features else 0 if "parts" in self.features else 0.2):
            section["single_track"] = True
        if self.chance(0.3):
            section["headway"] = self.minutes(1, 5)
        if self.chance(0.15):
            section["closed"] = [self.span(4) for _ in range(self.rng.randint(1, 2))]
        return section

    def station(self, name):
        station = {"id": name}
        if "throat" in self.features and self.chance(0.45):
            station |= self.throat(name)
        elif "tracks" in self.features and self.chance(0.7):
            station |= self.tracks()
        if "fleet" in self.features and self.chance(0.3):
            station["turnaround"] = self.minutes(0, 4)
        return station

    def tracks(self):
        rng = self.rng
        directed = [{"down": 1, "up": 1}, {"down": 1, "shared": 1}, {"up": 2, "shared": 1}, {"down": 1}]
        forms = [2, ["1", "2"], ["1", "2"], ["1", "2", "3"], {"down": 1, "up": 1, "shared": 1}, *directed[:3]]
        tracks = rng.choice(
            forms if "crowded" in self.features else [0, 1, 1, 1, ["1"], *forms[:2], *directed]
        )
        station = {"tracks": tracks, "track_gap": self.minutes(rng.choice([0, 0, 1, 2, 3, 4, 6]))}
        if isinstance(tracks, list) and self.chance(0.5):
            station["closed"] = {rng.choice(tracks): [self.span(4)]}
        return station

    def throat(self, name):
        rng = self.rng
        tracks = ["1", "2"][: rng.choice([1, 2, 2])]
        sides = [{"from": a} if b == name else {"to": b} for a, b in self.links if name in (a, b)]
        routes = [
            side
            | {"track": track, "circuits": rng.sample("wxyz", rng.randint(1, 3)), "run": self.minutes(1, 2)}
            | {key: self.minutes(rng.choice([0, 0, 1])) for key in ("setup", "release")}
            for side, track in product(sides, tracks)
            for _ in range(rng.choice([0, 1, 1, 1, 1, 1, 1, 2]))
        ]
        station = {"tracks": tracks, "routes": routes, "track_gap": self.minutes(0, 2)}
        if routes and self.chance(0.4):
            station["closed"] = {rng.choice(tracks + routes[0]["circuits"]): [self.span(3)]}
        return station | {"sectional_release": self.chance(0.5)}

    def service(self, number, route):
        rng = self.rng
        service = {"id": f"s{number}", "route": list(route), "class": rng.choice(["fast", *CLASSES])}
        service["tags"] = {"kind": "xy"[number] if number < 2 else rng.choice("xy")}
        service["value"] = draw_value(rng, self.features)
        for station in sorted(set(route[1:-1])):
            if key := rng.choice(["stops", "stops", "may_wait", "may_wait", None]):
                least = rng.choice([0, 1, 2, 2, 4])
                more = rng.choice([0, 2, 4, 5] if self.features & {"overtake", "single"} else [0, 0, 1, 2, 4])
                service.setdefault(key, {})[station] = [self.minutes(least), self.exactly(least + more)]
        if self.chance(0.3):
            first = rng.randint(-1, self.steps // 2)
            service["window"] = [self.time(first), self.time(first + rng.randint(1, self.steps // 2))]
        if self.chance(0.15):
            service["min"] = rng.randint(1, 2)
        if self.chance(0.25):
            service["max"] = rng.randint(0, 4)
        return service | self.regularity(0.4)

    def regularity(self, share):
        if "hourly" in self.features and self.chance(share + 0.2):
            return {"per_hour": self.rng.randint(1, 2)}
        if "regular" in self.features and self.chance(share):
            return {"every": self.exactly(self.rng.randint(3, 8))}
        return {}

    def invite_overtaking(self, data):
        """One service stands for several headways, and another does not halt."""
        stopping, express = data["services"][:2]
        for service, key in product((stopping, express), ("stops", "may_wait", "window", "max")):
            service.pop(key, None)
        for section, key in product(data["sections"], ("headway", "closed")):
            section.pop(key, None)
        headway, least = self.rng.randint(1, 2), self.rng.randint(2, 4)
        data["headway"] = self.minutes(headway)
        dwell = [self.exactly(n * headway) for n in (least, self.rng.randint(least, 4))]
        stopping["stops"] = {stopping["route"][-2]: dwell}
        if self.chance(0.7):
            # The express must then run through the middle of the others.
            express["window"] = [self.time(self.steps // 3), self.time(self.steps // 3 + 1)]
            data["services"] = [stopping, express]

    def objectives(self, services):
        rng = self.rng
        form = (
            "list"
            if "minimum" in self.features
            else rng.choice(["kind", "service", "period", "list", "list"])
        )
        if form == "list":
            return {"objectives": [self.objective(n, services) for n in range(rng.choice([1, 2, 2, 2, 3]))]}
        given = {
            "objectives": {"by": form} | ({"measure": "output"} if self.valued or self.chance(0.3) else {})
        }
        if form == "period":
            given["periods"] = {f"p{n}": self.span(self.steps) for n in range(rng.randint(2, 3))}
        return given

    def objective(self, number, services):
        rng = self.rng
        counted = rng.sample(services, rng.randint(1, len(services)))
        item = {
            "name": f"o{number}",
            "services": [service["id"] for service in counted],
            **self.regularity(0.3),
        }
        if self.chance(0.8 if self.valued else 0.35):
            item["measure"] = "output"
        if self.chance(0.3):
            item["period"] = self.span(self.steps)
        if self.chance(0.6 if "minimum" in self.features else 0.15):
            item["min"] = draw_least_output(rng, counted) if "measure" in item else rng.choice([1, 1.5, 2])
        return item

    def add_fleet(self, data):
        rng, ends = self.rng, sorted({route[end] for route in self.routes for end in (0, -1)})
        names, data["fleet"] = ["p", "q"][: rng.choice([1, 1, 2])], []
        for name in names:
            kind = {"id": name, "size": rng.randint(1, 4), "turnaround": self.minutes(0, 3)}
            if self.chance(0.5):
                kind["depots"] = {
                    end: rng.randint(0, 2) for end in rng.sample(ends, rng.randint(1, len(ends)))
                }
                kind["return"] = self.chance(0.5)
            data["fleet"].append(kind | {"minimise": self.chance(0.5)})
        for service in data["services"]:
            service["unit"] = rng.choice([*names * 4, "none"])

    def add_existing_trains(self, data):
        rng = self.rng
        trains = [self.existing(rng.choice(self.routes)) for _ in range(rng.randint(1, 3))]
        if "crowded" in self.features:
            # A second train comes as the first frees its track, within the same step, or while it stands.
            gap = rng.randint(2, 5)
            for station in data["stations"]:
                station |= {"track_gap": self.exactly(gap)} if "tracks" in station else {}
            lag = rng.choice([gap * self.step + self.step // 10, self.step // 2, self.step])
            trains.append(
                [(station, *(t if t is None else t + lag for t in times)) for station, *times in trains[0]]
            )
        if "shift" in self.features:
            data["base_shift"] = self.exactly(rng.randint(1, 2))
        data["base"] = [
            {"train": f"old{number}", "service": "existing", "station": station}
            | {
                key: clock(time)
                for key, time in (("arrival", arrival), ("departure", departure))
                if time is not None
            }
            for number, calls in enumerate(trains)
            for station, arrival, departure in calls
        ]

    def existing(self, route):
        """Mostly off the grid, and with no regard for other existing trains."""
        rng, parts = self.rng, self.rng.choice([1, 2, 5, 5])

        def time(fewest, most):
            return rng.randint(fewest * parts, most * parts) * self.step // parts

        if self.chance(0.3):
            first = rng.randrange(len(route) - 1)
            route = route[first : rng.randint(first + 2, len(route))]
        calls = [(route[0], None, self.start + time(-4, self.steps))]
        for station in route[1:]:
            arrival = calls[-1][2] + max(time(0, 3), self.step // parts)
            calls.append((station, arrival, arrival + time(0, 4) * self.chance(0.7)))
        return [*calls[:-1], (*calls[-1][:2], None)]
