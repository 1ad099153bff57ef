"""Numbers and dates as they are typed into a form."""

from datetime import date

from pareto_rail.errors import InputError
from pareto_rail.wording.words import Words


def read_number(t: Words, label: str, text: str) -> float | None:
    """None for an empty box."""
    try:
        value = float(text.replace(",", ".").replace("−", "-")) if text.strip() else None
        return value if value is None or value != int(value) else int(value)
    except (ValueError, OverflowError):
        raise InputError(t("{label}: “{text}” is not a number.", label=label, text=text)) from None


def read_day(t: Words, text: str) -> date | None:
    try:
        return date.fromisoformat(text) if text else None
    except ValueError:
        raise InputError(t("“{text}” is not a date. Write it like 2025-03-31.", text=text)) from None
