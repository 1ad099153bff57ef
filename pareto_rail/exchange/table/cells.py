"""The words and times that planners write in a timetable's cells."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field

from pareto_rail.errors import InputError, Mistake
from pareto_rail.scenario import values
from pareto_rail.scenario.times import DAY, read_time

HEADINGS = {
    "train": "train trains train_id train_no train_number train_name trip trip_id zug zugnummer 车次 列车",
    "station": "station stations station_id station_name stop_name stop_id location bahnhof gare "
    "车站 站名 车站名称",
    "arrival": "arrival arr arrive arrives arrival_time arr_time a an ankunft arrivée "
    "到 到达 到点 到达时间 到站时间 到达时刻",
    "departure": "departure dep depart departs departure_time dep_time d ab abfahrt départ "
    "发 开 出发 发点 开点 出发时间 发车时间 开车时间 出发时刻",
    "time": "time zeit 时间 时刻",
    "service": "service type class category kind route line train_type 类型 种类 列车种类 列车类型",
    "km": "km distance kilometre kilometer 里程 公里",
    "sequence": "sequence seq stop_sequence order 站序",
    "stop": "stop",
    "point": "point",
    "remark": "note notes remark remarks comment platform track days 备注 股道",
}
MEANINGS = {word: meaning for meaning, words in HEADINGS.items() for word in words.split()}
_PASS = re.compile(r"[|¦│‖\-–—―.…·↓↑/]+|pass|通过")
_CLOCK = re.compile(r"\d[:.：h]\d")
_NUMBER = re.compile(r"\d+(\.\d+)?")


def meaning(cell: str) -> str:
    """What a heading stands for, or '' if it is none that is known."""
    return MEANINGS.get(re.sub(r"[\s\-]+", "_", cell.casefold().strip(" .:")), "")


def is_pass(cell: str) -> bool:
    return bool(_PASS.fullmatch(cell.casefold()))


def has_clock(cell: str) -> bool:
    return bool(_CLOCK.search(cell)) and len(cell) < 30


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

    def error(self, problem: str, hint: str) -> InputError:
        return InputError(Mistake(problem, hint, self.file, self.line))


@dataclass
class ListedTrain:
    """One train's entries, in the table's order."""

    train: str
    service: str = ""
    entries: list[ListedCall] = field(default_factory=list)
    reversible: bool = False
    """It is a column, which may run up the page."""


def kilometre(cell: str, entry: ListedCall, decimal_comma: bool) -> float | None:
    try:
        return (
            values.number(cell.replace(",", ".") if decimal_comma else cell)
            if cell and not is_pass(cell)
            else None
        )
    except ValueError as error:
        raise entry.error(*error.args) from None


class Clocks:
    """A spreadsheet turns `06.10` into 6.1, and 06:00 into 0.25. The table's other times tell which."""

    def __init__(self, cells: Iterable[str]) -> None:
        numbers = [text for cell in cells if _NUMBER.fullmatch(text := cell.replace(",", "."))]
        decimals = [number.partition(".")[2] for number in numbers]
        self._fractions = any(len(d) > 4 for d in decimals) and all(float(n) < 3 for n in numbers)
        self._dotted = any(len(d) == 2 and d not in ("25", "75") for d in decimals) and all(
            len(d) <= 2 and d[:1] < "6" for d in decimals
        )

    def read(self, cell: str, entry: ListedCall) -> int | None:
        if not cell or is_pass(cell):
            return None
        text = re.sub(r"^\d{4}-\d\d-\d\d[ T]", "", unicodedata.normalize("NFKC", cell)).replace(",", ".")
        if _NUMBER.fullmatch(text):
            hours, dot, minutes = text.partition(".")
            if self._fractions:
                return round(float(text) * DAY)
            if not dot and len(text) in (3, 4):
                text = f"{text[:-2]}:{text[-2:]}"
            elif len(minutes) < 2 and self._dotted:
                text = f"{hours}:{minutes:0<2}"
            elif len(minutes) != 2:
                raise entry.error(f"'{cell}' may be hours and minutes, or a decimal.", "Write it like 06:10.")
        try:
            return read_time(text)
        except ValueError:
            raise entry.error(f"'{cell}' is not a time.", "Write it like 06:05, or | for a pass.") from None
