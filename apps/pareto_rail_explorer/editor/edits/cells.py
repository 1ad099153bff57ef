"""A cell's text and the value that it stands for. What is not understood stays text, for the validator."""

import re
import unicodedata
from contextlib import suppress
from enum import Enum, auto
from typing import Any

from pareto_rail.errors import InputError
from pareto_rail.scenario import values
from pareto_rail.scenario.yaml_text import parse

_NUMBER = re.compile(r"-?\d{1,12}(\.\d{1,12})?")
_DASH = r"\s*[-–~]\s*"


class CellShape(Enum):
    """What a cell holds."""

    TEXT = auto()
    FLAG = auto()
    NUMBER = auto()
    """Or a map like `local: 5, freight: 8`."""
    LEVELS = auto()
    """One number, or several with commas."""
    LIST = auto()
    RANGE = auto()
    """Like `1-4` or `06:00-07:30`, or one number."""
    RANGES = auto()


def value_of(text: str, shape: CellShape) -> Any:
    """None for an empty cell."""
    if not (text := text.strip()) or shape is CellShape.TEXT:
        return text or None
    if shape is CellShape.FLAG:
        return text == "true"
    # A Chinese keyboard types wide commas and colons.
    text = unicodedata.normalize("NFKC", text)
    if text[0] in "[{":
        with suppress(InputError):
            return parse(text, "").value
    if shape is CellShape.RANGES:
        return [re.split(_DASH, span) for span in re.split(r"\s*[,;]\s*", text)]
    if shape is CellShape.NUMBER:
        return _number(text) if re.fullmatch(r"[\d:]+", text) else _number(values.as_map(text))
    parts = re.split(rf"(?<=.){_DASH}", text) if shape is CellShape.RANGE else values.as_list(text)
    return list(map(_number, parts)) if len(parts) > 1 or shape is CellShape.LIST else _number(text)


def text_of(value: Any, shape: CellShape = CellShape.TEXT) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name}: {text_of(own)}" for name, own in value.items())
    if not isinstance(value, list):
        return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)
    if shape is CellShape.RANGES:
        several = any(isinstance(span, list) or "-" in str(span) for span in value)
        return ", ".join(text_of(span, CellShape.RANGE) for span in (value if several else [value]))
    text = ("-" if shape is CellShape.RANGE else ", ").join(map(text_of, value))
    return f"[{text}]" if shape is CellShape.NUMBER else text


def is_set(value: Any, default: bool = False) -> bool:
    """A flag, in any of the ways that a table may write it."""
    try:
        return values.flag(value)
    except ValueError:
        return default


def tidy(number: float) -> float:
    """A number that the editor has worked out, as a person would write it."""
    return round(number, 4) if number % 1 else int(number)


def _number(text: Any) -> Any:
    if isinstance(text, str) and (found := _NUMBER.fullmatch(text)):
        return float(text) if found[1] else int(text)
    return text
