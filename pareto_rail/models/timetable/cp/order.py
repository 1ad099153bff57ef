"""The order model: just enough trains to reach a corner, each with its own times, and an order for each two.

It follows model 3-1 of Liao (2021), and settles what the time-indexed LP leaves open: single track, fast
with slow trains, tight mixes of stops. It leaves out units, regular service, throats, the tracks of passing
trains, the choice between groups of tracks, and the tracks that closures and existing trains take. With any
of those it is a relaxation, which refutes corners and gives no plans.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations, pairwise, product
from math import ceil
from typing import NamedTuple

from pareto_rail.front.problem import Scores
from pareto_rail.front.solvers.backend import Backend, Flag, Term
from pareto_rail.front.solvers.digits import require_at_least
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable import known_rules
from pareto_rail.models.timetable.cp.queues import Queue, queues_for
from pareto_rail.models.timetable.cp.trains import CandidateTrain, Event, Traversal
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.conflicts import opposing
from pareto_rail.models.timetable.network.paths import Paths
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork
from pareto_rail.models.timetable.tuning import MOST_TRAIN_PAIRS
from pareto_rail.railway.network import End
from pareto_rail.railway.timetable import Link

Reader = Callable[[], Paths | None]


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
    if not (gives_plans(network) and (model := _state(network, True, backend, corner))):
        return None
    waiting = sum(train.waiting(most) for train in model.ranks)
    backend.require(most - waiting)
    return waiting, model.paths


def gives_plans(network: TimeSpaceNetwork) -> bool:
    """Whether the order model is exact for the network."""
    rules = network.rules
    return known_rules.ORDER_MODEL.is_exact(
        rules - known_rules.RULES_OF_PLAIN_TRACKS if network.stations.are_plain else rules
    )


def _state(
    network: TimeSpaceNetwork, by_category: bool, backend: Backend, corner: Scores
) -> "_OrderModel | None":
    """None if the model would be too large."""
    lows = zip(network.objectives, corner, strict=False)
    needs = [replace(objective, minimum=ceil(low)) for objective, low in lows]
    needs = [need for need in (*needs, *network.demands) if need.minimum > 0]
    queues, users = queues_for(network, needs, by_category), Counter[Link]()
    for queue in queues:
        for link in {link for template in queue.templates for link in template.service.links}:
            users[link] += queue.most
    if sum(count * count for count in users.values()) > 2 * MOST_TRAIN_PAIRS:
        return None

    model = _OrderModel(backend, network)
    for queue in queues:
        model.add_queue(queue)
    model.meet_needs(needs)
    model.keep_numbers()
    model.keep_headways()
    model.keep_single_track()
    model.keep_from_crossing()
    model.keep_to_tracks()
    return model


class _Rank(NamedTuple):
    queue: int
    lag: int
    """The least time by which the train follows the head of its queue."""


class _OrderModel:
    def __init__(self, backend: Backend, network: TimeSpaceNetwork) -> None:
        self.backend, self.network = backend, network
        self.ranks: dict[CandidateTrain, _Rank] = {}
        self.traversals: dict[Link, list[Traversal]] = defaultdict(list)
        self._orders: dict[tuple[Traversal, Traversal], Flag] = {}

    def paths(self) -> Paths | None:
        if not gives_plans(self.network):
            return None
        return tuple(path for train in self.ranks if (path := train.path()))

    def add_queue(self, queue: Queue) -> None:
        templates, fewest, most = queue
        self.backend.require(most - fewest)
        if fewest > most:
            return
        headway = self.network.departure_headway(templates)
        first = min(bits.earliest(template.departures) for template in templates)
        last = max(bits.latest(template.departures) for template in templates)
        trains, number = [], len(self.ranks)
        for rank in range(most):
            window = first + rank * headway, last - max(0, fewest - 1 - rank) * headway
            train = CandidateTrain(self.backend, self.network, templates, window, certain=rank < fewest)
            trains.append(train)
            self.ranks[train] = _Rank(number, rank * headway)
            for traversal in train.traversals:
                self.traversals[traversal.link].append(traversal)
        for ahead, behind in pairwise(trains):
            self.backend.require(ahead.runs - behind.runs)
            self.backend.require(behind.departure.time - ahead.departure.time - headway, behind.runs)

    def meet_needs(self, needs: Sequence[WeightedCount]) -> None:
        for need in needs:
            gains = [gain for train in self.ranks for gain in self._gains(train, need)]
            require_at_least(self.backend, gains, need.minimum, reach=len(self.ranks))

    def keep_numbers(self) -> None:
        """Maximums and pairs."""

        def running(name: str) -> Term:
            return sum(train.serves.get(name, 0) for train in self.ranks)

        for name, template in self.network.templates.items():
            if template.service.maximum is not None:
                self.backend.require(template.service.maximum - running(name))
        for one, other in self.network.pairs:
            self.backend.require(running(one) - running(other))
            self.backend.require(running(other) - running(one))

    def keep_headways(self) -> None:
        """Rule 4 (eq. 3-9 to 3-12), and rule 8 for trains that follow each other."""
        for link, traversals in self.traversals.items():
            for one, other in combinations(traversals, 2):
                if one.train is not other.train:
                    leads = self._leads(one, other)
                    self._follow(one, other, leads)
                    self._follow(other, one, self.backend.negate(leads))
            for end in End:
                times = [(traversal.event(end).time, traversal.used) for traversal in traversals]
                self.backend.apart(times, self.network.headways.least(link, end))

    def keep_single_track(self) -> None:
        """Rule 5."""
        for link, traversals in self.traversals.items():
            if link > link.reverse or not self.network.railway.sections[link].single_track:
                continue
            for down, up in product(traversals, self.traversals.get(link.reverse, ())):
                if down.train is up.train:
                    continue
                leads = self._orders[down, up] = self.backend.flag()
                for ahead, behind, flag in ((down, up, leads), (up, down, self.backend.negate(leads))):
                    clear = behind.entry.time - ahead.exit.time - self.network.headways.clearance
                    self.backend.require(clear, flag, down.used, up.used)

    def keep_from_crossing(self) -> None:
        """Rule 8 for opposing trains: they use the sections on both sides in the same order."""
        railway, stays = self.network.railway, defaultdict(list)
        for traversals in self.traversals.values():
            for onward in traversals:
                if (inward := onward.previous) and not railway.stations[onward.link.origin].loop:
                    stays[inward.link, onward.link].append((inward, onward))
        for through, own in stays.items():
            if (other_way := opposing(railway, through)) is None or other_way < through:
                continue
            for (down_in, down_out), (up_in, up_out) in product(own, stays.get(other_way, ())):
                if down_in.train is not up_in.train:
                    before, after = self._leads(down_in, up_out), self._leads(down_out, up_in)
                    self.backend.require(before - after, down_out.used, up_out.used)
                    self.backend.require(after - before, down_out.used, up_out.used)

    def keep_to_tracks(self) -> None:
        """Rule 6: as each train arrives, fewer others than there are tracks have come and not yet gone."""
        backend, by_group = self.backend, defaultdict(list)
        for train in self.ranks:
            for groups, halt in train.halts_on_tracks():
                if not groups:
                    backend.require(-1, halt.happens)
                elif len(groups) == 1:
                    by_group[min(groups)].append(halt)
        for number, own in by_group.items():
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

    def _follow(self, ahead: Traversal, behind: Traversal, leads: Flag) -> None:
        """Keep two trains apart on a section, if they both use it and `leads` is set."""
        headways, when = self.network.headways, (leads, ahead.used, behind.used)
        for end in End:
            first, second = ahead.event(end), behind.event(end)
            cases = [
                (headways.between(leader.movement, follower.movement, end), (leader.holds, follower.holds))
                for leader, follower in product(ahead.kinds[end], behind.kinds[end])
            ]
            least, certain = (
                min(headway for headway, _ in cases),
                self._least_gap(ahead, first, behind, second),
            )
            if certain < least:
                self.backend.require(second.time - first.time - least, *when)
            for headway, flags in cases:
                if headway > max(least, certain):
                    self.backend.require(second.time - first.time - headway, *when, *flags)
        if behind.previous and self._share_running_line(ahead, behind):
            gap = headways.track_gap(ahead.link.origin)
            self.backend.require(behind.previous.exit.time - ahead.entry.time - gap, *when)

    def _share_running_line(self, one: Traversal, other: Traversal) -> bool:
        """Whether both come to the section from the same one, through a station without a loop."""
        return _come_together(one, other) and not self.network.railway.stations[one.link.origin].loop

    def _gains(self, train: CandidateTrain, need: WeightedCount) -> list[tuple[int, Term]]:
        """Each amount that the train can add to the need, and whether it does."""
        flags = defaultdict(list)
        for name, serves in train.serves.items():
            if name in need.weights:
                flags[need.weights[name]].append(serves)
        if need.period is None:
            return [(weight, sum(serves)) for weight, serves in flags.items()]
        gains = []
        for weight, serves in flags.items():
            counts = self.backend.flag()
            self.backend.require(sum(serves) - counts)
            self.backend.within(train.departure.time, [self.network.period(need)], counts)
            gains.append((weight, counts))
        return gains

    def _least_gap(self, ahead: Traversal, first: Event, behind: Traversal, second: Event) -> int:
        """The least that `second - first` can be, by the trains' bounds and ranks alone."""
        gap = second.earliest - first.latest
        front, back = self.ranks[ahead.train], self.ranks[behind.train]
        if front.queue == back.queue and front.lag < back.lag:
            gap = max(gap, back.lag - front.lag + second.soonest_after - first.longest_after)
        return gap

    def _leads(self, one: Traversal, other: Traversal) -> Flag:
        """Whether `one` is on the track before `other`, given that both use it."""
        if (other, one) in self._orders:
            return self.backend.negate(self._orders[other, one])
        if (one, other) not in self._orders:
            self._orders[one, other] = self._new_order(one, other)
        return self._orders[one, other]

    def _new_order(self, one: Traversal, other: Traversal) -> Flag:
        """A constant or the order on the section before, wherever the order cannot be otherwise."""
        headway = self.network.headways.least(one.link, End.ENTRY)
        if self._least_gap(one, one.entry, other, other.entry) > -headway:
            return 1
        if self._least_gap(other, other.entry, one, one.entry) > -headway:
            return 0
        if not (one.previous and other.previous and _come_together(one, other)):
            return self.backend.flag()

        led = self._leads(one.previous, other.previous)
        needed = headway + self.network.headways.least(one.previous.link, End.EXIT)
        yields, gains = (
            a.longest_dwell - b.shortest_dwell >= needed for a, b in ((one, other), (other, one))
        )
        if not (yields or gains) or self._share_running_line(one, other) or _interchangeable(one, other):
            return led
        leads = self.backend.flag()
        if not yields:
            self.backend.require(leads - led)
        if not gains:
            self.backend.require(led - leads)
        return leads


def _come_together(one: Traversal, other: Traversal) -> bool:
    """Whether both come to their section from the same one."""
    return bool(one.previous and other.previous and one.previous.link == other.previous.link)


def _interchangeable(one: Traversal, other: Traversal) -> bool:
    """Two trains of one service that both halt can swap their onward journeys, so neither need overtake."""
    template, *others = one.train.templates
    if others or list(other.train.templates) != [template]:
        return False
    dwell = template.service.dwells.get(one.link.origin)
    return dwell is not None and not dwell.optional
