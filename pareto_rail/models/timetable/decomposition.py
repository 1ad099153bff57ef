"""Split a network into parts that are searched apart: by services, and then by time where it is cut.

Minimums, maximums and pairs tie the pieces of a day together, but only through numbers of trains. The pieces
then count their trains in *tallies*, which are fine enough for those rules to be applied to their sums.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from itertools import groupby
from math import inf
from typing import NamedTuple

import numpy as np

from pareto_rail.front.archive.coupling import coupling_fits
from pareto_rail.front.problem import Coupling
from pareto_rail.models import counts
from pareto_rail.models.counts import WeightedCount
from pareto_rail.models.timetable import known_rules, tuning
from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path, Paths, union
from pareto_rail.models.timetable.network.pieces import Starts, first_departure, pattern, pieces
from pareto_rail.models.timetable.network.time_space import TimeSpaceNetwork


class Part(NamedTuple):
    """A network of its own. Pieces that differ only by a shift in time have the same one."""

    network: TimeSpaceNetwork
    shift: int = 0
    """Its trains run so many steps later than in `network`."""
    is_piece: bool = False
    is_tallied: bool = False
    """Its objectives are tallies, and not those of the whole."""


@dataclass(frozen=True)
class Decomposition:
    """The parts of a network, and how their plans make one."""

    network: TimeSpaceNetwork
    parts: Sequence[Part]
    couplings: Sequence[Coupling]

    @classmethod
    def of(cls, network: TimeSpaceNetwork, cut: bool) -> "Decomposition":
        """Without `cut`, it is split only by services."""
        parts, couplings = list[Part](), []
        for cluster in _by_services(network):
            own, coupling = (
                _cut(cluster) if cut and known_rules.PIECES.is_exact(cluster.rules) else ([], None)
            )
            if coupling:
                couplings.append(coupling._replace(parts=range(len(parts), len(parts) + len(own))))
            parts += own or [Part(cluster)]
        return cls(network, parts, couplings)

    @property
    def layout(self) -> str:
        if not any(part.is_piece for part in self.parts):
            return ""
        facts = [
            (
                part.shift,
                part.network.objectives,
                [*part.network.templates],
                [*map(hex, part.network.starts())],
            )
            for part in self.parts
        ]
        return sha256(repr(facts).encode()).hexdigest()[:16]

    def join(self, plans: Sequence[Paths]) -> Paths:
        """Trains that a maximum or a pair does not allow are dropped."""
        paths = [
            path._replace(departure=path.departure + part.shift) if part.shift else path
            for part, plan in zip(self.parts, plans, strict=True)
            for path in plan
        ]
        return self._trimmed(paths) if self.couplings else tuple(paths)

    def split(self, plan: Paths) -> list[Paths]:
        def own(part: Part) -> Iterator[Path]:
            for path in plan:
                template, departure = part.network.templates.get(path.service), path.departure - part.shift
                if template and departure >= 0:
                    moved = path._replace(departure=departure)
                    leg, _ = next(template.follow(moved))
                    if not part.is_piece or leg.starts >> departure & 1:
                        yield moved

        return [tuple(own(part)) for part in self.parts]

    def _trimmed(self, paths: list[Path]) -> Paths:
        network, running = self.network, Counter(path.service for path in paths)
        kept = []
        for name, template in network.templates.items():
            together = (name, *network.partners[name])
            allowed = min(min(running[each], network.maximum(each)) for each in together)
            own = sorted((path for path in paths if path.service == name), key=lambda path: path.departure)
            waits = [template.waiting(path) for path in own] if len(own) > allowed else []
            while len(own) > allowed:
                # The train that waits longest goes first, and then the one that is missed least.
                times = [-network.horizon, *(path.departure for path in own), 2 * network.horizon]
                worst = min(range(len(own)), key=lambda n: (-waits[n], times[n + 2] - times[n]))
                del own[worst], waits[worst]
            kept += own
        return tuple(kept)


def _by_services(network: TimeSpaceNetwork) -> list[TimeSpaceNetwork]:
    groups, most = network.independent_services(), tuning.MOST_PARTS
    if len(groups) == 1 or not known_rules.PARTS.is_exact(network.rules):
        return [network]
    return [network.only(set().union(*groups[first::most])) for first in range(min(len(groups), most))]


def _cut(network: TimeSpaceNetwork) -> tuple[list[Part], Coupling | None]:
    """The pieces, or none if cutting would not help."""
    if len(found := _fewer(pieces(network))) < 2:
        return [], None
    tied = network.demands or any(_is_tied(network, name) for name in network.templates)
    if not tied:
        return list(_parts(network, found, None)), None
    if not (tallies := _tallies(network)):
        return [], None
    loose = replace(network, railway=replace(network.railway, pairs=()), demands=())
    parts = list(_parts(loose, found, tallies))
    coupling = _coupling(network, tallies, parts)
    ceilings = [np.array([part.network.ceiling(own) for own in part.network.objectives]) for part in parts]
    # A coupling needs every point of its parts' fronts, in as many dimensions as they have tallies.
    small = all(
        0 < len(own) <= tuning.MOST_TALLIES
        and counts.expected_points(own.tolist()) <= tuning.MOST_TALLIED_POINTS
        for own in ceilings
    )
    return (parts, coupling) if small and coupling_fits(coupling, ceilings) else ([], None)


def _fewer(found: list[Starts]) -> list[Starts]:
    """Neighbours are merged if there are too many, as each piece has a search of its own."""
    while len(found) > tuning.MOST_PIECES:
        merged = [list(map(int.__or__, *two)) for two in zip(found[::2], found[1::2], strict=False)]
        found = merged + found[2 * len(merged) :]
    return found


def _parts(
    network: TimeSpaceNetwork, found: list[Starts], tallies: Sequence[WeightedCount] | None
) -> Iterator[Part]:
    solved: dict[Hashable, tuple[TimeSpaceNetwork, int]] = {}
    for piece in found:
        first = first_departure(network, piece)
        departures = {
            name: union(replace(leg, starts=piece[leg.index]) for leg in template.stages[0])
            for name, template in network.templates.items()
        }
        counted = [_counted(network, own, departures) for own in tallies or network.objectives]
        key = pattern(network, piece), tuple(steps >> first for own in counted for steps in own)
        if key not in solved:
            own = network.allowing(piece).only({name for name, steps in departures.items() if steps})
            if tallies:
                own = replace(
                    own, objectives=tuple(t for t, c in zip(tallies, counted, strict=True) if any(c))
                )
            solved[key] = own, first
        own, origin = solved[key]
        yield Part(own, first - origin, is_piece=True, is_tallied=bool(tallies))


def _counted(network: TimeSpaceNetwork, total: WeightedCount, departures: dict[str, int]) -> list[int]:
    """For each service, those of its departures that add to the total."""
    period = bits.span(*network.period(total))
    return [steps & period if name in total.weights else 0 for name, steps in departures.items()]


def _tallies(network: TimeSpaceNetwork) -> list[WeightedCount]:
    """Sets of trains that count alike. Empty if it would matter which train of a service is dropped."""
    railway, totals = network.railway, (*network.objectives, *network.demands)
    alike: dict[tuple[tuple[str, ...], tuple[int, ...], int, int], list[str]] = defaultdict(list)
    for name, template in network.templates.items():
        spans = []
        by_segment = {
            own: [network.gain(total, name, own[0]) for total in totals] for own in network.segments()
        }
        for gains, own in groupby(by_segment, by_segment.__getitem__):
            segments = list(own)
            if template.departures & bits.span(segments[0][0], segments[-1][1]):
                spans.append((tuple(gains), segments[0][0], segments[-1][1]))
        if not _is_tied(network, name):
            for span in spans:
                alike[(), *span].append(name)
        elif len(spans) == 1:
            # Partners are sorted next to each other, so that both directions list their tallies alike.
            alike[(*sorted((name, *network.partners[name])), name), *spans[0]].append(name)
        else:
            return []
    return [
        WeightedCount(
            f"tally {number}",
            dict.fromkeys(names, 1),
            period=(railway.start + first * railway.step, railway.start + (last + 1) * railway.step),
        )
        for number, ((*_, first, last), names) in enumerate(sorted(alike.items(), reverse=True), 1)
    ]


def _coupling(network: TimeSpaceNetwork, tallies: Sequence[WeightedCount], parts: Sequence[Part]) -> Coupling:
    """The tallies of partners make one count."""
    services = [next(iter(tally.weights)) for tally in tallies]
    keys = [
        min(name, *partners) if (partners := network.partners[name]) else number
        for number, name in enumerate(services)
    ]
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    members = np.equal.outer([numbers[key] for key in keys], range(len(numbers)))

    def by_count(totals: Sequence[WeightedCount]) -> np.ndarray:
        gains = [
            [
                network.gain(total, name, network.period(tally)[0])
                for name, tally in zip(services, tallies, strict=True)
            ]
            for total in totals
        ]
        return np.reshape(gains, (len(totals), len(tallies))).astype(float) @ members

    return Coupling(
        parts=range(len(parts)),
        totals=[[tallies.index(own) for own in part.network.objectives] for part in parts],
        counts=[numbers[key] for key in keys],
        maximums=np.where(members.T, [network.maximum(name) for name in services], inf).min(axis=1),
        scores=by_count(network.objectives),
        demands=by_count(network.demands),
        minimums=np.array([demand.minimum for demand in network.demands]),
    )


def _is_tied(network: TimeSpaceNetwork, service: str) -> bool:
    return bool(network.partners[service]) or network.maximum(service) < inf
