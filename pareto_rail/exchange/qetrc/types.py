"""A train's type, and whether it carries passengers, as qETRC decides them."""

import re
from contextlib import suppress

from pareto_rail.exchange.freight import is_freight
from pareto_rail.exchange.qetrc.format import DiagramTrain, TypeRule

_FREIGHT_NUMBER = re.compile(r"([1-4]\d{4}|5[0-5]\d{3}|X[2-9]\d\d|X\d{4})(?!\d)")
"""China Railway's numbers for freight, parcels and light engines."""
_LONGEST_NUMBER = 16
"""Only so much of a number meets a file's own patterns, of which a careless one could run for hours."""


def type_of(train: DiagramTrain, rules: list[TypeRule]) -> tuple[str, bool]:
    """The name, and whether it is freight. The train's own flag comes first, then the file's rules."""
    name = train.type or _by_number(train.number[:_LONGEST_NUMBER], rules)
    stated = {kind: not passengers for kind, _, passengers in rules}
    return name, stated.get(name, is_freight(name)) if train.passenger == 1 else train.passenger == 0


def _by_number(number: str, rules: list[TypeRule]) -> str:
    for kind, pattern, _ in rules:
        with suppress(re.error):  # Qt knows a few patterns that Python does not
            if re.search(pattern, number):
                return kind
    return "freight" if _FREIGHT_NUMBER.match(number) else "train"
