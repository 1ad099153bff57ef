"""A feed's time zones. GTFS counts a day's times from 12 hours before noon, in the agency's zone."""

import datetime as dt
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pareto_rail.exchange.gtfs.feed import Feed


class Clocks:
    """Converts to the clock of one agency on one day."""

    def __init__(self, feed: Feed, date: dt.date, agency: str) -> None:
        rows = feed.rows_if_any("agency.txt", [], ["agency_id", "agency_timezone"])
        self._zones = {id: zone for _, (id, zone) in rows}
        self.zone = self._zones.get(agency) or next(iter(self._zones.values()), "")
        self._date = date

    def shift(self, agency: str, days: int) -> int:
        """The seconds to add to the times of an agency's trips, so many days after the date."""
        return self._noon(self._zones.get(agency, self.zone), days) - self._noon(self.zone, 0)

    def ahead(self, zone: str) -> int:
        """The seconds by which the clocks of a zone are ahead."""
        return self._noon(self.zone, 0) - self._noon(zone, 0)

    def _noon(self, zone: str, days: int) -> int:
        known = _known(zone) or _known(self.zone) or dt.UTC
        return round(dt.datetime.combine(self._date + dt.timedelta(days), dt.time(12), known).timestamp())


def _known(zone: str) -> ZoneInfo | None:
    try:
        return ZoneInfo(zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None
