"""One error to plant."""

from typing import NamedTuple


class Error(NamedTuple):
    function: str
    """In the package `pareto_rail`."""
    right: str
    wrong: str
    check: str
    """The source of bounds that shows it, with `, single` if for `solve`. Or the kind of run."""
    family: str
    seed: int
