"""Public timetables print a dash both for a pass and for a station on another branch."""

from bisect import bisect
from itertools import pairwise

from pareto_rail.exchange.table.cells import Findings, ListedCall, ListedTrain

_BRANCH = "Dashes read as another branch, as no train runs on from there (see --dash)"
_PASSED = "Dashes read as passes (see --dash)"


def read_dashes(listings: list[ListedTrain], places: list[ListedCall], dash: str, findings: Findings) -> None:
    """Take out the dashes that are not on a train's way. `dash` is `pass`, `branch`, or '' to infer it.

    A station is on the way if other trains lead to it from the stop before, and from it to the stop after, or
    beyond them. Kilometre posts that rise or fall all the way down the page also show one line.
    """
    rows = {place.station: i for i, place in enumerate(places)}
    posts = [place.km for place in places if place.km is not None]
    one_line = len(posts) == len(places) and posts in (sorted(posts), sorted(posts, reverse=True))
    timed = [sorted(rows[e.station] for e in each.entries if e.arrival or e.departure) for each in listings]
    hops = sorted({hop for own in timed for hop in pairwise(own)})
    served = {row for hop in hops for row in hop}
    top, bottom = list(range(len(places))), list(range(len(places)))
    for above, below in hops:
        top[below] = min(top[below], top[above])
    for above, below in reversed(hops):
        bottom[above] = max(bottom[above], bottom[below])

    def keeps(listing: ListedTrain, entry: ListedCall, own: list[int]) -> bool:
        row = rows[entry.station]
        if not entry.dashed or entry.arrival or entry.departure:
            return True
        if (at := bisect(own, row)) in (0, len(own)):
            return False
        if dash:
            return dash == "pass"
        passed = one_line or row not in served or (top[row] <= own[at - 1] and bottom[row] >= own[at])
        findings.tallies[_PASSED if passed else _BRANCH].append(f"{listing.train} at {entry.station}")
        return passed

    for listing, own in zip(listings, timed, strict=True):
        listing.entries = [entry for entry in listing.entries if keeps(listing, entry, own)]
