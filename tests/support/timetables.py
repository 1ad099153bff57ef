"""Railways read without a solver, and timetables for them made by hand or at random. Times are minutes."""

import json
import random
from dataclasses import replace
from itertools import pairwise

from pareto_rail.railway.checker import check_timetable
from pareto_rail.railway.timetable import Call, TrackUse, Train, clock
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.railway.reading import read_railway


def plain_line(stations="ABC", run=5, both_ways=False, at=None, **section):
    """Two hours from midnight with a headway of 3. `at` has further keys of some stations."""
    links = list(pairwise(stations)) + (list(pairwise(stations[::-1])) if both_ways else [])
    return {
        "model": "timetable",
        "horizon": ["00:00", "02:00"],
        "headway": 3,
        "objectives": {"by": "service"},
        "stations": [{"id": name, **(at or {}).get(name, {})} for name in stations],
        "sections": [{"from": a, "to": b, "run": run, **section} for a, b in links],
    }


def service(name, route="ABC", **keys):
    return {"id": name, "class": name, "route": list(route), **keys}


def save(folder, data, *services, existing=(), **changes):
    """Write the scenario, and return its path. `cycle` replaces the horizon."""
    data = {**data, "services": list(services), **changes}
    if "cycle" in data:
        del data["horizon"]
    if existing:
        rows = ["train,service,station,arrival,departure"]
        for each in existing:
            for station, *times in each.calls:
                cells = ("" if time is None else clock(time) for time in times)
                rows.append(",".join([each.id, each.service, station, *cells]))
        (folder / "base.csv").write_text("\n".join(rows))
        data["base"] = "base.csv"
    (folder / "scenario.yaml").write_text(json.dumps(data))
    return folder / "scenario.yaml"


def railway_of(folder, data, *services, **changes):
    return read_railway(read_document(save(folder, data, *services, **changes)), timed=True)


def train(name, service, route, *minutes, tracks=None, **fields):
    """`tracks` maps a station to the fields of its `TrackUse`."""
    times = [None, *(round(60 * minute) for minute in minutes), None]
    uses = tuple(TrackUse(*tracks.get(station, ())) for station in route) if tracks else ()
    return Train(name, service, tuple(map(Call, route, times[::2], times[1::2])), uses, **fields)


def random_line(rng, folder, cycle=False, routes=("ABCD", "ABCD", "DCBA", "BCD"), tracks=True):
    """Four stations with a mixture of headway rules, single track, loops, tracks and buffer."""
    kinds = [{}, {}, {"loop": False, "track_gap": rng.choice([0, 2])}]
    if tracks:
        kinds.append({"tracks": rng.choice([1, 2]), "track_gap": 2, "through_track": rng.random() < 0.6})
    names = [f"s{number}" for number in range(len(routes))]
    data = plain_line("ABCD", both_ways=True, at={name: rng.choice(kinds) for name in "BC"}, start=1)
    single = {frozenset(ends) for ends in pairwise("ABCD") if rng.random() < 0.4}
    for section in data["sections"]:
        section["run"] = {name: rng.randint(2, 6) for name in names}
        section["single_track"] = frozenset((section["from"], section["to"])) in single
    services = []
    for name, route in zip(names, routes, strict=True):
        halts = {station: rng.choice(["stops", "may_wait", None]) for station in route[1:-1]}
        dwells = {key: {s: [1, 6] for s in halts if halts[s] == key} for key in ("stops", "may_wait")}
        services.append(service(name, route, **dwells))
    rules = [
        {"leader": "s0", "follower": "s0", "minutes": 9},
        {"moves": ["halt", "pass"], "minutes": 4},
        {"leader": "s1", "at": "exit", "minutes": 1},
    ]
    settings = {"headway": 2, "clearance": rng.choice([0, 1]), "buffer": rng.choice([0, 0, 1])}
    settings |= {"cycle": 40} if cycle else {"horizon": ["00:00", "01:00"]}
    return railway_of(folder, data, *services, headways=rng.sample(rules, rng.randint(0, 3)), **settings)


def journey(railway, name, departure, dwells, tracks=None, train_id="new"):
    """A train of a service. `dwells` has the seconds that it stands at each station where it halts."""
    route, time, calls = railway.services[name].route, departure, []
    halts = [True, *(station in dwells for station in route[1:-1]), True]
    arrival = None
    for place, timing in enumerate(railway.services[name].timings):
        calls.append(Call(route[place], arrival, time))
        arrival = time + timing.run + (timing.start if halts[place] else 0)
        arrival += timing.stop if halts[place + 1] else 0
        time = arrival + dwells.get(route[place + 1], 0)
    uses = tuple(TrackUse((tracks or {}).get(station, "")) for station in route)
    return Train(train_id, name, (*calls, Call(route[-1], arrival, None)), uses)


def random_timetable(rng: random.Random, railway, tries=40):
    """Random trains, each kept if the checker accepts it."""
    trains = []
    for number in range(tries):
        own = rng.choice(list(railway.services.values()))
        halts = [name for name, dwell in own.dwells.items() if not dwell.optional or rng.random() < 0.5]
        tracks = {
            name: rng.choice(station.platforms.groups[0].tracks)
            for name, station in railway.stations.items()
            if station.platforms
            and (name in (*halts, own.route[0], own.route[-1]) or not station.platforms.through_track)
        }
        dwells = {name: 60 * rng.randint(1, 6) for name in halts}
        new = journey(railway, own.id, rng.randrange(0, railway.end, 60), dwells, tracks)
        if not check_timetable(railway, [*trains, new]):
            trains.append(replace(new, id=f"t{number}"))
    return trains
