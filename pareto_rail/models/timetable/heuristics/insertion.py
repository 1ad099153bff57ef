"""Path insertion: add one train at a time in the starts that are still free.

A backward pass finds the times from which the terminus can be reached, and a forward pass picks one path.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from pareto_rail.models.timetable.heuristics.availability import Availability
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.conflicts import ConflictMask
from pareto_rail.models.timetable.network.paths import PASS, Leg, Path, Paths, PathTemplate
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork

Dwells = Sequence[int | None]
"""A dwell for each of a template's choices, or None to leave it open."""
TrackFilter = Callable[[int, bool, int], int]
"""For a place, whether the train halts there, and its departures: the arrivals that find a track."""


@dataclass(slots=True)
class Reach:
    """The steps from which a train can reach its terminus."""

    starts: dict[Leg, int]
    from_rest: list[int]
    """For each stage, the starts of its legs that begin at rest."""


def backward_pass(
    template: PathTemplate, starts: Sequence[int], dwells: Dwells | None, tracks: TrackFilter | None = None
) -> Reach | None:
    """None if no train gets through. `starts` are the free ones, by leg."""
    stages = template.stages
    through, leaving = {}, [0] * len(stages)
    halting, passing = tracks(len(stages), True, bits.ALL) if tracks else bits.ALL, 0
    for number in range(len(stages) - 1, -1, -1):
        from_rest = moving = 0
        for leg in stages[number]:
            through[leg] = steps = starts[leg.index] & (halting if leg.halts else passing) >> leg.duration
            if leg.from_rest:
                from_rest |= steps
            else:
                moving |= steps
        if not (from_rest or moving):
            return None
        leaving[number] = from_rest
        if not number:
            break
        choice, dwell = template.choices[number - 1], dwells[number - 1] if dwells else None
        if dwell is None:
            halting, passing = choice.arrivals(from_rest, choice.shortest, choice.longest, starts), moving
        elif dwell == PASS:
            halting, passing = 0, moving
        else:
            halting, passing = choice.arrivals(from_rest, dwell, dwell, starts), 0
        if tracks:
            halting = halting and halting & tracks(number, True, from_rest)
            passing = passing and passing & tracks(number, False, moving)
    return Reach(through, leaving)


class PathInserter:
    """Finds and inserts paths on a railway without platform tracks or a fleet."""

    def __init__(self, network: TimeSpaceNetwork) -> None:
        self.network = network
        self.conflicts = [network.conflicts.of_leg(leg) for leg in network.legs]
        self._standing_conflicts: dict[tuple[Leg, int], list[ConflictMask]] = {}
        self._can_stand = {
            name for name, own in network.templates.items() if any(choice.standing for choice in own.choices)
        }
        self._intervals = network.longest_intervals
        uncovered = []
        for demand, every in self._intervals:
            first, last = network.period(demand)
            uncovered.append(bits.span(first, last - every + 1))
        self.empty = Availability(network.starts(), uncovered)
        """What is free before any train is inserted."""

    def find_path(
        self,
        free: Availability,
        service: str,
        departures: int = bits.ALL,
        dwells: Dwells | None = None,
        new_unit: bool | None = None,
    ) -> Path | None:
        """The train that leaves at the first of `departures` from which it gets through.

        It passes where it can, and otherwise leaves as soon as it can. `new_unit` says whether it must take a
        unit that has not run yet, or must not.
        """
        template = self.network.templates[service]
        if not template.choices:
            departures &= free.starts[template.stages[0][0].index]
            return Path(service, bits.earliest(departures), ()) if departures else None
        reach = backward_pass(template, free.starts, dwells)
        if reach is None or not (departures := departures & reach.from_rest[0]):
            return None

        # Without tracks a train cannot get in its own way, so the forward pass never has to go back.
        start = departure = bits.earliest(departures)
        at_rest, taken = True, []
        for number, choice in enumerate(template.choices):
            for leg in template.stages[number]:
                if leg.from_rest == at_rest and reach.starts[leg] >> start & 1:
                    break
            start, at_rest = start + leg.duration, leg.halts
            if not at_rest:
                taken.append(PASS)
                continue
            if (dwell := dwells[number] if dwells else None) is None:
                onward = reach.from_rest[number + 1] >> start + choice.shortest
                dwell = choice.shortest + bits.earliest(onward)
            taken.append(dwell)
            start += dwell
        return Path(service, departure, tuple(taken))

    def find_due_path(
        self, free: Availability, interval: int, service: str, new_unit: bool | None
    ) -> Path | None:
        """The next train of a regular service, as late as it may be, so that the fewest are needed."""
        departures, latest = self._due(free, interval), None
        while departures:
            middle = (bits.earliest(departures) + bits.latest(departures) + 1) // 2
            if path := self.find_path(free, service, departures & bits.since(middle), None, new_unit):
                latest, departures = path, departures & bits.since(path.departure + 1)
            else:
                departures &= ~bits.since(middle)
        return latest

    def admits(self, free: Availability, path: Path) -> bool:
        """Whether the train fits just as it is."""
        arcs = self.network.templates[path.service].arcs(path)
        return all(free.starts[leg.index] >> start & 1 for leg, start in arcs)

    def occupy(self, free: Availability, path: Path) -> float:
        """Take the train's conflicts out of `free`, and return how much capacity that used."""
        template, starts, used = self.network.templates[path.service], free.starts, 0
        for leg, start in template.follow(path):
            used += _rule_out(starts, self.conflicts[leg.index], start)
        for leg, arrival, departure in template.stands(path) if path.service in self._can_stand else ():
            used += _rule_out(starts, self._while_standing(leg, departure - arrival), arrival)
        for number, (demand, every) in enumerate(self._intervals):
            if path.service in demand.weights:
                free.uncovered[number] &= ~bits.span(path.departure - every + 1, path.departure)
        return used

    def free_around(self, paths: Iterable[Path], free: Availability | None = None) -> Availability:
        """What these trains leave of `free`, or of the empty railway."""
        free = (free or self.empty).copy()
        for path in paths:
            self.occupy(free, path)
        return free

    def capacity_used(self, free: Availability) -> float:
        """In starts of legs, give or take a constant."""
        return -sum(map(int.bit_count, free.starts))

    def units_used(self, free: Availability) -> int:
        """Of the types that are minimised."""
        return 0

    def brought_home(self, paths: Paths) -> Paths:
        """Without the last trains of each unit that must return to its depot and has not."""
        return paths

    def lacking(self, free: Availability) -> tuple[int, ...]:
        """For each demand for regular service, roughly how many more trains it needs."""
        return tuple(
            -(-steps.bit_count() // every)
            for steps, (_, every) in zip(free.uncovered, self._intervals, strict=True)
        )

    def misses_due_train(self, free: Availability) -> bool:
        """Whether the open line has no path for some regular train that is due."""
        for number, (demand, _) in enumerate(self._intervals):
            due = self._due(free, number)
            if due and not any(PathInserter.find_path(self, free, name, due) for name in demand.weights):
                return True
        return False

    def _due(self, free: Availability, interval: int) -> int:
        """The departures that would serve the first interval that lacks a train."""
        if not (uncovered := free.uncovered[interval]):
            return 0
        first, (_, every) = bits.earliest(uncovered), self._intervals[interval]
        return bits.span(first, first + every - 1)

    def _while_standing(self, leg: Leg, dwell: int) -> list[ConflictMask]:
        if (leg, dwell) not in self._standing_conflicts:
            self._standing_conflicts[leg, dwell] = self.network.conflicts.of_standing(leg, dwell)
        return self._standing_conflicts[leg, dwell]


def _rule_out(starts: list[int], masks: list[ConflictMask], start: int) -> int:
    """Take the conflicts of a train at `start` out of the free starts, and return how many those were."""
    count = 0
    for leg, steps, lead in masks:
        if taken := starts[leg] & (steps << start >> lead):
            starts[leg] ^= taken
            count += taken.bit_count()
    return count
