"""Clock times as they stand in timetables, and the times that a timetable leaves blank."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise
from unicodedata import normalize

from pareto_rail.railway.timetable import Call

DAY = 86400
_TIME = re.compile(r"(-?)(\d{1,3})[:.h]([0-5]\d)(?:[:.]([0-5]\d)(?:[.,]0+)?)?(?:\s*([ap])\.?m\.?)?")


def read_time(cell: str) -> int | None:
    """Seconds since midnight of `6:05`, `06.05`, `06:05:30` or `6:05 pm`; None of a blank."""
    if not cell:
        return None
    match = _TIME.fullmatch(cell) or _TIME.fullmatch(normalize("NFKC", cell).lower().replace("\u2212", "-"))
    if not match or (match[5] and not 1 <= int(match[2]) <= 12):
        raise ValueError(f"'{cell[:40]}' is not a time.")
    sign, hours, minutes, seconds, half = match.groups()
    hour = int(hours) % 12 + (12 if half == "p" else 0) if half else int(hours)
    return (hour * 3600 + int(minutes) * 60 + int(seconds or 0)) * (-1 if sign else 1)


def fill_times(calls: Sequence[Call], lengths: Sequence[float]) -> tuple[Call, ...]:
    """Give every call between the ends both its times. The two ends must each have a time.

    One time alone is a pass. A call with neither is passed at an even pace over `lengths`, one a section.
    """
    filled = list(calls)
    for i, (station, arrival, departure) in enumerate(calls):
        if (arrival is None) != (departure is None):
            time = departure if arrival is None else arrival
            filled[i] = Call(station, time, time)
    timed = [(i, a, d) for i, (_, a, d) in enumerate(filled) if a is not None and d is not None]
    for (first, _, departure), (last, arrival, _) in pairwise(timed):
        if last > first + 1:
            covered = list(accumulate(max(length, 1e-6) for length in lengths[first:last]))
            for i, distance in enumerate(covered[:-1], first + 1):
                time = departure + round((arrival - departure) * distance / covered[-1])
                filled[i] = Call(calls[i].station, time, time)
    filled[0], filled[-1] = filled[0]._replace(arrival=None), filled[-1]._replace(departure=None)
    return tuple(filled)
