"""Which services run on which days."""

import datetime as dt
import re
from collections import Counter, defaultdict

from pareto_rail.errors import InputError, Mistake
from pareto_rail.exchange.gtfs.feed import Feed

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_ADDED, _REMOVED = "1", "2"


class Calendar:
    """The days on which each GTFS service runs."""

    def __init__(self, feed: Feed) -> None:
        self._feed = feed
        self._weekly: list[tuple[str, dt.date, dt.date, list[str]]] = []
        self._exceptions: dict[dt.date, dict[str, bool]] = defaultdict(dict)
        name = "calendar.txt"
        for line, cells in feed.rows_if_any(name, ["service_id", "start_date", "end_date", *WEEKDAYS]):
            service, first, last, *days = cells
            if not set(days) <= {"0", "1"}:
                raise feed.error(name, line, "A weekday is neither 0 nor 1.", "Write 1 on the days it runs.")
            self._weekly.append((service, self._date(first, name, line), self._date(last, name, line), days))
        name = "calendar_dates.txt"
        for line, (service, day, kind) in feed.rows_if_any(name, ["service_id", "date", "exception_type"]):
            if kind not in (_ADDED, _REMOVED):
                raise feed.error(
                    name, line, f"'{kind}' is no exception_type.", "Write 1 to add, 2 to remove."
                )
            self._exceptions[self._date(day, name, line)][service] = kind == _ADDED
        if not self._weekly and not self._exceptions:
            raise feed.missing("calendar.txt or calendar_dates.txt")

    def services(self, day: dt.date) -> set[str]:
        weekly = {
            s for s, first, last, days in self._weekly if first <= day <= last and days[day.weekday()] == "1"
        }
        changes = self._exceptions.get(day, {})
        return {service for service in weekly | changes.keys() if changes.get(service, True)}

    def choose(self, day: dt.date | None, trips: Counter[str]) -> dt.date:
        """The day asked for if it has trains, or the busiest if none is. `trips` counts them by service."""
        if day and trips.keys() & self.services(day):
            return day
        spans = [(first, last) for service, first, last, _ in self._weekly if service in trips]
        spans += [
            (d, d)
            for d, changes in self._exceptions.items()
            if any(changes[s] for s in changes if s in trips)
        ]
        # A fortnight at each end of every span, and round the day asked for, holds each pattern of service.
        anchors = {end.toordinal() for span in spans for end in span} | ({day.toordinal()} if day else set())
        near = {anchor + offset for anchor in anchors for offset in range(-14, 15)}
        target = day.toordinal() if day else min(anchors, default=0)
        days = [
            dt.date.fromordinal(n)
            for n in sorted(near, key=lambda n: (abs(n - target), n))[:500]
            if 9 < n < 3652050
        ]
        counts = {other: sum(trips[service] for service in self.services(other)) for other in days}
        if not any(counts.values()):
            raise InputError(
                Mistake("No train runs on any day.", "Check its calendar.", str(self._feed.path))
            )
        if day is None:  # not the feed's first day, which would lack the trains of the night before
            return max(counts, key=lambda other: (counts[other], bool(counts.get(other - dt.timedelta(1)))))
        best = max(counts, key=counts.__getitem__)
        first, last = min(span[0] for span in spans), max(span[1] for span in spans)
        problem = f"No train runs on {day}. The feed covers {first} to {last}."
        raise InputError(
            Mistake(problem, f"Try --date {best}, with {counts[best]:,} trips.", str(self._feed.path))
        )

    def _date(self, text: str, name: str, line: int) -> dt.date:
        try:
            if parts := re.fullmatch(r"(\d{4})[-/.]?(\d\d)[-/.]?(\d\d)", text):
                return dt.date(*map(int, parts.groups()))
        except ValueError:
            pass
        raise self._feed.error(name, line, f"'{text}' is not a date.", "Write it as YYYYMMDD.")
