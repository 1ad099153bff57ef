"""Seeded random small railways, as scenario files. Times are whole minutes from 06:00."""

import json
import random
from itertools import pairwise

from pareto_rail import InputError, load_scenario

START = 360


def hhmm(minute):
    return f"{(START + minute) // 60:02}:{(START + minute) % 60:02}"


def write(folder, data, base=None):
    """JSON is YAML too. `base` maps each existing train to its calls, in minutes."""
    if base:
        rows = ["train,service,station,arrival,departure"]
        for train, calls in base.items():
            for station, *times in calls:
                cells = ["" if t is None else f"{hhmm(int(t // 1))}:{round(t % 1 * 60):02}" for t in times]
                rows.append(",".join([train, "existing", station, *cells]))
        (folder / "base.csv").write_text("\n".join(rows))
        data = {**data, "base": "base.csv"}
    (folder / "scenario.yaml").write_text(json.dumps(data, indent=1))
    return load_scenario(folder)


def line(stations="ABC", run=5, horizon=30, headway=3, both_ways=False, **section):
    """A plain line, for a test to add services to."""
    links = list(pairwise(stations)) + (list(pairwise(stations[::-1])) if both_ways else [])
    return {
        "model": "timetable",
        "horizon": [hhmm(0), hhmm(horizon)],
        "headway": headway,
        "objectives": {"by": "service"},
        "stations": [{"id": name, "km": 10 * place} for place, name in enumerate(stations)],
        "sections": [{"from": a, "to": b, "run": run, **section} for a, b in links],
    }


def random_railway(seed, folder, with_base=False, shift=0):
    """The first valid scenario drawn from the seed."""
    rng = random.Random(seed)
    while True:
        try:
            return write(folder, *_draw(rng, with_base, shift))
        except InputError:
            continue


def _draw(rng, with_base, shift):
    horizon = rng.randint(13, 20)
    routes = rng.choice([["AB", "BA"], ["ABC", "ABC", "AB", "BC"], ["ABC", "CBA"], ["ABC", "ABD", "DBC"]])
    routes = rng.choice([routes, routes, ["ABCD", "ABCD", "BCD"], ["ABC", "CBA", "ABA"], ["ABCD", "ABD"]])
    services = [_service(rng, number, rng.choice(routes), horizon) for number in range(rng.randint(2, 4))]
    links = sorted({link for service in services for link in pairwise(service["route"])})
    single = {frozenset(link) for link in links if rng.random() < 0.5}
    sections = []
    for origin, destination in links:
        fast = rng.randint(1, 3)
        section = {
            "from": origin,
            "to": destination,
            "run": {"fast": fast, "slow": fast + rng.choice([0, 1, 2, 6])},
        }
        section |= {"start": rng.choice([0, 0, 1]), "stop": rng.choice([0, 0, 1])}
        section |= {"single_track": frozenset((origin, destination)) in single}
        if rng.random() < 0.2:
            section["headway"] = rng.randint(2, 4)
        if rng.random() < 0.1:
            closes = rng.randint(0, horizon)
            section["closed"] = [[hhmm(closes), hhmm(closes + rng.randint(1, 3))]]
        sections.append(section)

    data = {
        "model": "timetable",
        "horizon": [hhmm(0), hhmm(horizon)],
        "headway": rng.randint(2, 3),
        "clearance": rng.randint(0, 2),
        "stations": [{"id": name} for name in "ABCD"],
        "sections": sections,
        "services": services,
        **_objectives(rng, horizon),
    }
    if shift:
        data["base_shift"] = shift
    base = {f"old{n}": _existing(rng, rng.choice(services)["route"]) for n in range(rng.randint(1, 3))}
    return data, base if with_base else None


def _service(rng, number, route, horizon):
    service = {"id": f"s{number}", "route": list(route), "class": rng.choice(["fast", "fast", "slow"])}
    service |= {"tags": {"kind": "xyz"[number % rng.randint(2, 3)]}, "value": rng.choice([1, 1, 2, 1.5])}
    for station in route[1:-1]:
        least = rng.randint(0, 2)
        if kind := rng.choice(["stops", "may_wait", None]):
            service.setdefault(kind, {})[station] = [least, least + rng.choice([0, 1, 4, 5])]
    if rng.random() < 0.25:
        first = rng.randint(0, horizon // 3)
        service["window"] = [hhmm(first), hhmm(first + rng.randint(0, horizon // 2))]
    if rng.random() < 0.2:
        service["min"] = rng.randint(1, 2)
    if rng.random() < 0.2:
        service["max"] = rng.randint(1, 3)
    return service


def _objectives(rng, horizon):
    cut = rng.randint(2, horizon // 2)
    periods = {"early": [hhmm(0), hhmm(cut)], "late": [hhmm(cut), hhmm(horizon)]}
    overlapping = [
        {"name": "worth", "measure": "output", "services": ["s0", "s1"]},
        {"name": "first", "services": ["s0"], "min": rng.randint(0, 2)},
        {"name": "soon", "period": "early"},
    ]
    return rng.choice(
        [
            {"objectives": {"by": "kind"}},
            {"objectives": {"by": "kind"}},
            {"objectives": {"by": "service"}},
            {"objectives": {"by": "kind", "measure": "output"}},
            {"objectives": {"by": "period"}, "periods": periods},
            {"objectives": overlapping, "periods": periods},
        ]
    )


def _existing(rng, route):
    """Off the grid, maybe before the horizon, and with no regard for the other existing trains."""
    time, calls = rng.randint(-4, 24) / 2, []
    for place, station in enumerate(route):
        arrival, time = time, time + rng.choice([0, 0, 1.5])
        calls.append((station, arrival if place else None, time if place < len(route) - 1 else None))
        time += rng.randint(2, 6) / 2
    return calls
