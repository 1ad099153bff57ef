"""What the headings of a timetable's rows and columns stand for."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import pairwise

from pareto_rail.errors import InputError, Mistake, did_you_mean

EVENTS = ("arrival", "departure")
HEADINGS = {
    "train": "train trains train_no train_number train_nr train_num train_id headcode zug zugnummer zug_nr "
    "numéro_de_train tren treno trein 车次 車次 列车 列車 列車番号 열차번호 поезд",
    "station": "station stations station_name stop_name location timing_point bahnhof haltestelle "
    "betriebsstelle gare estación stazione 车站 車站 站名 车站名称 車站名稱 駅 駅名 역명 станция",
    "arrival": "arrival arr arrive arrives arrival_time arr_time a ar an ank ankunft arrivée llegada arrivo "
    "到 到达 到達 到点 到站 到达时间 到達時間 抵達 抵達時間 "
    "到站时间 到站時間 到达时刻 着 到着 着時刻 도착 прибытие",
    "departure": "departure dep depart departs departure_time dep_time d dp lv ab abf abfahrt départ salida "
    "partenza 发 發 开 開 出发 出發 发点 开点 出发时间 出發時間 发车时间 發車時間 开车时间 "
    "開車時間 離站時間 出发时刻 発 出発 発時刻 출발 отправление",
    "time": "time zeit heure hora 时间 時間 时刻 時刻",
    "pass": "pass passing passing_time durchfahrt 通过 通過",
    "service": "service type class category kind route line train_type service_type gattung zuggattung "
    "类型 類型 种类 種類 列车种类 列车类型 車種 種別 列車種別",
    "days": "days day date dates runs runs_on running_days days_run days_of_operation operating_days "
    "service_date service_id frequency verkehrstage datum jours 日期 开行日 开行日期 行駛日 運転日",
    "sequence": "sequence seq stop_sequence order no nr sno sl_no islno 站序 序号 序號",
    "stop": "stop",
    "point": "point",
    "remark": "note notes remark remarks comment comments platform plat track gleis voie zone fare_zone "
    "operator cars origin destination altitude elevation lat lon latitude longitude 备注 備註 股道 番線",
    "duration": "duration journey_time running_time run_time travel_time dwell dwell_time halt_time "
    "minutes mins fahrzeit 历时 运行时分 停站时间 停留时间 所要時間",
}
_SECOND_BEST = {
    "train": "trip_short_name trip trip_id train_name 列車名",
    "station": "station_id station_code stop_id stop_code code",
    "days": "weekday day_of_week",
}
"""These serve where no column has a heading of the first kind."""
ANCHORS = [
    word
    for words in (*HEADINGS.values(), *_SECOND_BEST.values())
    for word in words.split()
    if len(word) > 1 or not word.isascii()
]
"""The words by which a header is told from a title above it."""
_DISTANCE = re.compile(
    r"\b(kms?|kilomet\w+|dist|distan\w+|miles?|mi|mileage|milepost|mp|pk|chainage|entfernung|км)\b"
    r"|里程|公里|距离|距離|キロ"
)
_KM_A_UNIT = {r"\b(miles?|mi|mileage|milepost|mp)\b|英里": 1.609344, r"\b(m|metres?|meters?)\b|\(米\)": 0.001}
_EVENT_SUFFIX = re.compile(r"(.+?)[\s,_(（]+(\w+)\.?[)）]?")
_EVENT_PREFIX = re.compile(r"(?P<event>arr?|dep|dp|lv|an|ab)\.?\s+(?P<name>.+)", re.IGNORECASE)
_EVENT_JOINED = re.compile(r"(?P<name>.+?)(?P<event>到[达達着]?|出?[发發発]|[开開着])")
_NAMED_MEANINGS = {meaning: meaning for meaning in ("train", "station", *EVENTS, "time", "km", "days")}
_NAMED_MEANINGS |= {"type": "service", "ignore": "remark"}


def _folded(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).casefold()


def _key(cell: str) -> str:
    """`Arr. time (hh:mm)` and `ScheduledArrTime` are both `arrtime`."""
    bare = re.sub(r"(?<=\S)\s*[(\[]\D*[)\]]", "", _folded(cell))
    return re.sub(r"^(scheduled|sched|planned)", "", re.sub(r"[\W_]+", "", bare))


def _by_key(headings: Mapping[str, str]) -> dict[str, str]:
    return {_key(word): meaning for meaning, words in headings.items() for word in words.split()}


_SECOND = _by_key(_SECOND_BEST)
_MEANINGS = _by_key(HEADINGS) | _SECOND


@lru_cache(maxsize=1 << 14)
def meaning(cell: str) -> str:
    """What a heading stands for, or '' if it is none that is known."""
    if known := _MEANINGS.get(_key(cell)):
        return known
    text = _folded(cell).replace("_", " ")
    return "km" if _DISTANCE.search(text) and not re.search(r"\d", text) else ""


def best_columns(cells: list[str], wanted: str) -> list[int]:
    """The columns with this meaning: those of names rather than codes, and of numbers rather than names."""
    found = [i for i, cell in enumerate(cells) if meaning(cell) == wanted]
    return [i for i in found if _key(cells[i]) not in _SECOND] or found[:1]


def km_a_unit(heading: str) -> float:
    text = _folded(heading).replace("_", " ")
    return next((km for unit, km in _KM_A_UNIT.items() if re.search(unit, text) and "km" not in text), 1)


@lru_cache(maxsize=1 << 14)
def split_event(text: str) -> tuple[str, str]:
    """`Leeds arr` is the arrival at Leeds. `Terminal A` is a name."""
    match = _EVENT_SUFFIX.fullmatch(text)
    if match and meaning(match[2]) in EVENTS and match[2] not in ("A", "D", "AB", "AR", "LV"):
        return match[1], meaning(match[2])
    return text, ""


def split_events(names: list[str]) -> list[tuple[str, str]]:
    """A column of stations. `Lv Leeds` and `甲到` are split too, if two rows in turn show it."""
    split = [split_event(name) for name in names]
    loose = [
        (match["name"], meaning(match["event"]))
        if (match := _EVENT_PREFIX.fullmatch(name) or _EVENT_JOINED.fullmatch(name))
        else plain
        for name, plain in zip(names, split, strict=True)
    ]
    shown = any(one[0] == other[0] and one[1] != other[1] for one, other in pairwise(loose))
    return [plain if plain[1] or not shown else other for plain, other in zip(split, loose, strict=True)]


def read_renamings(given: Iterable[str]) -> dict[str, str]:
    """From `--column Odjazd=departure`: a known heading for each of the user's own, which is case-folded."""
    renamings = {}
    for text in given:
        heading, _, wanted = (part.strip().casefold() for part in text.rpartition("="))
        if not heading:
            hint = "Write it like Odjazd=departure."
            raise InputError(Mistake(f"'{text}' is not HEADING=MEANING.", hint, "--column"))
        if wanted not in _NAMED_MEANINGS:
            hint = did_you_mean(wanted, _NAMED_MEANINGS)
            raise InputError(Mistake(f"A column cannot mean '{wanted}'.", hint, "--column"))
        renamings[heading] = _NAMED_MEANINGS[wanted]
    return renamings
