"""A broken rule."""

from dataclasses import dataclass

from pareto_rail.railway.timetable import clock


@dataclass(frozen=True)
class Violation:
    rule: str
    detail: str
    trains: tuple[str, ...] = ()
    place: str = ""
    time: int | None = None

    def __str__(self) -> str:
        who = " and ".join(self.trains)
        where = self.place and f"at {self.place}"
        when = "" if self.time is None else clock(self.time)
        return ": ".join(filter(None, [self.rule, ", ".join(filter(None, [who, where, when])), self.detail]))
