"""The days on which a table's trains run, and the choice of one day."""

import datetime as dt
import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache

from pareto_rail.errors import InputError, Mistake

WEEK = frozenset(range(7))
_NAMES = (
    "monday mondays mon mo m montag lundi lun 一 月曜",
    "tuesday tuesdays tue tues tu dienstag di mardi mar 二 火曜",
    "wednesday wednesdays wed weds we w mittwoch mi mercredi mer 三 水曜",
    "thursday thursdays thu thur thurs th donnerstag do jeudi jeu 四 木曜",
    "friday fridays fri fr f freitag vendredi ven 五 金曜",
    "saturday saturdays sat sa samstag samedi sam 六 土曜",
    "sunday sundays sun su sonntag so dimanche dim 日 天 休日",
)
_GROUPS = {
    "daily everyday all täglich tgl quotidien 每日 每天 毎日": WEEK,
    "weekday weekdays 平日 工作日": frozenset(range(5)),
    "werktags": frozenset(range(6)),
    "weekend weekends wochenende 末 土休日": frozenset({5, 6}),
    "only runs on and days day holiday holidays public feiertag und et 节假日": frozenset(),
}
_WORDS = {word: frozenset({day}) for day, words in enumerate(_NAMES) for word in words.split()}
_WORDS |= {word: days for words, days in _GROUPS.items() for word in words.split()}
_TO = re.compile(r"\s*[-–~至到]\s*|\s+(?:to|through|thru|bis|au)\s+")
_EXCEPT = re.compile(r"\b(?:except|exc?|not|außer|sauf)\b")
_BRITISH = re.compile(r"((?:M|T[Hh]?|W|F|S[Uu]?)+)([OX])")
_BRITISH_DAYS = ("M", "T", "W", "TH", "F", "S", "SU")
_DATE = r"(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?|(\d\d?)[-/.](\d\d?)[-/.](\d{4})|(\d\d?)/(\d\d?)/(\d\d)"
_DATED = re.compile(rf"(?<![\d:.])(?:{_DATE})(?![\d:])(?:T|,?\s*)")


def split_date(cell: str) -> tuple[str, str]:
    """The date in a cell, if any, and the rest."""
    if len(cell) < 6 or not (match := _DATED.search(cell)):
        return "", cell
    return match[0].rstrip("T, "), (cell[: match.start()] + cell[match.end() :]).strip()


@lru_cache(maxsize=1024)
def weekdays(label: str) -> frozenset[int] | None:
    """Of `Mo-Fr`, `daily except Sun`, `12345`, `1111100` or `SX`, Monday being 0. None of any other text."""
    label = unicodedata.normalize("NFKC", label)
    if re.fullmatch("[01]{7}|[YN]{7}|[M._-][T._-][W._-][T._-][F._-][S._-][S._-]", label):
        return frozenset(day for day, mark in enumerate(label) if mark not in "0N._-")
    if code := _BRITISH.fullmatch(label):
        named = frozenset(map(_BRITISH_DAYS.index, re.findall("TH|SU|.", code[1].upper())))
        return named if code[2] == "O" else WEEK - {6} - named
    text = re.sub("星期|[周週]", " ", label.casefold())
    running, *excepted = map(_listed_days, _EXCEPT.split(text, maxsplit=1))
    if running is None or None in excepted:
        return None
    return ((running or WEEK) - (excepted[0] or frozenset()) if excepted else running) or None


def _listed_days(text: str) -> frozenset[int] | None:
    days: set[int] = set()
    last = 0
    words = re.findall(r"[^\W\d_]+|\d|>", _TO.sub(">", text))
    for before, word in zip(["", *words], words, strict=False):
        named = frozenset({int(word) - 1}) if word in tuple("1234567") else _WORDS.get(word)
        if word == ">":
            continue
        if named is None:
            return None
        if before == ">" and days and len(named) == 1:
            days.update((last + step) % 7 for step in range((max(named) - last) % 7))
        days |= named
        last = max(named, default=0)
    return frozenset(days)


def days_in_title(title: str) -> str:
    """The days that a title or a sheet's name gives to the trains below it, such as `Saturdays, up`."""
    if not split_date(title)[1]:
        return title
    words = list(re.finditer(r"[^\W\d_]+", title))
    named = [w for w in words if weekdays(w[0]) and (len(w[0]) > 2 or len(words) < 3 or not w[0].isascii())]
    found = title[named[0].start() : named[-1].end()] if named and not re.search(r"\d", title) else ""
    return found if len(found) > 1 and weekdays(found) else ""


def read_dates(labels: Iterable[str]) -> tuple[dict[str, dt.date], bool]:
    """The labels that are dates, and whether it is certain which number is the day and which the month."""
    parts = {
        label: [int(part) for part in match.groups() if part]
        for label in labels
        if (match := _DATED.match(label))
    }
    readings = []
    for day_first in (True, False):
        with suppress(ValueError):
            readings.append({label: _date(label, numbers, day_first) for label, numbers in parts.items()})
    if not parts or not readings:
        return {}, True
    closest = min(readings, key=lambda dates: max(dates.values()) - min(dates.values()))
    return closest, readings[0] == readings[-1]


def _date(label: str, numbers: list[int], day_first: bool) -> dt.date:
    if numbers[0] > 31:
        return dt.date(numbers[0], numbers[1], numbers[2])
    day, month = numbers[:2] if day_first or "." in label else numbers[1::-1]
    return dt.date(numbers[2] + 2000 * (numbers[2] < 100), month, day)


class ChosenDay:
    """One of the days of a table: a date, a weekday, or the trains that bear some labels."""

    def __init__(self, labels: Collection[str], asked: Sequence[str], file: str) -> None:
        self._labels, self._file = [label for label in labels if label], file
        self._dates, certain = read_dates(self._labels)
        self._weekdays = {label: weekdays(label) for label in self._labels if label not in self._dates}
        if "SA" in self._weekdays and "SO" in self._weekdays:  # Sonntag, and not the British Saturdays only
            self._weekdays["SO"] = frozenset({6})
        self._date: dt.date | None = None
        self._weekday: int | None = None
        self._named: set[str] = set()
        self.everything = [text.casefold() for text in asked] == ["all"] or not (asked or self._differ())
        for text in () if self.everything else asked:
            self._choose(text.strip(), certain)
        if not (asked or self.everything):
            raise self._error("The trains run on different days.")

    def has(self, label: str, days_later: int = 0) -> bool:
        """Whether trains with this label run on the day, or so many days later."""
        if self.everything or not label:
            return True
        if date := self._dates.get(label):
            return bool(self._date and (date - self._date).days == days_later)
        if (days := self._weekdays[label]) and self._weekday is not None:
            return (self._weekday + days_later) % 7 in days
        return label in self._named or not self._named

    def is_unclear(self, label: str) -> bool:
        """Its trains are kept only because the label is not understood."""
        unknown = label in self._weekdays and self._weekdays[label] is None
        return unknown and not (self.everything or self._named)

    def _differ(self) -> bool:
        """Whether there may be no day on which all the trains run."""
        common = WEEK.intersection(*(days or () for days in self._weekdays.values()))
        return len(self._labels) > 1 and (bool(self._dates) or not common)

    def _choose(self, text: str, dates_certain: bool) -> None:
        label = next((label for label in self._labels if label.casefold() == text.casefold()), "")
        dates, certain = read_dates([text])
        if label in self._dates or (dates and certain and dates_certain):
            self._date = self._dates.get(label) or dates[text]
            self._weekday = self._date.weekday()
        elif dates:
            raise self._error(f"In '{text}' or in the table, the day and the month cannot be told apart.")
        elif days := self._weekdays[label] if label else weekdays(text):
            # Of several days, the one with the most labels, and then one in the middle of the week.
            self._weekday = max(days, key=lambda day: (self._labels_on(day), day == 2))
            on_it = [date for date in self._dates.values() if date.weekday() == self._weekday]
            self._date = min(on_it, default=None) if dates_certain else None
        elif label:
            self._named.add(label)
        else:
            raise self._error(f"'{text}' is not a day.")

    def _labels_on(self, day: int) -> int:
        return sum(day in (days or ()) for days in self._weekdays.values())

    def _error(self, problem: str) -> InputError:
        hint = f"Choose one with --day, or give --day all. The table has: {'; '.join(self._labels[:12])}."
        return InputError(Mistake(problem, hint if self._labels else "Give a weekday or a date.", self._file))
