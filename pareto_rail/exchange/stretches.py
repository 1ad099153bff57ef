"""Sections gathered into stretches of plain line."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence

from pareto_rail.exchange.source import Route
from pareto_rail.railway.timetable import StationPair

_NAMED = 8


def chains(links: Iterable[StationPair], directed: bool, ends: Container[str] = ()) -> Iterator[Route]:
    """The longest runs of these sections that pass no fork, and none of the `ends`."""
    left = dict.fromkeys(sorted(links))
    beside: dict[str, set[str]] = defaultdict(set)
    for here, there in left:
        beside[here].add(there)
        beside[there].add(here)

    def take(here: str, there: str) -> bool:
        found = [link for link in ((here, there), (there, here))[: 1 if directed else 2] if link in left]
        for link in found:
            del left[link]
        return bool(found)

    def beyond(last: str, before: str) -> str | None:
        return min(beside[last] - {before}) if len(beside[last]) == 2 and last not in ends else None

    while left:
        chain = list(next(iter(left)))
        take(*chain)
        while (ahead := beyond(chain[-1], chain[-2])) and take(chain[-1], ahead):
            chain.append(ahead)
        while (behind := beyond(chain[0], chain[1])) and take(behind, chain[0]):
            chain.insert(0, behind)
        yield tuple(chain)


def listed(names: Sequence[str]) -> str:
    more = f"; and {len(names) - _NAMED:,} more" if len(names) > _NAMED else ""
    return "; ".join(names[:_NAMED]) + more
