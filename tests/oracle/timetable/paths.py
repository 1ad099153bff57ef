"""Rules 1 to 3, and closures: every way in which one train can run by itself."""

from itertools import product

from tests.oracle.timetable.railway import Call, Train, seconds

PASS = None


def running_time(railway, service, link, from_rest, to_rest):
    """Rule 1."""

    def part(key):
        minutes = railway.sections[link].get(key, 0)
        return railway.up(minutes[service["class"]] if isinstance(minutes, dict) else minutes)

    return part("run") + (part("start") if from_rest else 0) + (part("stop") if to_rest else 0)


def dwells(railway, service, station):
    """Rule 2."""

    def on_grid(least, most):
        return range(railway.up(least), max(railway.up(least), railway.down(most)) + 1, railway.step)

    if stop := service.get("stops", {}).get(station):
        return list(on_grid(*stop))
    if (wait := service.get("may_wait", {}).get(station)) and wait[1]:
        return [PASS, *sorted({max(dwell, railway.step) for dwell in on_grid(*wait)})]
    return [PASS]


def departures(railway, service, journey):
    """Rule 3, for a journey that takes so long."""
    if railway.cycle:
        first, last = railway.span(service["window"]) if "window" in service else (0, railway.cycle)
        times = range(0, railway.cycle, railway.step)
        return [time for time in times if railway.times_within(time, first, last + 1)]
    first, last = map(seconds, service.get("window", railway.data["horizon"]))
    first, last = max(railway.next_step(first), railway.start), min(last, railway.end - journey)
    return range(first, last + 1, railway.step)


def closures_met(railway, train):
    """The sections that the train is inside while they are closed."""
    return {
        link
        for link, entry, leave, *_ in train.passages
        for way in ([link, link.reverse] if link in railway.single_track else [link])
        for closes, opens in map(railway.span, railway.sections.get(way, {}).get("closed", ()))
        if railway.shifts(closes - leave + 1, opens - entry - 1)
    }


def patterns(railway, service):
    """A train that leaves at time 0, for each choice of dwells."""
    route, links = service["route"], railway.links(service)
    for chosen in product(*(dwells(railway, service, station) for station in route[1:-1])):
        calls = [Call(route[0], None, 0, True)]
        for link, dwell in zip(links, [*chosen, 0], strict=True):
            before, halts = calls[-1], dwell is not PASS
            arrival = before.departure + running_time(railway, service, link, before.halts, halts)
            calls.append(Call(link.destination, arrival, arrival + (dwell or 0), halts))
        calls[-1] = calls[-1]._replace(departure=None)
        yield Train(service["id"], tuple(calls), links, service.get("class", ""))


def paths(railway):
    for service in railway.services.values():
        for pattern in patterns(railway, service):
            trains = map(pattern.moved, departures(railway, service, pattern.calls[-1].arrival))
            yield from (train for train in trains if not closures_met(railway, train))
