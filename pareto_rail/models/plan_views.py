"""What a model shows of a plan, as plain data. The explorer, the report and `Run.plot` draw it.

Titles, labels and the names of series are English phrases. A `zh.toml` in the model's folder translates them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple


class Series(NamedTuple):
    """One line, or one colour of bars."""

    name: str
    x: Sequence[str | float | None]
    """None breaks a line."""
    y: Sequence[str | float | None]


@dataclass(frozen=True)
class Plot:
    """Bars stack over names. The other kinds run along the time of day, in seconds."""

    title: str
    kind: Literal["bars", "lines", "steps", "spans"]
    x_label: str
    y_label: str
    series: Sequence[Series]


@dataclass(frozen=True)
class Heatmap:
    """A quantity by row and column, shown as shades."""

    title: str
    label: str
    rows: Sequence[str]
    columns: Sequence[str]
    values: Sequence[Sequence[float | None]]


@dataclass(frozen=True)
class Listing:
    """A table."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str | float]]
    phrased: Sequence[str] = ()
    """The columns that hold phrases, and not the user's names."""


@dataclass(frozen=True)
class PlanView:
    """One tab of the explorer, and one section of the report."""

    note: str
    parts: Sequence[Plot | Heatmap | Listing]
