"""The kinds of value in a scenario. Each takes the text of a table cell too, and says what it wants."""

import math
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any, NoReturn

from pydantic import BeforeValidator, PlainValidator, WithJsonSchema

from pareto_rail.errors import InputError
from pareto_rail.railway.timetable import clock, read_clock
from pareto_rail.scenario.yaml_text import parse

MAX_MINUTES = 14 * 24 * 60
LANGUAGES = {"en", "zh"}
MAX_LEVELS = 64
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([,.' ])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+")
"""Thousands marked along with decimals, which leaves no doubt which mark is which."""
_YES, _NO = ("true", "yes", "y", "1", "是"), ("false", "no", "n", "0", "否")


def refuse(problem: str, hint: str) -> NoReturn:
    raise ValueError(problem, hint)


def shown(value: Any) -> str:
    text = "nothing" if value is None else str(value).lower() if isinstance(value, bool) else repr(value)
    return text if len(text) < 60 else text[:57] + "..."


def name(value: Any) -> str:
    if not isinstance(value, str | int | float) or not str(value).strip():
        refuse(f"Expected a name, not {shown(value)}.", "Write a word or a number.")
    text = str(value).lower() if isinstance(value, bool) else str(value).strip()
    if _CONTROL.search(text) or len(text) > 200:
        refuse(f"{shown(value)} is not a usable name.", "Keep it to 200 printable characters on one line.")
    return unicodedata.normalize("NFC", text)


def prose(value: Any) -> str:
    if not isinstance(value, str | int | float):
        refuse(f"Expected text, not {shown(value)}.", "Put it in quotes.")
    return _CONTROL.sub(" ", str(value)).strip()


def number(value: Any, least: float = -1e9, most: float = 1e9, above: bool = False) -> float:
    text = value
    if isinstance(value, str):
        text = unicodedata.normalize("NFKC", value).replace("\u2212", "-")
        if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
            hint = f"Write {text.replace(',', '')} or {text.replace(',', '.')}."
            refuse(f"The comma in '{text}' may mark thousands or decimals.", hint)
        if grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")
        text = text.replace(",", ".")
    result = math.nan
    with suppress(TypeError, ValueError, OverflowError):
        result = math.nan if isinstance(value, bool) else float(text)
    if not math.isfinite(result):
        refuse(f"Expected a number, not {shown(value)}.", "Write it like 4 or 2.5, without a unit.")
    if result < least or (above and result == least):
        hint = f"Give more than {least:,.10g}." if above else f"Give {least:,.10g} or more."
        refuse(f"{result:g} is negative." if result < 0 <= least else f"{result:g} is too small.", hint)
    if result > most:
        refuse(f"{result:g} is too large.", f"Give {most:,.10g} or less.")
    return result


def whole(value: Any, least: int = 0) -> int:
    if (result := number(value, least, 1e6)) % 1:
        refuse(f"{result:g} is not a whole number.", f"Write {int(result)} or {int(result) + 1}.")
    return int(result)


def worth(value: Any) -> float:
    if round(result := number(value, 0, 1e6, above=True), 3) != result:
        refuse(f"{result} has more than 3 decimals.", "Round it, or scale all the values up.")
    return result


def cost(value: Any) -> float:
    if round(result := number(value, 0), 3) != result:
        refuse(f"{result} has more than 3 decimals.", "Round it, or use a smaller unit of money.")
    return result


def share(value: Any) -> float:
    if isinstance(value, str) and value.endswith("%"):
        return number(value[:-1], 0, 100) / 100
    return number(value, 0, 1)


def minutes(value: Any, above: bool = False) -> float:
    return number(value, 0, MAX_MINUTES, above)


def minutes_or_levels(value: Any) -> float | list[float]:
    if not isinstance(value, list):
        return minutes(value)
    if not 1 <= len(value) <= MAX_LEVELS:
        refuse(f"The list has {len(value)} levels.", f"Give 1 to {MAX_LEVELS}, like [0, 1, 2].")
    return sorted({minutes(level) for level in value})


def flag(value: Any) -> bool:
    if (text := str(value).casefold()) not in _YES + _NO:
        refuse(f"Expected true or false, not {shown(value)}.", "Write one of the two.")
    return text in _YES


def moment(value: Any) -> int:
    with suppress(ValueError):
        if 0 <= (seconds := read_clock(unicodedata.normalize("NFKC", str(value)))) <= MAX_MINUTES * 60:
            return seconds
    refuse(f"{shown(value)} is not a clock time.", "Write it like 06:30, from 00:00 up to 336:00.")


def _pair(value: Any, example: str) -> list[Any]:
    pair = re.split(r"\s*[-–~,;]\s*", value) if isinstance(value, str) else value
    if not isinstance(pair, list) or len(pair) != 2:
        refuse(f"Expected a start and an end, not {shown(value)}.", f"Write it like {example}.")
    return pair


def ends_before_it_starts(start: int, end: int) -> tuple[str, str]:
    """The problem and its hint."""
    hint = f"Swap them, or write {clock(end + 86400)[:-3]} for a time after midnight."
    return f"It ends at {clock(end)}, before it starts at {clock(start)}.", hint


def span(value: Any, instant: bool = False, may_wrap: bool = False) -> tuple[int, int]:
    """Only a cycle gives meaning to a span that wraps, so its reader must refuse one elsewhere."""
    start, end = map(moment, _pair(value, "[06:00, 09:00]"))
    if end < start and not may_wrap:
        refuse(*ends_before_it_starts(start, end))
    if end == start and not instant:
        refuse("It ends as it starts.", "Give a later end.")
    return start, end


def spans(value: Any) -> list[tuple[int, int]]:
    """A list of spans; one alone may drop the outer brackets."""
    if isinstance(value, str):
        value = re.split(r"\s*;\s*", value)
    elif not isinstance(value, list) or all(isinstance(end, str) and "-" not in end for end in value or [0]):
        value = [value]
    return [span(item, may_wrap=True) for item in value]


def name_or_span(value: Any) -> str | tuple[int, int]:
    return span(value) if isinstance(value, list) else name(value)


def dwell(value: Any) -> tuple[float, float]:
    ranged = isinstance(value, list) or (isinstance(value, str) and re.search(r"\d\s*[-–~]", value))
    shortest, longest = map(minutes, _pair(value, "[2, 12]") if ranged else (value, value))
    if longest < shortest:
        refuse(f"The range ends at {longest:g}, before it starts at {shortest:g}.", "Swap the two.")
    return shortest, longest


def as_map(value: Any) -> Any:
    """In a table cell a map may go without its braces."""
    if isinstance(value, str) and ":" in value:
        with suppress(InputError):
            if not (parsed := parse("{" + re.sub(r":\s*", ": ", value).replace(";", ",") + "}", "")).mistakes:
                return parsed.value
    return value


def as_list(value: Any) -> Any:
    """In a table cell a list may go without its brackets, parted by commas or else by spaces."""
    if not isinstance(value, str):
        return value
    return re.split(r"\s*(?:[,;，、]|-?>)\s*" if re.search("[,;，、>]", value) else r"\s+", value.strip())


def split_at_commas(value: Any) -> Any:
    """A table cell with several names, which may have spaces in them."""
    return re.split(r"\s*[,;，、]\s*", value) if isinstance(value, str) else value


def by_class(value: Any, above: bool = False) -> float | dict[str, float]:
    if isinstance(times := as_map(value), dict) and times and not re.fullmatch(r"[\d:]+", str(value)):
        return {name(key): minutes(time, above) for key, time in times.items()}
    return minutes(value, above)


def share_by_class(value: Any) -> float | dict[str, float]:
    if isinstance(shares := as_map(value), dict) and shares:
        return {name(key): share(own) for key, own in shares.items()}
    return share(value)


def name_or_map(value: Any) -> str | dict[str, str]:
    if isinstance(names := as_map(value), dict):
        return {name(key): name(own) for key, own in names.items()}
    return name(value)


def in_languages(value: Any, read: Callable[[Any], str] = name) -> dict[str, str]:
    """A text by language. One alone serves for all."""
    if not isinstance(value, dict):
        return {"en": read(value)}
    if not value or set(value) - LANGUAGES:
        hint = "Write it like {en: Express, zh: 快车}, or put it in quotes."
        refuse(f"Expected a text, or one for each language, not {shown(value)}.", hint)
    return {language: read(text) for language, text in value.items()}


def counts(value: Any) -> list[int]:
    """Positive whole numbers, rising. One alone may drop the brackets."""
    items = as_list(value)
    if not (found := {whole(item, least=1) for item in (items if isinstance(items, list) else [items])}):
        refuse("The list is empty.", "Write it like [1, 2, 4], or remove it.")
    return sorted(found)


def one_or_more(value: Any) -> list[str]:
    return [name(item) for item in (value if isinstance(value, list) else [value])]


def checked(check: Callable[..., Any], schema: dict[str, Any], **options: Any) -> Any:
    """The annotation that reads a value with this function, and shows editors this JSON Schema."""
    return _Checked(PlainValidator(lambda value: check(value, **options)), WithJsonSchema(schema))


class _Checked:
    __is_annotated_types_grouped_metadata__ = True

    def __init__(self, *parts: object) -> None:
        self.parts = parts

    def __iter__(self) -> Any:
        return iter(self.parts)


def _two(item: dict[str, Any]) -> dict[str, Any]:
    return {"type": "array", "items": item, "minItems": 2, "maxItems": 2}


def _or_by_class(item: dict[str, Any]) -> dict[str, Any]:
    return {"anyOf": [item, {"type": "object", "additionalProperties": item}]}


_NAME = {"type": ["string", "number", "boolean"]}
_SOME, _POSITIVE = {"type": "number", "minimum": 0}, {"type": "number", "exclusiveMinimum": 0}
_SPAN = _two({"type": "string", "pattern": r"^\d+:[0-5]\d(:[0-5]\d)?$"})

Name = Annotated[str, checked(name, _NAME)]
Names = Annotated[list[str], checked(one_or_more, {"anyOf": [_NAME, {"type": "array", "items": _NAME}]})]
NameList = Annotated[list[Name], BeforeValidator(as_list)]
Flag = Annotated[bool, checked(flag, {"type": "boolean"})]
Number = Annotated[float, checked(number, {"type": "number"})]
Amount = Annotated[float, checked(number, _SOME, least=0)]
PositiveAmount = Annotated[float, checked(number, _POSITIVE, least=0, above=True)]
Latitude = Annotated[float, checked(number, {"type": "number"}, least=-90, most=90)]
Longitude = Annotated[float, checked(number, {"type": "number"}, least=-180, most=180)]
Count = Annotated[int, checked(whole, {"type": "integer", "minimum": 0})]
PositiveCount = Annotated[int, checked(whole, {"type": "integer", "minimum": 1}, least=1)]
Worth = Annotated[float, checked(worth, _POSITIVE)]
Cost = Annotated[float, checked(cost, _SOME)]
Share = Annotated[float, checked(share, _SOME | {"maximum": 1})]
Minutes = Annotated[float, checked(minutes, _SOME)]
MinutesOrLevels = Annotated[
    float | list[float], checked(minutes_or_levels, {"anyOf": [_SOME, {"type": "array", "items": _SOME}]})
]
PositiveMinutes = Annotated[float, checked(minutes, _POSITIVE, above=True)]
Supplement = Annotated[float | dict[str, float], checked(by_class, _or_by_class(_SOME))]
RunningTime = Annotated[float | dict[str, float], checked(by_class, _or_by_class(_POSITIVE), above=True)]
ShareByClass = Annotated[
    float | dict[str, float], checked(share_by_class, _or_by_class(_SOME | {"maximum": 1}))
]
NameOrMap = Annotated[str | dict[str, str], checked(name_or_map, _or_by_class(_NAME))]
_BY_LANGUAGE = {"type": "object", "properties": {"en": _NAME, "zh": _NAME}, "additionalProperties": False}
Label = Annotated[dict[str, str], checked(in_languages, {"anyOf": [_NAME, _BY_LANGUAGE]})]
Text = Annotated[dict[str, str], checked(in_languages, {"anyOf": [_NAME, _BY_LANGUAGE]}, read=prose)]
_POSITIVE_WHOLE = {"type": "integer", "minimum": 1}
Counts = Annotated[
    list[int], checked(counts, {"anyOf": [_POSITIVE_WHOLE, {"type": "array", "items": _POSITIVE_WHOLE}]})
]
DwellRange = Annotated[tuple[float, float], checked(dwell, {"anyOf": [_SOME, _two(_SOME)]})]
Span = Annotated[tuple[int, int], checked(span, _SPAN)]
Window = Annotated[tuple[int, int], checked(span, _SPAN, instant=True, may_wrap=True)]
Spans = Annotated[
    list[tuple[int, int]], checked(spans, {"anyOf": [_SPAN, {"type": "array", "items": _SPAN}]})
]
