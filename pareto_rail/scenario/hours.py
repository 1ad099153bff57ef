"""A span of hours, as people type it after a flag or into a form."""

import re
from unicodedata import normalize

from pareto_rail.errors import InputError, Mistake
from pareto_rail.scenario.times import read_time
from pareto_rail.scenario.values import MAX_MINUTES


def read_hours(text: str, option: str = "--hours") -> tuple[int, int]:
    """Seconds since midnight of `06:00-10:00`, `6-10`, `0600-1000`, `6.30 to 9` or `6am-2pm`."""
    try:
        start, end = map(_moment, re.split(r"\s*(?:[-–—~,]|to)\s*", normalize("NFKC", text).strip().lower()))
        if start < end <= MAX_MINUTES * 60:
            return start, end
    except ValueError:
        pass
    hint = "Write it like 06:00-10:00, or 22:00-26:00 across midnight."
    raise InputError(Mistake(f"'{text}' is not a span of hours.", hint, option))


def _moment(text: str) -> int:
    if short := re.fullmatch(r"(\d\d?)(\d\d)?h?\s*([ap]\.?m\.?)?", text):
        text = f"{short[1]}:{short[2] or '00'}{short[3] or ''}"
    if (seconds := read_time(text)) is None:
        raise ValueError(text)
    return seconds
