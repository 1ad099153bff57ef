"""The ways in which timetables write a time. The table's other times tell what one of them means."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from pareto_rail.exchange.table.cells import ListedCall, is_dash, is_pass
from pareto_rail.exchange.table.days import split_date
from pareto_rail.scenario.times import DAY, read_time

HOUR, HALF_DAY = 3600, DAY // 2
_NUMBER = re.compile(r"\d+(\.\d+)?")
_SECONDS = {"¼": 15, "½": 30, "¾": 45}
_HALVES = {"am": "a", "a.m.": "a", "a.m": "a", "上午": "a", "午前": "a"}
_HALVES |= {"pm": "p", "p.m.": "p", "p.m": "p", "下午": "p", "午後": "p"}
_HALF = re.compile("|".join(map(re.escape, _HALVES)))
_LATER_DAY = re.compile(r"\(?\+\s?(\d)\s?(?:d|days?|天|日)?\)?$|\(?(?:次日|翌日?)\)?")
_MARK = r"[^\d\s:.,\-]{1,3}\.?|[(\[]\w{1,3}[)\]]"
_MARKED = re.compile(rf"({_MARK})?\s*(-?\d{{1,3}}[:.h]\d\d[\d:.]*|\d{{3,4}})\s*({_MARK})?")


class Written(NamedTuple):
    """A cell taken apart."""

    time: str
    half: str
    """`a` or `p`, where AM or PM is written in full."""
    mark: str
    """A footnote, or `/` for a pass."""
    added: int
    """Seconds for a half minute, or for a later day."""


class Reading(NamedTuple):
    """A time, which is known only within some period: the hour, the half day or the day."""

    seconds: int
    period: int


def half_of_day(cell: str) -> str:
    return _HALVES.get(cell.casefold(), "")


@lru_cache(maxsize=1 << 17)
def taken_apart(cell: str) -> Written:
    added = sum(_SECONDS.get(character, 0) for character in cell)
    raised = "".join(re.findall("[¹²³⁰-⁹ᵃ-ᶻ]", cell))
    text = unicodedata.normalize("NFKC", re.sub("[¼½¾¹²³⁰-⁹ᵃ-ᶻ'\"]", "", cell))
    date, text = split_date(text)
    text = re.sub(r"(Z|[+-]\d\d:\d\d)$" if date else "^T", "", text).casefold().replace(",", ".")
    if later := _LATER_DAY.search(text):
        text, added = text.replace(later[0], ""), added + DAY * int(later[1] or 1)
    half = _HALF.search(text)
    text = re.sub(r"(\d)[时時](\d\d)分?", r"\1:\2", _HALF.sub("", text).strip())
    text = re.sub(r"^(\d\d?:\d\d)(\d\d)$", r"\1:\2", text)
    mark = ""
    if working := re.fullmatch(r"(\d\d)([/a-gi-z ])(\d\d)", text):  # as in British working timetables
        text, mark = f"{working[1]}:{working[3]}", working[2].strip()
    elif marked := _MARKED.fullmatch(text):
        text, mark = marked[2], (marked[1] or "") + (marked[3] or "")
    elif half and text.isdecimal():
        text = f"{text}:00"
    return Written(text, _HALVES[half[0]] if half else "", mark or raised, added)


class TableClocks:
    """A spreadsheet turns `06.10` into 6.1, and 06:00 into 0.25. The table's other times tell which."""

    def __init__(self, cells: Iterable[str], twelve_hours: bool | None = None) -> None:
        written = {cell: taken_apart(cell) for cell in cells if cell and not (is_pass(cell) or is_dash(cell))}
        numbers = [each.time for each in written.values() if _NUMBER.fullmatch(each.time)]
        decimals = [number.partition(".")[2] for number in numbers]
        self._fractions = any(len(d) > 4 for d in decimals) and all(float(n) < 3 for n in numbers)
        self._dotted = any(len(d) == 2 and d not in ("25", "75") for d in decimals) and all(
            len(d) <= 2 and d[:1] < "6" for d in decimals
        )
        self._compact = len(numbers) == len(written) and not any(decimals)
        self._seconds = {cell: self._seconds_of(each.time) for cell, each in written.items()}
        hours = {read[0] // HOUR for read in self._seconds.values() if read and read[1] == DAY}
        self.within_twelve = hours <= set(range(1, 13))
        """No hour shows that the clock has 24 of them."""
        marks = [each.mark for each in written.values()]
        self._lettered = self.within_twelve and ("p" in marks or 2 * marks.count("a") > len(marks))
        self.halves = {half for each in written.values() if (half := self._half(each))}
        self._twelve = self.within_twelve and bool(self.halves) if twelve_hours is None else twelve_hours

    def read(self, cell: str, entry: ListedCall) -> Reading | None:
        if cell not in self._seconds:
            return None
        written = taken_apart(cell)
        if not (plain := self._seconds[cell]):
            if _NUMBER.fullmatch(written.time):
                raise entry.error(f"'{cell}' may be hours and minutes, or a decimal.", "Write it like 06:10.")
            raise entry.error(f"'{cell}' is not a time.", "Write it like 06:05, or | for a pass.")
        seconds, period = plain
        on_the_dial = period == DAY and HOUR <= seconds < 13 * HOUR
        if (half := self._half(written)) and on_the_dial:
            seconds = seconds % HALF_DAY + HALF_DAY * (half == "p")
        elif half and (half == "p") != (seconds >= HALF_DAY):
            raise entry.error(f"'{cell}' is not a time.", "Write it like 06:05, or | for a pass.")
        elif self._twelve and on_the_dial:
            seconds, period = seconds % HALF_DAY, HALF_DAY
        return Reading(seconds + written.added, period)

    def footnote(self, cell: str) -> bool:
        mark = taken_apart(cell).mark if cell in self._seconds else ""
        return mark not in ("", "/") and not (self._lettered and mark in ("a", "p"))

    def _half(self, written: Written) -> str:
        return written.half or (written.mark if self._lettered and written.mark in ("a", "p") else "")

    def _seconds_of(self, text: str) -> Reading | None:
        if _NUMBER.fullmatch(text):
            hours, dot, minutes = text.partition(".")
            if self._fractions:
                return Reading(round(float(text) * DAY), DAY)
            if not dot and len(text) in (3, 4):
                text = f"{text[:-2]}:{text[-2:]}"
            elif not dot and len(text) in (5, 6):
                text = f"{text[:-4]}:{text[-4:-2]}:{text[-2:]}"
            elif len(minutes) < 2 and self._dotted:
                text = f"{hours}:{minutes:0<2}"
            elif not dot and len(text) < 3 and int(text) < 60:  # a spreadsheet also turns 0005 into 5
                return Reading(60 * int(text), DAY if self._compact else HOUR)
            elif len(minutes) != 2:
                return None
        try:
            seconds = read_time(text)
        except ValueError:
            return None
        return None if seconds is None else Reading(seconds, DAY)


def step(earlier: int, later: int, period: int) -> int:
    """From one reading of a clock to the next. Minutes alone always run on; hours go the shorter way."""
    return (
        (later - earlier) % HOUR if period == HOUR else (later - earlier + period // 2) % period - period // 2
    )


def settled(readings: Sequence[Reading]) -> list[int]:
    """A train's times in running order, each completed from its neighbour nearer the best-known time."""
    times = [reading.seconds for reading in readings]
    known = max(range(len(times)), key=lambda i: readings[i].period, default=0)
    for i in range(known + 1, len(times)):
        if readings[i].period < DAY:
            times[i] = times[i - 1] + step(times[i - 1], times[i], readings[i].period)
    for i in reversed(range(known)):
        times[i] = times[i + 1] - step(times[i], times[i + 1], readings[i].period)
    return [time + DAY for time in times] if known and times[0] < 0 else times
