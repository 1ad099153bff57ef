"""The front of a small railway by listing every set of trains. It uses none of the product's rule code."""

from functools import cache
from itertools import combinations, product

from pareto_rail.railway.timetable import Link


def undominated(points):
    points = set(points)
    return {
        p
        for p in points
        if not any(q != p and all(a >= b for a, b in zip(q, p, strict=True)) for q in points)
    }


def journeys(railway, service):
    """Every way to run one train, as (section, entry, exit) triples."""
    options = []
    for station in service.route[1:-1]:
        dwell = service.dwells.get(station)
        halts = list(range(dwell.shortest, dwell.longest + 1, railway.step)) if dwell else []
        options.append(halts + [None] * (dwell is None or dwell.optional))
    first, last = service.window or (railway.start, railway.end)
    for departure, dwells in product(range(railway.start, railway.end, railway.step), product(*options)):
        stands, time, journey = [0, *dwells, 0], departure, []
        for place, timing in enumerate(service.timings):
            run = (
                timing.run
                + timing.start * (stands[place] is not None)
                + timing.stop * (stands[place + 1] is not None)
            )
            journey.append((service.route[place : place + 2], time, time + run))
            time += run + (stands[place + 1] or 0)
        if first <= departure <= last and time <= railway.end and not shut(railway, journey):
            yield journey


def shut(railway, journey):
    return {
        link
        for link, a, b in journey
        for closes, opens in railway.sections[Link(*link)].closed
        if a < opens and b > closes
    }


def compatible(railway, one, other):
    for (link, a, b), (other_link, c, d) in product(one, other):
        section = railway.sections[Link(*link)]
        if link == other_link and min(c - a, d - b) < section.headway and min(a - c, b - d) < section.headway:
            return False
        if link == other_link[::-1] and section.single_track and max(c - b, a - d) < railway.clearance:
            return False
    return True


def plans(railway, fixed):
    """Every multiset of trains that can run, each as its service and what it adds to each category."""
    trains = []
    for name, service in railway.services.items():
        for journey in journeys(railway, service):
            if all(compatible(railway, journey, other) for other in fixed):
                gains = tuple(gain(service, category, journey[0][1]) for category in railway.categories)
                trains.append((journey, (name, gains)))
    trains.sort(key=lambda train: train[0][0][1])
    fits = [
        sum(compatible(railway, a[0], b[0]) << j for j, b in enumerate(trains) if j > i)
        for i, a in enumerate(trains)
    ]

    @cache
    def extend(candidates):
        if not candidates:
            return frozenset([()])
        first = (candidates & -candidates).bit_length() - 1
        with_it = {tuple(sorted((*rest, trains[first][1]))) for rest in extend(candidates & fits[first])}
        return extend(candidates & (candidates - 1)) | with_it

    return extend((1 << len(trains)) - 1)


def gain(service, category, departure):
    begin, end = category.period or (departure, departure + 1)
    return (service.value if category.by_value else 1) * (
        service.id in category.services and begin <= departure < end
    )


def reachable(railway):
    """Every vector of objective values; with a shift, its total in minutes comes last, negated."""
    base = [[(link.ends, a, b) for link, a, b in train.passages()] for train in railway.base]
    found = set()
    for moves in product(range(-railway.shift, railway.shift + 1, railway.step), repeat=len(base)):
        moved = [
            [(link, a + move, b + move) for link, a, b in train]
            for train, move in zip(base, moves, strict=True)
        ]
        pairs = combinations(zip(moved, moves, strict=True), 2)
        if any(m != n and not compatible(railway, one, other) for (one, m), (other, n) in pairs):
            continue
        if any(shut(railway, now) - shut(railway, was) for now, was in zip(moved, base, strict=True)):
            continue
        for plan in plans(railway, moved):
            totals = tuple(sum(gains[k] for _, gains in plan) for k in range(len(railway.categories)))
            counts = {name: sum(own == name for own, _ in plan) for name in railway.services}
            if all(t >= c.minimum for t, c in zip(totals, railway.categories, strict=True)) and all(
                s.minimum <= counts[name] <= (counts[name] if s.maximum is None else s.maximum)
                for name, s in railway.services.items()
            ):
                found.add(totals + (-sum(map(abs, moves)) / 60,) * bool(railway.shift))
    return found


def front(railway):
    return undominated(reachable(railway))
