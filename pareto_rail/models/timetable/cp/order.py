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

from pareto_rail.front.problem import Scores
from pareto_rail.front.solvers.backend import Backend, Flag, Term
from pareto_rail.front.solvers.digits import require_at_least
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable.cp.trains import CandidateTrain, Event, Traversal
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path, PathTemplate
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.railway.timetable import Link

MOST_PAIRS = 40_000
"""The model grows with the square of the trains on each section; past this it no longer pays."""
Reader = Callable[[], list[Path] | None]


def state_order_model(
    network: TimeSpaceNetwork, by_category: bool, backend: Backend, corner: Scores
) -> Reader | None:
    """State that some plan reaches the corner."""
    model = _state(network, by_category, backend, corner)
    return model.paths if model else None


def state_least_waiting(
    network: TimeSpaceNetwork, backend: Backend, corner: Scores, most: int
) -> tuple[Term, Reader] | None:
    """State also that its trains wait at most so long in all, and return that time."""
    if not (_is_exact(network) and (model := _state(network, True, backend, corner))):
        return None
    waiting = sum(slot.waiting(most) for slot in model.ranks)
    backend.require(most - waiting)
    return waiting, model.paths


def _state(
    network: TimeSpaceNetwork, by_category: bool, backend: Backend, corner: Scores
) -> "_OrderModel | None":
    """Trains that start on one section form a queue, in order of departure.

    One queue for all suits a full line, where a train's rank nearly fixes its time. A queue for each category
    suits trains that differ much, as each train's kind is then known.
    """
    needs = [
        replace(weighted_count, minimum=ceil(low))
        for weighted_count, low in zip(network.objectives, corner, strict=False)
    ]
    needs = [need for need in (*needs, *network.demands) if need.minimum > 0]
    groups = _groups(network, needs, by_category)
    sizes = [_queue_size(network, group, groups, needs) for group in groups]
    users: dict[Link, int] = defaultdict(int)
    for group, (_, most) in zip(groups, sizes, strict=True):
        for link in {link for template in group for link in template.service.links}:
            users[link] += most
    if sum(count * count for count in users.values()) > 2 * MOST_PAIRS:
        return None

    model = _OrderModel(backend, network)
    for group, (fewest, most) in zip(groups, sizes, strict=True):
        model.add_queue(group, fewest, most)
    model.meet_needs(needs)
    model.keep_maximums()
    model.keep_headways()
    model.keep_single_track()
    model.keep_to_tracks()
    return model


def _is_exact(network: TimeSpaceNetwork) -> bool:
    plain = all(
        not visit or (not visit.passing and len(visit.inward) <= 1 and len(visit.outward) <= 1)
        for visits in network.stations.visits.values()
        for visit in visits
    )
    return plain and not (
        network.fleet or network.longest_intervals or any(any(pool.taken) for pool in network.stations.pools)
    )


def _groups(
    network: TimeSpaceNetwork, needs: Sequence[WeightedCount], by_category: bool
) -> list[list[PathTemplate]]:
    wanted = [name for name in network.templates if any(name in need.weights for need in needs)]
    groups = defaultdict(list)
    for link, templates in network.by_first_section(wanted).items():
        for template in templates:
            category = tuple(
                template.service.id in weighted_count.weights for weighted_count in network.objectives
            )
            groups[link, by_category and category].append(template)
    return list(groups.values())


def _queue_size(
    network: TimeSpaceNetwork,
    group: list[PathTemplate],
    groups: list[list[PathTemplate]],
    needs: Sequence[WeightedCount],
) -> tuple[int, int]:
    """The fewest and the most trains of a queue in a plan with none to spare."""
    names = {template.service.id for template in group}
    others = {template.service.id for each in groups for template in each} - names
    most, own = 0, []
    for need in needs:
        if weights := [need.weights[name] for name in names & need.weights.keys()]:
            most += ceil(need.minimum / min(weights))
            elsewhere = network.ceiling(
                replace(need, weights={n: w for n, w in need.weights.items() if n in others})
            )
            own.append((ceil((need.minimum - elsewhere) / max(weights)), need))

    # Needs that no train can serve together add up.
    fewest, counted = 0, list[WeightedCount]()
    for trains, need in sorted(own, key=lambda entry: -entry[0]):
        if trains > 0 and not any(_overlap(network, need, other, names) for other in counted):
            fewest += trains
            counted.append(need)
    return fewest, min(most, network.ceiling(WeightedCount("", dict.fromkeys(names, 1))))


def _overlap(network: TimeSpaceNetwork, one: WeightedCount, other: WeightedCount, services: set[str]) -> bool:
    shared_steps = bits.span(*network.period(one)) & bits.span(*network.period(other))
    return bool(shared_steps and services & one.weights.keys() & other.weights.keys())


class _OrderModel:
    def __init__(self, backend: Backend, network: TimeSpaceNetwork) -> None:
        self.backend, self.network = backend, network
        self.ranks: dict[CandidateTrain, tuple[int, int]] = {}
        """Each slot's queue, and the least time by which it follows the head of that queue."""
        self.traversals: dict[Link, list[Traversal]] = defaultdict(list)
        self._orders: dict[tuple[Traversal, Traversal], Flag] = {}

    def paths(self) -> list[Path] | None:
        return [path for slot in self.ranks if (path := slot.path())] if _is_exact(self.network) else None

    def add_queue(self, templates: list[PathTemplate], fewest: int, most: int) -> None:
        self.backend.require(most - fewest)
        if fewest > most:
            return
        headway = self.network.headway(templates[0].service.links[0])
        first = min(bits.earliest(template.departures) for template in templates)
        last = max(bits.latest(template.departures) for template in templates)
        queue, number = [], len(self.ranks)
        for rank in range(most):
            window = first + rank * headway, last - max(0, fewest - 1 - rank) * headway
            queue.append(
                slot := CandidateTrain(self.backend, self.network, templates, window, certain=rank < fewest)
            )
            self.ranks[slot] = number, rank * headway
            for traversal in slot.traversals:
                self.traversals[traversal.link].append(traversal)
        for ahead, behind in pairwise(queue):
            self.backend.require(ahead.runs - behind.runs)
            self.backend.require(behind.departure.time - ahead.departure.time - headway, behind.runs)

    def meet_needs(self, needs: Sequence[WeightedCount]) -> None:
        for need in needs:
            gains = [gain for slot in self.ranks for gain in self._gains(slot, need)]
            require_at_least(self.backend, gains, need.minimum, reach=len(self.ranks))

    def keep_maximums(self) -> None:
        for name, template in self.network.templates.items():
            if template.service.maximum is not None:
                self.backend.require(
                    template.service.maximum - sum(s.serves.get(name, 0) for s in self.ranks)
                )

    def keep_headways(self) -> None:
        """Rule 4."""
        for link, traversals in self.traversals.items():
            headway = self.network.headway(link)
            for one, other in combinations(traversals, 2):
                if one.slot is other.slot:
                    continue
                leads, both = self._leads(one, other), (one.used, other.used)
                for ahead, behind, flag in ((one, other, leads), (other, one, self.backend.negate(leads))):
                    for first, second in ((ahead.entry, behind.entry), (ahead.exit, behind.exit)):
                        if self._least_gap(ahead, first, behind, second) < headway:
                            self.backend.require(second.time - first.time - headway, flag, *both)
            self.backend.apart([(traversal.entry.time, traversal.used) for traversal in traversals], headway)
            self.backend.apart([(traversal.exit.time, traversal.used) for traversal in traversals], headway)

    def keep_single_track(self) -> None:
        """Rule 5."""
        for link, traversals in self.traversals.items():
            if link[0] > link[1] or not self.network.railway.sections[link].single_track:
                continue
            for down, up in product(traversals, self.traversals.get(link.reverse, ())):
                if down.slot is up.slot:
                    continue
                leads = self.backend.flag()
                for ahead, behind, flag in ((down, up, leads), (up, down, self.backend.negate(leads))):
                    clear = behind.entry.time - ahead.exit.time - self.network.clearance
                    self.backend.require(clear, flag, down.used, up.used)

    def keep_to_tracks(self) -> None:
        """Rule 6: as each train arrives, fewer others than there are tracks have come and not yet gone."""
        backend, stays = self.backend, defaultdict(list)
        for slot in self.ranks:
            for groups, stay in slot.stays():
                if not groups:
                    backend.require(-1, stay[0])
                elif len(groups) == 1:
                    stays[min(groups)].append(stay)
        for number, own in stays.items():
            group = self.network.stations.groups[number]
            for index, (halts, arrival, departure) in enumerate(own if len(own) > len(group.tracks) else ()):
                holds, present = backend.flag(), []
                backend.require(arrival.time - departure.time - group.gap, halts, backend.negate(holds))
                for other_halts, came, left in own[:index] + own[index + 1 :]:
                    if came.earliest <= arrival.latest and left.latest + group.gap > arrival.earliest:
                        later, gone = backend.flag(), backend.flag()
                        present.append(backend.flag())
                        backend.require(came.time - arrival.time - 1, later)
                        backend.require(arrival.time - left.time - group.gap, gone)
                        backend.require(later + gone + present[-1] - 1, other_halts)
                backend.require(len(group.tracks) - 1 - sum(present), holds)

    def _gains(self, slot: CandidateTrain, need: WeightedCount) -> list[tuple[int, Term]]:
        """Each amount that the train can add to the need, and whether it does."""
        flags = defaultdict(list)
        for name, serves in slot.serves.items():
            if name in need.weights:
                flags[need.weights[name]].append(serves)
        if need.period is None:
            return [(weight, sum(serves)) for weight, serves in flags.items()]
        gains = []
        for weight, serves in flags.items():
            counts = self.backend.flag()
            self.backend.require(sum(serves) - counts)
            self.backend.within(slot.departure.time, [self.network.period(need)], counts)
            gains.append((weight, counts))
        return gains

    def _least_gap(self, ahead: Traversal, first: Event, behind: Traversal, second: Event) -> int:
        """The least that `second - first` can be, by the trains' bounds and ranks alone."""
        gap = second.earliest - first.latest
        (queue, lag), (other_queue, other_lag) = self.ranks[ahead.slot], self.ranks[behind.slot]
        if queue == other_queue and lag < other_lag:
            gap = max(gap, other_lag - lag + second.soonest_after - first.longest_after)
        return gap

    def _leads(self, one: Traversal, other: Traversal) -> Flag:
        """Whether `one` is on the section before `other`, given that both use it."""
        if (other, one) in self._orders:
            return self.backend.negate(self._orders[other, one])
        if (one, other) not in self._orders:
            self._orders[one, other] = self._new_order(one, other)
        return self._orders[one, other]

    def _new_order(self, one: Traversal, other: Traversal) -> Flag:
        headway = self.network.headway(one.link)
        if self._least_gap(one, one.entry, other, other.entry) > -headway:
            return 1
        if self._least_gap(other, other.entry, one, one.entry) > -headway:
            return 0
        if not (one.previous and other.previous and one.previous.link == other.previous.link):
            return self.backend.flag()

        led = self._leads(one.previous, other.previous)
        needed = headway + self.network.headway(one.previous.link)
        yields, gains = (a.dwell[1] - b.dwell[0] >= needed for a, b in ((one, other), (other, one)))
        if not (yields or gains) or _interchangeable(one, other):
            return led
        leads = self.backend.flag()
        if not yields:
            self.backend.require(leads - led)
        if not gains:
            self.backend.require(led - leads)
        return leads


def _interchangeable(one: Traversal, other: Traversal) -> bool:
    """Two trains of one service that both halt can swap their onward journeys, so neither need overtake."""
    template, *others = one.slot.templates
    if others or list(other.slot.templates) != [template]:
        return False
    dwell = template.service.dwells.get(one.link[0])
    return dwell is not None and not dwell.optional
