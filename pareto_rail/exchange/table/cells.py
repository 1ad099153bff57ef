"""A timetable's trains as it lists them, before their times are read, and the marks in its cells."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from pareto_rail.errors import InputError, Mistake
from pareto_rail.exchange.table.days import split_date
from pareto_rail.exchange.table.headings import km_a_unit
from pareto_rail.scenario import values

_PASS = re.compile(r"[|¦│｜↓↑⇓∣/ㇾレ⌇≀]|pass(es)?|通[过過]")
_DASH = re.compile(
    r"[\-–—―－ー.…‥·・:‖∥=_]+|\|\|+|[<>]|n/?a|none|null|nan|starts?|ends?|source|destination|始发站?|终到站?"
)
_CLOCK = re.compile(r"\d[:.：h时時]\d|^\d\d[/a-z ]\d\d\D?$")
_NUMBER = re.compile(r"\D{0,8}\d[\w/\-*]{0,8}")


@lru_cache(maxsize=1 << 14)
def is_pass(cell: str) -> bool:
    return bool(_PASS.fullmatch(cell.casefold()))


@lru_cache(maxsize=1 << 14)
def is_dash(cell: str) -> bool:
    """It says only that the train has no time here: it may pass, or go another way."""
    return bool(_DASH.fullmatch(cell.casefold()))


@lru_cache(maxsize=1 << 14)
def has_clock(cell: str) -> bool:
    return len(cell) < 40 and bool(_CLOCK.search(split_date(cell)[1]))


def train_number(cell: str) -> str:
    """It may be typed in full-width digits, or saved as a decimal."""
    return re.sub(r"^(\d+)\.0$", r"\1", unicodedata.normalize("NFKC", cell))


def numbered(cells: Iterable[str]) -> float:
    """The share of the filled cells that look like train numbers. Bare digits count the most."""
    scores = [
        1 if cell.isdecimal() else 0.75 * bool(_NUMBER.fullmatch(cell))
        for cell in map(train_number, cells)
        if cell
    ]
    return sum(scores) / max(len(scores), 1)


@dataclass
class ListedCall:
    """A train's line in a timetable, before its times are read."""

    file: str
    line: int
    station: str
    arrival: str = ""
    departure: str = ""
    halts: bool | None = None
    """None if the table does not say."""
    dashed: bool = False
    km: float | None = None
    column: str = ""
    """The heading of its train's column, where a line holds many trains."""

    def error(self, problem: str, hint: str) -> InputError:
        return InputError(
            Mistake(problem, hint, self.file, self.line, self.column and f"train {self.column}")
        )


@dataclass
class ListedTrain:
    """One train's entries, in the table's order."""

    train: str
    service: str = ""
    entries: list[ListedCall] = field(default_factory=list)
    reversible: bool = False
    """It is a column, which may run up the page."""
    days: str = ""
    """The days or the date on which it runs, as the table writes them."""
    block: object = None
    """Trains of one block and one direction are usually listed in order of time."""


@dataclass
class Findings:
    """What the readers of a file's sheets have to tell, besides the trains."""

    layouts: dict[str, None] = field(default_factory=dict)
    tallies: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))


def kilometre(cell: str, heading: str, entry: ListedCall, decimal_comma: bool) -> float | None:
    """A distance in the unit of its heading or of its cell, or a post like `K12+300`."""
    if not cell or is_pass(cell) or is_dash(cell):
        return None
    if post := re.fullmatch(r"[A-Za-z]{0,2}(\d+)\+(\d{3})", cell):
        return float(f"{post[1]}.{post[2]}")
    if with_unit := re.fullmatch(r"(.*\d)\s*(km|m|mi|miles)", cell, re.IGNORECASE):
        cell, heading = with_unit.groups()
    try:
        return round(values.number(cell.replace(",", ".") if decimal_comma else cell) * km_a_unit(heading), 3)
    except ValueError as error:
        raise entry.error(*error.args) from None
