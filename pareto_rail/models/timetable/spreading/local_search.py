"""Change a few trains at a time: move one, exchange two, or give a slot to another service."""

import time
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from operator import sub
from random import Random

from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.spreading import tuning
from pareto_rail.models.timetable.spreading.draft import Change, Draft
from pareto_rail.models.timetable.spreading.ordering import substitutions
from pareto_rail.models.timetable.spreading.stretching import nearest


def descend(draft: Draft, deadline: float) -> None:
    """A few passes that take every gain: trains move into free time, and long intervals are cut."""

    def first_gain(changes: Iterable[Change]) -> bool:
        if draft.track_tests > tuning.QUICK_TRACK_TESTS or time.monotonic() > deadline:
            return False
        return any(map(draft.attempt, changes))

    for _ in range(tuning.QUICK_PASSES):
        gains = [first_gain(_moves(draft, number)) for number in _with_room(draft)]
        gains += [
            first_gain(_into_longest_interval(draft, name)) for name in sorted(draft.with_long_intervals())
        ]
        if not (any(gains) and draft.with_long_intervals()):
            return


def _with_room(draft: Draft) -> list[int]:
    """The trains that wait, and those of the services of which one more would fit on the line."""
    setting, running = draft.setting, {path.service for path in draft.paths}
    roomy = {name for name in running if draft.line.free(setting.direct[name])}
    return [
        n for n, path in enumerate(draft.paths) if path.service in roomy or setting.shapes.of(path).waiting
    ]


def _moves(draft: Draft, number: int) -> Iterator[Change]:
    """The train into the longest interval of its service, or midway between its neighbours."""
    setting, path = draft.setting, draft.paths[number]
    direct = path._replace(dwells=setting.direct[path.service].dwells, track_uses=())
    for shape in (path,) if path.dwells == direct.dwells else (direct, path):
        draft.line.toggle(path)
        free = draft.line.free(shape) & setting.segment(path)
        draft.line.toggle(path)
        if not free or (shape is path and free == 1 << path.departure):
            continue
        wishes = []
        for stream in (setting.streams.of_service[path.service], setting.streams.trunk[path.service]):
            times, offset = draft.times[stream], stream.offsets[path.service]
            place = min(max(bisect_left(times, path.departure + offset), 1), len(times) - 2)
            wishes += [
                sum(_longest(times)) // 2 - offset,
                (times[place - 1] + times[place + 1]) // 2 - offset,
            ]
        for departure in dict.fromkeys(nearest(free, wish) for wish in wishes):
            if (moved := shape._replace(departure=departure)) != path:
                yield {number: moved}


def _longest(times: list[int]) -> tuple[int, int]:
    """The ends of the longest interval."""
    intervals = list(map(sub, times[1:], times))
    place = intervals.index(max(intervals))
    return times[place], times[place + 1]


def _into_longest_interval(draft: Draft, service: str) -> Iterator[Change]:
    """A nearby train of the service takes the middle slot of its longest interval. Those between move up."""
    setting, paths = draft.setting, draft.paths
    stream = setting.streams.of_service[service]
    first, last = (end - stream.offsets[service] for end in _longest(draft.times[stream]))
    slots = sorted(
        (path.departure + lead, number)
        for number, path in enumerate(paths)
        if (lead := setting.leads[path.service][service]) is not None
        and setting.suit_one_trainset(path.service, service)
    )
    if not (inside := [place for place, (step, _) in enumerate(slots) if first < step < last]):
        return
    numbers = [number for _, number in slots]
    own = [place for place, number in enumerate(numbers) if paths[number].service == service]
    earlier, later = (
        [place for place in own if place < inside[0]],
        [place for place in own if place > inside[-1]],
    )
    for source in (*earlier[::-1][: tuning.SWAP_REACH], *later[: tuning.SWAP_REACH]):
        if source < inside[0]:
            stretch = numbers[source : inside[(len(inside) - 1) // 2] + 1]
        else:
            stretch = numbers[inside[len(inside) // 2] : source + 1][::-1]
        services = [*(paths[number].service for number in stretch[1:]), service]
        yield {
            number: setting.in_slot(name, paths[number])
            for number, name in zip(stretch, services, strict=True)
            if name != paths[number].service
        }
        yield _exchange(draft, stretch[0], stretch[-1])


def _exchange(draft: Draft, number: int, other: int) -> Change:
    """Two trains in each other's slots. Nothing if they are of one service, or their trainsets cannot."""
    setting, first, second = draft.setting, draft.paths[number], draft.paths[other]
    if first.service == second.service or not setting.suit_one_trainset(first.service, second.service):
        return {}
    return {number: setting.in_slot(second.service, first), other: setting.in_slot(first.service, second)}


class RandomChanges:
    """Draws changes for threshold accepting (Dueck and Scheuer 1990)."""

    def __init__(self, draft: Draft, random: Random) -> None:
        self._draft, self._setting, self._random = draft, draft.setting, random
        self._kinds = [
            self._shift,
            self._shift,
            self._relocate,
            self._exchange,
            self._exchange,
            self._substitute,
        ]
        if draft.waiting:
            self._kinds.append(self._reroute)

    def draw(self) -> Change:
        """It may be empty."""
        return self._random.choice(self._kinds)(self._random.randrange(len(self._draft.paths)))

    def _shift(self, number: int) -> Change:
        """By a step or a few, with the trains that it runs into."""
        draft, random = self._draft, self._random
        steps = random.choice((-1, 1)) * (1 + int(random.expovariate(1 / tuning.MEAN_SHIFT)))
        change, pending = {}, [number]
        while pending:
            if (number := pending.pop()) not in change:
                path = draft.paths[number]
                change[number] = path._replace(departure=path.departure + steps)
                if len(change) > tuning.MOST_PUSHED or change[number].departure < 0:
                    return {}
                pending += self._in_the_way(change[number])
        return change

    def _in_the_way(self, path: Path) -> list[int]:
        shapes = self._setting.shapes
        shape, paths = shapes.of(path), self._draft.paths
        met = {
            (other.path.service, departure)
            for other, steps in self._draft.line.departures.items()
            for departure in bits.each(steps & (shape[other] << path.departure >> shapes.origin))
        }
        return [number for number, other in enumerate(paths) if (other.service, other.departure) in met]

    def _relocate(self, number: int) -> Change:
        path = self._draft.paths[number]
        if self._random.random() < 0.5:
            path = path._replace(dwells=self._setting.direct[path.service].dwells)
        return self._fitted({number: path._replace(departure=self._anywhere())})

    def _exchange(self, number: int) -> Change:
        """With a train nearby or anywhere. If their speeds differ, each takes the nearest free time."""
        paths, random = self._draft.paths, self._random
        own, leads = paths[number], self._setting.leads
        others = [
            (abs(path.departure + lead - own.departure), other)
            for other, path in enumerate(paths)
            if path.service != own.service and (lead := leads[path.service][own.service]) is not None
        ]
        if random.random() < tuning.NEARBY_RATE:
            others = sorted(others)[: 2 * tuning.SWAP_REACH]
        return self._fitted(_exchange(self._draft, number, random.choice(others)[1])) if others else {}

    def _substitute(self, number: int) -> Change:
        paths, random, change = self._draft.paths, self._random, {}
        setting, running = self._setting, {path.service for path in paths}

        def suits(old: str, new: str) -> bool:
            """No planner would add one odd train of another speed to a line, just because it fits."""
            return new in running or setting.leads[old][new] is None or setting.streams.at_one_speed(old, new)

        if options := list(substitutions(setting, paths[number].service, suits)):
            for old, new in random.choice(options).items():
                other = random.choice([n for n, path in enumerate(paths) if path.service == old])
                change[other] = self._setting.in_slot(new, paths[other])
        return self._fitted(change)

    def _reroute(self, number: int) -> Change:
        """A train that waits, at another time and with whatever waits it needs there."""
        setting, paths = self._setting, self._draft.paths
        if not setting.shapes.of(paths[number]).waiting:
            return {}
        path = setting.line_path(
            paths[:number] + paths[number + 1 :], paths[number].service, self._anywhere()
        )
        return {number: path._replace(unit=paths[number].unit)} if path else {}

    def _anywhere(self) -> int:
        return self._random.randrange(self._setting.network.horizon + 1)

    def _fitted(self, change: Change) -> Change:
        """Each train at the free time nearest to that in the change. Nothing if one has none."""
        line, fitted = self._draft.line, {}
        toggled = [self._draft.paths[number] for number in change]
        for path in toggled:
            line.toggle(path)
        for number, path in change.items():
            if not line.fits(path):
                if not (free := line.free(path)):
                    break
                path = path._replace(departure=nearest(free, path.departure))
            fitted[number] = path
            line.toggle(path)
            toggled.append(path)
        for path in toggled:
            line.toggle(path)
        return fitted if len(fitted) == len(change) else {}


def threshold_accepting(start: Draft, threshold: float, random: Random, deadline: float) -> Draft:
    """The best draft met in a round of random changes, in which the tolerance falls from `threshold` to 0."""
    draft, best, best_rank = Draft(start.setting, start.paths), start.paths, start.rank
    changes, tries, began = RandomChanges(draft, random), tuning.TRIES_PER_TRAIN * len(best), time.monotonic()
    for tried in range(tries):
        if (now := time.monotonic()) >= deadline:
            break
        left = 1 - max(tried / tries, (now - began) / (deadline - began))
        if (
            (change := changes.draw())
            and draft.attempt(change, threshold * left**2)
            and draft.rank < best_rank
        ):
            best, best_rank = draft.paths, draft.rank
    return Draft(start.setting, best)
