"""The order model: just enough trains to reach a corner, each with its own times, and an order for each pair.

It settles what the time-indexed LP leaves open: single track, fast with slow trains, tight mixes of stops.
Dropping a train never breaks rules 1 to 6, so only plans with no train to spare need be considered. It can
break the rules on units and on regular service. The model leaves those out, with throats, the choice between
groups of tracks, and the tracks that closures and existing trains take: it is then a relaxation, which
refutes corners and gives no plans.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations, pairwise, product
from math import ceil

from pareto_rail.front.digits import require_at_least
from pareto_rail.front.logic import Flag, Logic, Term
from pareto_rail.front.problem import Scores
from pareto_rail.models.tallies import Tally
from pareto_rail.models.timetable import bits
from pareto_rail.models.timetable.courses import Course, Path
from pareto_rail.models.timetable.grid import Grid
from pareto_rail.models.timetable.slots import Crossing, Moment, Slot
from pareto_rail.railway.network import Link

MOST_PAIRS = 40_000
"""The model grows with the square of the trains on each section; past this it no longer pays."""
Reader = Callable[[], list[Path] | None]


def state_order_model(grid: Grid, by_category: bool, logic: Logic, corner: Scores) -> Reader | None:
    """State that some plan reaches the corner."""
    model = _state(grid, by_category, logic, corner)
    return model.paths if model else None


def state_least_waiting(grid: Grid, logic: Logic, corner: Scores, most: int) -> tuple[Term, Reader] | None:
    """State also that its trains wait at most so long in all, and return that time."""
    if not (_is_exact(grid) and (model := _state(grid, True, logic, corner))):
        return None
    waiting = sum(slot.waiting(most) for slot in model.ranks)
    logic.require(most - waiting)
    return waiting, model.paths


def _state(grid: Grid, by_category: bool, logic: Logic, corner: Scores) -> "_OrderModel | None":
    """Trains that start on one section form a queue, in order of departure.

    One queue for all suits a full line, where a train's rank nearly fixes its time. A queue for each category
    suits trains that differ much, as each train's kind is then known.
    """
    needs = [replace(tally, minimum=ceil(low)) for tally, low in zip(grid.objectives, corner, strict=False)]
    needs = [need for need in (*needs, *grid.demands) if need.minimum > 0]
    groups = _groups(grid, needs, by_category)
    sizes = [_queue_size(grid, group, groups, needs) for group in groups]
    users: dict[Link, int] = defaultdict(int)
    for group, (_, most) in zip(groups, sizes, strict=True):
        for link in {link for course in group for link in course.service.links}:
            users[link] += most
    if sum(count * count for count in users.values()) > 2 * MOST_PAIRS:
        return None

    model = _OrderModel(logic, grid)
    for group, (fewest, most) in zip(groups, sizes, strict=True):
        model.add_queue(group, fewest, most)
    model.meet_needs(needs)
    model.keep_maximums()
    model.keep_headways()
    model.keep_single_track()
    model.keep_to_tracks()
    return model


def _is_exact(grid: Grid) -> bool:
    plain = all(
        not visit or (not visit.passing and len(visit.inward) <= 1 and len(visit.outward) <= 1)
        for visits in grid.stations.visits.values()
        for visit in visits
    )
    return plain and not (grid.fleet or grid.cadences or any(any(pool.taken) for pool in grid.stations.pools))


def _groups(grid: Grid, needs: Sequence[Tally], by_category: bool) -> list[list[Course]]:
    wanted = [name for name in grid.courses if any(name in need.weights for need in needs)]
    groups = defaultdict(list)
    for link, courses in grid.by_first_section(wanted).items():
        for course in courses:
            category = tuple(course.service.id in tally.weights for tally in grid.objectives)
            groups[link, by_category and category].append(course)
    return list(groups.values())


def _queue_size(
    grid: Grid, group: list[Course], groups: list[list[Course]], needs: Sequence[Tally]
) -> tuple[int, int]:
    """The fewest and the most trains of a queue in a plan with none to spare."""
    names = {course.service.id for course in group}
    others = {course.service.id for each in groups for course in each} - names
    most, own = 0, []
    for need in needs:
        if weights := [need.weights[name] for name in names & need.weights.keys()]:
            most += ceil(need.minimum / min(weights))
            elsewhere = grid.ceiling(
                replace(need, weights={n: w for n, w in need.weights.items() if n in others})
            )
            own.append((ceil((need.minimum - elsewhere) / max(weights)), need))

    # Needs that no train can serve together add up.
    fewest, counted = 0, list[Tally]()
    for trains, need in sorted(own, key=lambda entry: -entry[0]):
        if trains > 0 and not any(_overlap(grid, need, other, names) for other in counted):
            fewest += trains
            counted.append(need)
    return fewest, min(most, grid.ceiling(Tally("", dict.fromkeys(names, 1))))


def _overlap(grid: Grid, one: Tally, other: Tally, services: set[str]) -> bool:
    shared_steps = bits.span(*grid.period(one)) & bits.span(*grid.period(other))
    return bool(shared_steps and services & one.weights.keys() & other.weights.keys())


class _OrderModel:
    def __init__(self, logic: Logic, grid: Grid) -> None:
        self.logic, self.grid = logic, grid
        self.ranks: dict[Slot, tuple[int, int]] = {}
        """Each slot's queue, and the least time by which it follows the head of that queue."""
        self.crossings: dict[Link, list[Crossing]] = defaultdict(list)
        self._orders: dict[tuple[Crossing, Crossing], Flag] = {}

    def paths(self) -> list[Path] | None:
        return [path for slot in self.ranks if (path := slot.path())] if _is_exact(self.grid) else None

    def add_queue(self, courses: list[Course], fewest: int, most: int) -> None:
        self.logic.require(most - fewest)
        if fewest > most:
            return
        headway = self.grid.headway(courses[0].service.links[0])
        first = min(bits.earliest(course.departures) for course in courses)
        last = max(bits.latest(course.departures) for course in courses)
        queue, number = [], len(self.ranks)
        for rank in range(most):
            window = first + rank * headway, last - max(0, fewest - 1 - rank) * headway
            queue.append(slot := Slot(self.logic, self.grid, courses, window, certain=rank < fewest))
            self.ranks[slot] = number, rank * headway
            for crossing in slot.crossings:
                self.crossings[crossing.link].append(crossing)
        for ahead, behind in pairwise(queue):
            self.logic.require(ahead.runs - behind.runs)
            self.logic.require(behind.departure.time - ahead.departure.time - headway, behind.runs)

    def meet_needs(self, needs: Sequence[Tally]) -> None:
        for need in needs:
            gains = [gain for slot in self.ranks for gain in self._gains(slot, need)]
            require_at_least(self.logic, gains, need.minimum, reach=len(self.ranks))

    def keep_maximums(self) -> None:
        for name, course in self.grid.courses.items():
            if course.service.maximum is not None:
                self.logic.require(course.service.maximum - sum(s.serves.get(name, 0) for s in self.ranks))

    def keep_headways(self) -> None:
        """Rule 4."""
        for link, crossings in self.crossings.items():
            headway = self.grid.headway(link)
            for one, other in combinations(crossings, 2):
                if one.slot is other.slot:
                    continue
                leads, both = self._leads(one, other), (one.used, other.used)
                for ahead, behind, flag in ((one, other, leads), (other, one, self.logic.negate(leads))):
                    for first, second in ((ahead.entry, behind.entry), (ahead.exit, behind.exit)):
                        if self._least_gap(ahead, first, behind, second) < headway:
                            self.logic.require(second.time - first.time - headway, flag, *both)
            self.logic.apart([(crossing.entry.time, crossing.used) for crossing in crossings], headway)
            self.logic.apart([(crossing.exit.time, crossing.used) for crossing in crossings], headway)

    def keep_single_track(self) -> None:
        """Rule 5."""
        for link, crossings in self.crossings.items():
            if link[0] > link[1] or not self.grid.railway.sections[link].single_track:
                continue
            for down, up in product(crossings, self.crossings.get((link[1], link[0]), ())):
                if down.slot is up.slot:
                    continue
                leads = self.logic.flag()
                for ahead, behind, flag in ((down, up, leads), (up, down, self.logic.negate(leads))):
                    clear = behind.entry.time - ahead.exit.time - self.grid.clearance
                    self.logic.require(clear, flag, down.used, up.used)

    def keep_to_tracks(self) -> None:
        """Rule 6: as each train arrives, fewer others than there are tracks have come and not yet gone."""
        logic, stays = self.logic, defaultdict(list)
        for slot in self.ranks:
            for groups, stay in slot.stays():
                if not groups:
                    logic.require(-1, stay[0])
                elif len(groups) == 1:
                    stays[min(groups)].append(stay)
        for number, own in stays.items():
            group = self.grid.stations.groups[number]
            for index, (halts, arrival, departure) in enumerate(own if len(own) > len(group.tracks) else ()):
                holds, present = logic.flag(), []
                logic.require(arrival.time - departure.time - group.gap, halts, logic.negate(holds))
                for other_halts, came, left in own[:index] + own[index + 1 :]:
                    if came.earliest <= arrival.latest and left.latest + group.gap > arrival.earliest:
                        later, gone = logic.flag(), logic.flag()
                        present.append(logic.flag())
                        logic.require(came.time - arrival.time - 1, later)
                        logic.require(arrival.time - left.time - group.gap, gone)
                        logic.require(later + gone + present[-1] - 1, other_halts)
                logic.require(len(group.tracks) - 1 - sum(present), holds)

    def _gains(self, slot: Slot, need: Tally) -> list[tuple[int, Term]]:
        """Each amount that the train can add to the need, and whether it does."""
        flags = defaultdict(list)
        for name, serves in slot.serves.items():
            if name in need.weights:
                flags[need.weights[name]].append(serves)
        if need.period is None:
            return [(weight, sum(serves)) for weight, serves in flags.items()]
        gains = []
        for weight, serves in flags.items():
            counts = self.logic.flag()
            self.logic.require(sum(serves) - counts)
            self.logic.within(slot.departure.time, [self.grid.period(need)], counts)
            gains.append((weight, counts))
        return gains

    def _least_gap(self, ahead: Crossing, first: Moment, behind: Crossing, second: Moment) -> int:
        """The least that `second - first` can be, by the trains' bounds and ranks alone."""
        gap = second.earliest - first.latest
        (queue, lag), (other_queue, other_lag) = self.ranks[ahead.slot], self.ranks[behind.slot]
        if queue == other_queue and lag < other_lag:
            gap = max(gap, other_lag - lag + second.soonest_after - first.longest_after)
        return gap

    def _leads(self, one: Crossing, other: Crossing) -> Flag:
        """Whether `one` is on the section before `other`, given that both use it."""
        if (other, one) in self._orders:
            return self.logic.negate(self._orders[other, one])
        if (one, other) not in self._orders:
            self._orders[one, other] = self._new_order(one, other)
        return self._orders[one, other]

    def _new_order(self, one: Crossing, other: Crossing) -> Flag:
        headway = self.grid.headway(one.link)
        if self._least_gap(one, one.entry, other, other.entry) > -headway:
            return 1
        if self._least_gap(other, other.entry, one, one.entry) > -headway:
            return 0
        if not (one.previous and other.previous and one.previous.link == other.previous.link):
            return self.logic.flag()

        led = self._leads(one.previous, other.previous)
        needed = headway + self.grid.headway(one.previous.link)
        yields, gains = (a.dwell[1] - b.dwell[0] >= needed for a, b in ((one, other), (other, one)))
        if not (yields or gains) or _interchangeable(one, other):
            return led
        leads = self.logic.flag()
        if not yields:
            self.logic.require(leads - led)
        if not gains:
            self.logic.require(led - leads)
        return leads


def _interchangeable(one: Crossing, other: Crossing) -> bool:
    """Two trains of one service that both halt can swap their onward journeys, so neither need overtake."""
    course, *others = one.slot.courses
    if others or list(other.slot.courses) != [course]:
        return False
    dwell = course.service.dwells.get(one.link[0])
    return dwell is not None and not dwell.optional
