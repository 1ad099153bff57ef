"""What a model gives the rest of the product: all that runs, commands and the explorer ask of it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

if TYPE_CHECKING:
    from pareto_rail.front.measure import Measure
    from pareto_rail.front.problem import Problem
    from pareto_rail.railway.network import Railway
    from pareto_rail.railway.utilisation import Load
    from pareto_rail.railway.violation import Violation

Rows = Sequence[Mapping[str, str]]
"""One plan as its rows in the run folder, less `point`. Checks and indicators read this form alone."""


class Model(Protocol):
    """A model of one scenario. It is cheap to make: solvers are imported only by `problem`."""

    plan_file: ClassVar[str]
    plan_columns: ClassVar[tuple[str, ...]]
    single_objective: ClassVar[Measure]
    """What `solve` optimises."""
    railway: Railway

    @property
    def objectives(self) -> tuple[Measure, ...]: ...

    @property
    def indicators(self) -> tuple[Measure, ...]: ...

    def size(self) -> dict[str, int]:
        """Counts for `validate` to report."""

    def problem(self, single: bool = False) -> Problem:
        """The search problem over the objectives, or over the single objective."""

    def rows(self, plan: Any) -> Rows: ...

    def check(self, rows: Rows) -> list[Violation]:
        """Every rule that the plan breaks, found without any of the solvers' code."""

    def measure(self, rows: Rows) -> dict[str, float | str | None]:
        """The value of every objective and indicator; None where one is undefined."""

    def loads(self, rows: Rows) -> list[Load]:
        """How heavily the plan uses each section or station, the bottleneck first."""
