"""A broken rule."""

from dataclasses import dataclass

from pareto_rail.railway.timetable import clock


def minutes(seconds: float) -> str:
    return f"{seconds / 60:.4g} min"


@dataclass(frozen=True)
class Violation:
    """A broken rule: which, how, by which trains, where and when."""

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
