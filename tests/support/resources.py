"""Small random railways with tracks, throats, fleets and regular service, and their fronts by enumeration."""

import random
from functools import cache
from itertools import pairwise, product

from pareto_rail import InputError
from tests.support.brute_force import compatible, gain, journeys, undominated
from tests.support.railways import hhmm, write

KINDS = ("tracks", "throat", "fleet", "regular")


def random_resources(seed, folder, kinds):
    rng = random.Random(seed)
    while True:
        try:
            data = draw(rng, kinds)
            return write(folder, data, _existing(rng, data) if "existing" in kinds else None)
        except InputError:
            continue


def draw(rng, kinds):
    horizon = rng.randint(6, 8) if "existing" in kinds else rng.randint(9, 12)
    routes = rng.choice([["AB", "BA"], ["ABC", "CBA"], ["ABC", "CBA", "BA"], ["AB", "BA", "ABC"]])
    if "returning" in kinds:
        routes = rng.choice([["ABA"], ["ABA", "BA"], ["ABA", "BAB"], ["ABCBA"], ["ABCB", "BA"]])
    links = sorted({link for route in routes for link in pairwise(route)})
    single = rng.random() < 0.25
    services = [{"id": route, "route": list(route)} for route in routes]
    for service in services:
        if len(service["route"]) > 2 and (kind := rng.choice(["stops", "stops", "may_wait", None])):
            service[kind] = {"B": [(least := rng.randint(0, 2)), least + rng.randint(0, 1)]}
        if "regular" in kinds and rng.random() < 0.6:
            service["every"] = rng.randint(4, 7)
        if "returning" in kinds and len(service["route"]) > 2:
            service.pop("may_wait", None)
            service["stops"] = {
                name: [rng.randint(0, 1), rng.randint(1, 3)] for name in service["route"][1:-1]
            }
    stations = [{"id": name} for name in "ABC"]
    for station in stations:
        if "throat" in kinds and station["id"] == rng.choice("AAB"):
            station |= _throat(rng, station["id"], links, horizon)
        elif "tracks" in kinds and rng.random() < 0.8:
            station["tracks"] = rng.choice([1, 1, 2, {"down": 1, "up": 1}, {"down": 1, "shared": 1}])
            station["track_gap"] = rng.choice([0, 1, 2, 4])
        if "existing" in kinds and "tracks" in station:
            _vary_tracks(rng, station, horizon)
        if "fleet" in kinds and rng.random() < 0.3:
            station["turnaround"] = rng.randint(0, 3)
    data = {
        "model": "timetable",
        "horizon": [hhmm(0), hhmm(horizon)],
        "headway": 3,
        "objectives": {"by": "service"},
        "stations": stations,
        "sections": [
            {"from": a, "to": b, "run": rng.randint(1, 3), "single_track": single} for a, b in links
        ],
        "services": services,
    }
    if "fleet" in kinds:
        data["fleet"] = [_unit_type(rng, name) for name in "pq"[: rng.choice([1, 1, 2])]]
        for service in services:
            service["unit"] = rng.choice([*(each["id"] for each in data["fleet"] * 5), "none"])
    return data


def _vary_tracks(rng, station, horizon):
    """More ways to give tracks, and closures off the grid."""
    if "routes" not in station:
        by_direction = {way: rng.randint(0, 2) for way in ("down", "up", "shared")}
        station["tracks"] = rng.choice([station["tracks"], by_direction, ["1", "2"], ["1", "2", "3"]])
    if isinstance(station["tracks"], list):
        names = ["1", *(circuit for route in station.get("routes", ()) for circuit in route["circuits"])]
        closes = rng.randrange(0, horizon * 60, 10)
        span = [
            f"{hhmm(time // 60)}:{time % 60:02}" for time in (closes, closes + rng.randrange(10, 150, 10))
        ]
        station["closed"] = {rng.choice(names): [span]}


def _existing(rng, data):
    """Trains off the grid. They run on branches to W and Z, so that they take only tracks from added ones."""
    data["stations"] = [{"id": "W"}, *data["stations"], {"id": "Z"}]
    base = {}
    for name in "AB":
        data["sections"] += [
            {"from": a, "to": b, "run": 1} for end in "WZ" for a, b in (name + end, end + name)
        ]
    for number in range(rng.randint(2, 5)):
        arrival = rng.randint(-3, 21) / 3
        departure = arrival + rng.choice([0, 1, 2, 4, 8, 15]) / 3
        (origin, terminus), station = rng.sample("WZ", 2), rng.choice("ABB")
        base[f"old{number}"] = rng.choice(
            [[(origin, None, arrival - 1), (station, arrival, departure), (terminus, departure + 1, None)]]
            * 3
            + [[(origin, None, arrival - 1), (station, arrival, None)]]
            + [[(station, None, departure), (terminus, departure + 1, None)]]
        )
    return base


def _unit_type(rng, name):
    kind = {
        "id": name,
        "size": rng.randint(1, 3),
        "turnaround": rng.randint(0, 2),
        "minimise": rng.random() < 0.4,
    }
    if rng.random() < 0.5:
        kind |= {"depots": {"A": rng.randint(1, 2), "B": rng.randint(0, 1)}, "return": rng.random() < 0.5}
    return kind


def _throat(rng, name, links, horizon):
    routes = [
        {
            "from" if b == name else "to": a if b == name else b,
            "track": track,
            "circuits": rng.sample("xyz", rng.randint(1, 2)),
        }
        | {"run": rng.randint(1, 2), "setup": rng.randint(0, 1), "release": rng.randint(0, 1)}
        for (a, b), track in product(links, "12")
        if name in (a, b) and rng.random() < 0.9
    ]
    closes = rng.randint(0, horizon)
    closed = {rng.choice("1x"): [[hhmm(closes), hhmm(closes + 2)]]} if rng.random() < 0.4 else {}
    return {"tracks": ["1", "2"], "routes": routes, "sectional_release": rng.random() < 0.5, "closed": closed}


def front(railway):
    """Values are signed so that more is better; a minimised fleet comes last."""
    trains = [
        (service, journey) for service in railway.services.values() for journey in journeys(railway, service)
    ]
    trains.sort(key=lambda train: train[1][0][1])
    found = set()

    def extend(chosen, rest):
        totals = tuple(sum(gain(s, category, j[0][1]) for s, j in chosen) for category in railway.categories)
        best = (*totals, *[0] * railway.minimises_fleet)
        if _is_regular(railway, chosen) and not any(
            min(a - b for a, b in zip(f, best, strict=True)) >= 0 for f in found
        ):
            for units in _workings(railway, chosen, [], []):
                found.add(totals + (-units,) * railway.minimises_fleet)
                if not railway.minimises_fleet:
                    break
        for index, train in enumerate(rest):
            extend(
                [*chosen, train],
                [other for other in rest[index + 1 :] if compatible(railway, train[1], other[1])],
            )

    extend([], trains)
    return undominated(found)


def _is_regular(railway, trains):
    return all(
        any(
            s.id in interval.services and begin <= journey[0][1] < begin + interval.every
            for s, journey in trains
        )
        for interval in railway.longest_intervals
        for begin in range(interval.first, interval.last + 61 - interval.every, 60)
    )


def _workings(railway, trains, units, holds):
    """Yield the minimised units of every way to give the trains units, tracks and routes.

    A unit is its type, its home, where it stands, on which track, and since when.
    """
    if not trains:
        fleets = railway.fleet.items()
        if all(
            sorted(u[1] for u in units if u[0] == n) == sorted(u[2] for u in units if u[0] == n)
            for n, f in fleets
            if f.returns
        ):
            yield sum(railway.fleet[unit[0]].minimise for unit in units)
        return
    (service, journey), *later = trains
    kind, origin, departure = service.unit, service.route[0], journey[0][1]
    fleet, own = railway.fleet.get(kind), [unit for unit in units if unit[0] == kind]
    sources = [u for u in own if u[2] == origin and departure - u[4] >= railway.turnaround(kind, origin)]
    if not fleet or (
        len(own) < fleet.size
        and (not fleet.depots or sum(u[1] == origin for u in own) < fleet.depots.get(origin, 0))
    ):
        sources.append(None)
    for unit in sources:
        for track_uses in product(
            *(_track_uses(railway, service, journey, p, unit) for p in range(len(service.route)))
        ):
            taken = holds + [hold for _, each in track_uses for hold in each]
            if not any(
                a[0] == b[0] and max(a[1], b[1]) < min(a[2], b[2])
                for i, a in enumerate(taken)
                for b in taken[:i]
            ) and _existing_trains_fit(railway, taken):
                moved = [
                    (kind, unit[1] if unit else origin, service.route[-1], track_uses[-1][0], journey[-1][2])
                ] * bool(fleet)
                yield from _workings(railway, later, [u for u in units if u is not unit] + moved, taken)


def _existing_trains_fit(railway, holds):
    """Every ten seconds, as many of them find a track as would without the added trains."""
    stays = []
    for train in railway.base:
        for place, (station, arrival, departure) in enumerate(train.calls):
            platforms = railway.stations[station].platforms
            if platforms and (arrival != departure or platforms.routes):
                down = train.calls[0].station == "W" if place else train.calls[1].station == "Z"
                end = (departure or arrival) + platforms.gap
                stays.append((station, "down" if down else "up", arrival or departure, end))
    for station, time in {(station, t) for station, _, start, end in stays for t in range(start, end, 10)}:
        if held := {name for (at, name), start, end in holds if at == station and start <= time < end}:
            trains = tuple(way for at, way, start, end in stays if at == station and start <= time < end)
            tracks = frozenset(
                (track, group.direction)
                for group in railway.stations[station].platforms.groups
                for track in group.tracks
                if not any(closes <= time < opens for closes, opens in group.closed)
            )
            left = frozenset(each for each in tracks if each[0] not in held)
            if _most_placed(trains, left) < _most_placed(trains, tracks):
                return False
    return True


@cache
def _most_placed(trains, tracks):
    if not trains:
        return 0
    placed = (1 + _most_placed(trains[1:], tracks - {each}) for each in tracks if each[1] in ("", trains[0]))
    return max([_most_placed(trains[1:], tracks), *placed])


def _track_uses(railway, service, journey, place, unit):
    """Each track that the train could use at this station, with all that it would hold."""
    station, last = service.route[place], place == len(journey)
    platforms, dwell = railway.stations[station].platforms, service.dwells.get(station)
    arrival = journey[place - 1][2] if place else journey[0][1]
    departure = arrival if last else journey[place][1]
    halts = last or not place or departure > arrival or (dwell and not dwell.optional)
    if not platforms or not (halts or platforms.routes):
        return [(None, [])]
    a, b = journey[max(place - 1, 0)][0]
    turned, options = unit and not place, []
    for group in platforms.groups:
        for track in group.tracks:
            if track == unit[3] if turned else group.direction in ("", "down" if a < b else "up"):
                stay = (
                    (station, track),
                    unit[4] + platforms.gap if turned else arrival,
                    departure + platforms.gap,
                )
                sides = [(place - 1, True, arrival)] * (place > 0) + [(place + 1, False, departure)] * (
                    not last
                )
                ways = [
                    [
                        _locks(platforms, station, r, time)
                        for r in platforms.routes
                        if (r.track, r.neighbour, r.inward) == (track, service.route[other], inward)
                    ]
                    for other, inward, time in (sides if platforms.routes else ())
                ]
                closed = {track: group.closed, **platforms.closed}
                for locks in product(*ways):
                    holds = [stay, *(lock for each in locks for lock in each)]
                    if not any(
                        max(s, c) < min(e, o) for (_, name), s, e in holds for c, o in closed.get(name, ())
                    ):
                        options.append((track, holds))
    return options


def _locks(platforms, station, route, time):
    enters, count = time - route.run * route.inward, len(route.circuits)
    return [
        (
            (station, circuit),
            enters - route.setup,
            enters + route.run * (n if platforms.sectional else count) / count + route.release,
        )
        for n, circuit in enumerate(route.circuits, 1)
    ]
