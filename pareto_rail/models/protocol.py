"""What a model gives the rest of the product: all that runs, commands and the explorer ask of it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar, Protocol, TypeVar, cast

if TYPE_CHECKING:
    from pareto_rail.front.measure import Measure
    from pareto_rail.front.problem import Problem
    from pareto_rail.models.plan_views import Listing, PlanView
    from pareto_rail.railway.network import Railway
    from pareto_rail.railway.utilisation import Load
    from pareto_rail.railway.violation import Violation

PlanT = TypeVar("PlanT")
Rows = Sequence[Mapping[str, str]]
"""One plan as its rows in the run folder, less `point`. Checks and indicators read this form alone."""


class Model(Protocol[PlanT]):
    """A model of one scenario. It is cheap to make: solvers are imported only by `problem`.

    Its plan type ties `problem` to `rows`. Code that serves every model writes plain `Model`, and passes
    plans from the one to the other without looking into them.
    """

    plan_file: ClassVar[str]
    plan_columns: ClassVar[tuple[str, ...]]
    railway: Railway

    @property
    def single_objective(self) -> Measure:
        """What `solve` optimises."""

    @property
    def objectives(self) -> tuple[Measure, ...]: ...

    @property
    def indicators(self) -> tuple[Measure, ...]: ...

    @property
    def meaning(self) -> object:
        """Equal for two scenarios that ask the same question, and whose plans have the same form."""

    def size(self) -> dict[str, int]:
        """Counts for `validate` to report."""

    def problem(self, single: bool = False) -> Problem[PlanT]:
        """The search problem over the objectives, or over the single objective."""

    def rows(self, plan: PlanT) -> Rows:
        """The plan of one of its problem's solutions, in the form that is saved and checked."""

    def check(self, rows: Rows) -> list[Violation]:
        """Every rule that the plan breaks, found without any of the solvers' code."""

    def measure(self, rows: Rows) -> dict[str, float | str | None]:
        """The value of every objective and indicator; None where one is undefined."""

    def loads(self, rows: Rows) -> list[Load]:
        """How heavily the plan uses each section or station, the bottleneck first."""


class ModelWithViews(Model[PlanT], Protocol[PlanT]):
    """A model that asks something other than how much fits, and so brings its own question, views and tables.

    Its phrases are English, and a `zh.toml` in its folder translates them. Its package's `Schema`, if it has
    one, gives editors their help, and its bundled example is its starter.
    """

    question: ClassVar[str]
    settings: ClassVar[Mapping[str, str]]
    """What the explorer offers to change: each number's path as `--set` takes it, and its label."""

    @property
    def plan_views(self) -> Mapping[str, Callable[[Rows], PlanView]]:
        """By title. They take the place of the view of the network."""

    def tables(self, rows: Rows) -> Mapping[str, Listing]:
        """Further files of the run folder, by name. They follow from the rows, and are never read back."""


def with_views(model: Model[PlanT]) -> ModelWithViews[PlanT] | None:
    """The model, if it has views of its own."""
    return cast(ModelWithViews[PlanT], model) if hasattr(model, "plan_views") else None
