"""A diagram that repeats with a period other than a day."""

from collections.abc import Sequence
from dataclasses import replace

from pareto_rail.exchange.source import Source, Trip, other_days, unwrapped
from pareto_rail.railway.timetable import Call, clock
from pareto_rail.scenario.times import DAY


def running_on(calls: Sequence[Call], period: int) -> list[Call]:
    """The calls with their times running on past the end of the period."""
    if period == DAY:
        return unwrapped(calls)
    result, now = [], None
    for station, *read in calls:
        times = []
        for time in read:
            if time is not None:
                now = time if now is None else now + (time - now) % period
                times.append(now)
        result.append(Call(station, times[0], times[-1]) if times else Call(station, None, None))
    return result


def repeat(trips: list[Trip], period: int, source: Source) -> None:
    """Give the source a day of these trains, or one period if that is longer, and those before and after."""
    if period == DAY:
        source.trips, source.neighbours, source.daily = trips, other_days(trips), True
        return
    end, latest = max(period, DAY), max(trip.end for trip in trips)
    for shift in range(-latest // period * period, end + DAY // 2, period):
        for trip in (trip.later(shift) for trip in trips):
            if period < DAY:
                trip = replace(trip, id=f"{trip.id}-{clock(trip.start % DAY)[:5].replace(':', '')}")
            if 0 <= trip.start < end:
                source.trips.append(trip)
            elif trip.end > 0:
                source.neighbours.append(trip)
    hours = period // 3600
    source.notes.append(
        f"The diagram repeats every {hours} h, and is written out over the day. "
        f"To study it as a repeating timetable, give --cycle {hours * 60}."
        if period < DAY
        else f"The diagram repeats every {hours} h. To study a later day, give --hours past 24, like 30-34."
    )
