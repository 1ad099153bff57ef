"""The flow model: small random networks, and their fronts by listing the numbers of trains."""

from fractions import Fraction
from itertools import pairwise, product
from math import floor

from tests.oracle import demands
from tests.oracle.truth import Case, Truth


def draw(rng, features):
    """With `busy`, large minimums fill most of large capacities, so that few plans remain to be listed."""
    routes = rng.sample(["ABC", "ABD", "BC", "AB", "DBC", "BD", "ABA", "CBD"], 4)
    scale = rng.choice([100, 3000, 20_000]) if "busy" in features else 0
    services = []
    for number, route in enumerate(routes):
        least = rng.randint(0, scale) + rng.choice([0, 0, 0, 1])
        service = {
            "id": route,
            "route": list(route),
            "tags": {"kind": rng.choice("xyz") if number > 1 else "xy"[number]},
        }
        value = demands.draw_value(rng, features)
        services.append(service | {"value": value, "min": least, "max": least + rng.randint(2, 5)})

    def limit(place, spare):
        taken = sum(service["min"] * _uses(service, place) for service in services) if scale else 0
        share = rng.choice([1, 1, 0.75, 0.5, 0.7])
        return {"capacity": round((taken + spare) / share), "availability": share}

    links = sorted({link for route in routes for link in pairwise(route)})
    data = {
        "model": "flow",
        "stations": [{"id": name} | limit(name, rng.randint(4, 14)) for name in "ABCD"],
        "sections": [{"from": a, "to": b} | limit((a, b), rng.randint(2, 6)) for a, b in links],
        "services": services,
        "objectives": {"by": "kind", "measure": rng.choice(["output", "output", "count"])},
    }
    if rng.random() < 0.5:
        data["objectives"] = [_objective(rng, n, rng.sample(services, rng.randint(1, 3))) for n in range(2)]
    return data


def _objective(rng, number, services):
    item = {"name": f"o{number}", "services": [service["id"] for service in services], "measure": "output"}
    return item | ({"min": demands.draw_least_output(rng, services)} if rng.random() < 0.5 else {})


class FlowCase(Case):
    def truth(self, single=False):
        items = demands.listed_objectives(self.data, single)
        points = (_values(self.data, items, numbers) for numbers in _plans(self.data))
        return Truth([demands.objective_of(item) for item in items], points)

    def admits(self, rows, point, single):
        given = {row["service"]: int(row["trains"]) for row in rows}
        numbers = [given.get(service["id"], 0) for service in self.data["services"]]
        values = _values(self.data, demands.listed_objectives(self.data, single), numbers)
        return _is_valid(self.data, numbers) and all(
            abs(a - b) < 2e-4 for a, b in zip(values, point, strict=True)
        )

    def can_meet(self, message):
        """Fewer trains break no capacity, so only a few above each minimum need be tried."""
        return any(True for _ in _plans(demands.with_named_demands(self.data, message)))


def _plans(data):
    ranges = (range(s.get("min", 0), min(s["max"], s.get("min", 0) + 6) + 1) for s in data["services"])
    return (numbers for numbers in product(*ranges) if _is_valid(data, numbers))


def _is_valid(data, numbers):
    runs, items = list(zip(data["services"], numbers, strict=True)), demands.listed_objectives(data)
    places = [((s["from"], s["to"]), s) for s in data["sections"]] + [(s["id"], s) for s in data["stations"]]
    return (
        all(service.get("min", 0) <= number <= service["max"] for service, number in runs)
        and all(sum(n * _uses(service, place) for service, n in runs) <= _room(own) for place, own in places)
        and all(
            1000 * value >= demands.thousandths(item.get("min", 0))
            for item, value in zip(items, _values(data, items, numbers), strict=True)
        )
    )


def _room(place):
    return floor(place["capacity"] * round(100 * place["availability"]) / 100)


def _uses(service, place):
    """How often a train runs over a section, or arrives at and leaves a station."""
    return sum(place == link or place in link for link in pairwise(service["route"]))


def _values(data, items, numbers):
    runs = list(zip(data["services"], numbers, strict=True))
    return tuple(
        Fraction(sum(n * demands.worth(item, service) for service, n in runs), 1000) for item in items
    )
