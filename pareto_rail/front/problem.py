"""The protocol between a model and the search.

The search sees *scores*: one number an objective, always maximised, and counted in steps of the objective's
resolution, so that the next better value is one more. A *plan* is whatever the model likes, if JSON can hold
it. A *solution* is a plan with its scores.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from pareto_rail.front.solvers.backend import Backend

Plan = Any
"""A plan of some model, which the search passes on and never looks into. A model names its own type."""
PlanT = TypeVar("PlanT")
PyomoModel = Any
Expression = Any
"""A Pyomo expression or variable, or a number. Pyomo has no type annotations."""
Constraint = Any
Scores = NDArray[np.float64]
"""One score vector, or one in each row."""
Vector = tuple[float, ...]
"""A score vector that can be a key."""
INFINITY = 1e15
"""Stands for infinity among scores, where a true infinity times a zero weight would give NaN."""
EASING = 0.01
"""The share of a step by which a floor on a continuous score is lowered."""
SAME_SCORE = 0.5
"""Continuous scores within this share of a step are the same score."""


@dataclass(frozen=True)
class Objective:
    """How an objective's value becomes a score."""

    name: str
    sign: int = 1
    resolution: float = 1
    """Values differ by whole multiples of it. If they are continuous, the least gain that matters."""
    continuous: bool = False
    unit: str = ""
    unresolved: str = ""
    """Why values that differ may share a score, if no resolution is fine enough. Nothing is proved."""

    def score(self, value: float) -> float:
        score = self.sign * value / self.resolution
        return score if self.continuous else round(score)

    def coarsened(self, most: float) -> Objective:
        """For an objective that reaches `most`, which is too many steps to count."""
        reason = (
            f"'{self.name}' can reach {most:.3g}, too much to count in steps of {self.resolution:g}."
            " Use larger units, or fewer decimals."
        )
        return replace(self, resolution=most * 1e-7, continuous=True, unresolved=reason)


def eased(scores: Sequence[float], objectives: Sequence[Objective]) -> Scores:
    """A floor at these scores. A continuous one is eased, or a solver may refuse its own plan."""
    return np.array(scores) - [EASING if objective.continuous else 0 for objective in objectives]


class Solution(NamedTuple, Generic[PlanT]):
    """A feasible plan and its scores. Of two with equal scores, the smaller `preference` is kept."""

    scores: Vector
    plan: PlanT
    tie_break: float = 0
    unevenness: float = np.inf
    """It is infinite until `Problem.spread` has measured it, so a spread plan is kept before any other."""

    @property
    def preference(self) -> tuple[float, float]:
        return self.tie_break, self.unevenness


class BoundSource(StrEnum):
    """What a bound was derived from. If one bound proves false, none from its source is trusted."""

    ARITHMETIC = "arithmetic"
    AGGREGATE = "aggregate relaxation"
    PROGRAM = "integer program"
    CAPPED = "integer program within other bounds"
    ORDER = "order model"
    WEIGHTED_SUM = "weighted-sum relaxation"
    SEQUENCE = "sequences on one section"
    DECOMPOSITION = "decomposition by sections"


class Bound(NamedTuple):
    """A proved fact: every plan that scores at least `floor` has `weights @ scores <= limit`.

    No weight is negative, so a score vector that breaks it is out of reach, and so is all above it.
    """

    floor: Vector
    weights: tuple[float, ...]
    limit: float
    source: BoundSource = BoundSource.PROGRAM
    variant: int | None = None
    """Where a problem has variants: the one on which it was proved, and in whose scores it is stated."""

    @classmethod
    def unreachable(cls, corner: Iterable[float], source: BoundSource = BoundSource.PROGRAM) -> Bound:
        """The fact that no plan scores at least `corner`."""
        floor = tuple(map(float, corner))
        return cls(floor, (0.0,) * len(floor), -1, source)


@dataclass
class Program:
    """A linear Pyomo model without an active objective."""

    model: PyomoModel
    objectives: Sequence[Expression]
    """One expression for each objective, in the objective's own units and sense."""
    read: Callable[[], Plan] | None = None
    """The plan that the variables hold, or None if they hold none that is valid."""
    write: Callable[[Plan], None] | None = None
    """Put a plan into the integer variables, as a warm start."""
    tighten: Callable[[], list[Constraint]] | None = None
    """Add to the model the rows, so far left out, that the variables' values break, and return them."""
    presolve: bool = True
    """False where HiGHS would spend longer probing the MIP than solving it."""
    largest: float = np.inf
    """No plan needs a variable further from 0 than this. Without it, an LP gives no safe bound."""
    unresolved: str = ""
    """Why the solver's answers on it prove nothing, if that is known beforehand."""


class Formulation(Protocol):
    """An exact model or a relaxation, stated anew for each corner."""

    def __call__(self, backend: Backend, corner: Scores) -> Callable[[], Plan] | None:
        """State in `backend` that a plan reaches `corner`, and return its reader; None if that is too large.

        A formulation that leaves some rules out can only refute: its reader gives None.
        """


class Decoder(Protocol[PlanT]):
    """Makes feasible plans without a solver. An aim is a score vector worth reaching."""

    def construct(
        self, aims: Scores, effort: int, rng: np.random.Generator, deadline: float
    ) -> Iterable[PlanT]:
        """Plans built from nothing: towards `aims`, or all over the front if there are none."""

    def vary(self, mother: PlanT, father: PlanT, aim: Scores, rng: np.random.Generator) -> PlanT:
        """A feasible child of two feasible plans."""

    def finish(self, plan: PlanT) -> PlanT:
        """The plan with whatever else fits added, and its tie-break cheaply lowered."""


class Coupling(NamedTuple):
    """How some parts are tied, if only by what they add up to. With any of a plan, a part can do with less.

    Their scores are whole numbers that add to *totals*. A *count* is the least of its totals and its maximum.
    """

    parts: Sequence[int]
    """Their places among the problem's parts."""
    totals: Sequence[Sequence[int]]
    """For each of them, the total to which each of its scores adds."""
    counts: Sequence[int]
    """For each total, its count."""
    maximums: Scores
    scores: Scores
    """`scores @ counts` is what these parts add to the problem's scores."""
    demands: Scores
    minimums: Scores
    """`demands @ counts >= minimums`."""


class Settlement(NamedTuple):
    """What a model's own solves at a corner found and proved."""

    plans: list[Plan]
    bounds: list[Bound]
    settled: bool
    """False if more time might have given more."""


class Capability(Enum):
    """What a problem offers the search besides its program. Each stands for one of its methods."""

    AGGREGATE = auto()
    DECODER = auto()
    IMPROVE = auto()
    ANNEAL = auto()
    SETTLE = auto()
    PLANES = auto()
    DECOMPOSITION = auto()
    WHOLE_PROGRAM = auto()
    SPREAD = auto()
    LAGRANGIAN = auto()
    """`weighted_sum_bound`, which gets tighter with each call for the same weights."""
    WEIGHTED_SUM = auto()
    """`weighted_sum_bound`, of which one call settles its weights."""


class Problem(ABC, Generic[PlanT]):
    """What the search asks of a model. It is pickled to the workers, so it builds nothing until asked."""

    objectives: tuple[Objective, ...]
    demands: tuple[str, ...] = ()
    """The minimums that could leave no feasible plan, in the user's words."""
    capabilities: frozenset[Capability] = frozenset()
    large: bool = False
    """There is no program, or it is too large to solve. The operators that need it are left out."""
    quick: bool = False
    """The program solves in a moment, so the solver is asked before any heuristic."""
    improvement_worth: float = 1
    """How many gains of other operators one from `improve` is worth, as their size is not counted."""
    patience: float = 1
    """How many times the usual seconds a solver's first try gets, where short tries would be wasted."""
    breeds_by_search: bool = False
    """Each child of evolution is a local search of its own. It is slow, but does better than construction."""
    always_polished: bool = False
    """Every reported plan goes through `polish_in_stages`, if need be with no solver and no time."""
    expected_points: float = 0
    """A rough size of the front, to tell when it should be sampled."""
    is_piece: bool = False
    """It is one of many small parts, whose whole fronts are wanted even if their sums are only sampled."""

    def program(self) -> Program:
        """The exact integer program. A problem that has only `formulations` sets `large`, and needs none."""
        raise NotImplementedError

    @abstractmethod
    def evaluate(self, plan: PlanT) -> Solution[PlanT]:
        """Score a feasible plan. One from a journal comes as JSON gave it, with lists for its tuples."""

    def floors(self) -> Scores:
        """Scores that no feasible plan falls below."""
        return np.full(len(self.objectives), -INFINITY)

    def ceilings(self) -> Scores:
        """Scores that no feasible plan exceeds."""
        return np.full(len(self.objectives), INFINITY)

    def whole_program(self) -> Program:
        """The program with all its rows, for CP-SAT, which takes all its numbers to be whole."""
        return self.program()

    def aggregate(self) -> Program | None:
        """A small relaxation: no plan scores beyond what it allows. It gives bounds in milliseconds."""
        return None

    def decoder(self) -> Decoder[PlanT] | None:
        """The problem's heuristics, if it has any."""
        return None

    def formulations(self) -> Sequence[Formulation]:
        """Other exact ways to ask whether a corner can be reached, for where the program's LP is loose."""
        return ()

    def improve(
        self, plan: PlanT | None, aim: Scores, rng: np.random.Generator, deadline: float
    ) -> Iterable[PlanT]:
        """Better plans near `plan`, from a solver that works on a piece of it at a time."""
        return ()

    def improve_in_stages(
        self,
        plan: PlanT | None,
        aim: Scores,
        new_backend: Callable[[], Backend],
        rng: np.random.Generator,
        deadline: float,
    ) -> Iterable[PlanT]:
        """As `improve`, for a problem that states its pieces for whichever solver the method uses."""
        return self.improve(plan, aim, rng, deadline)

    def anneal(self, plan: PlanT, aim: Scores, rng: np.random.Generator, seconds: float) -> Iterable[PlanT]:
        """Better plans from simulated annealing, which starts at `plan` and may change all of it."""
        return ()

    def settle(self, corner: Scores, plan: PlanT | None, deadline: float) -> Settlement:
        """By the model's own decomposition, where its program is too large. `plan` is the nearest known."""
        return Settlement([], [], True)

    def planes(self, deadline: float) -> Iterable[Bound]:
        """Bounds on many weighted sums at once, which need no solver and are asked for only once."""
        return ()

    def decomposition_bound(self, weights: Scores, seconds: float) -> tuple[float, bool]:
        """A limit on `weights @ scores` that takes seconds, and whether these were enough."""
        return INFINITY, True

    def weighted_sum_bound(
        self, weights: Scores, rng: np.random.Generator, deadline: float
    ) -> tuple[float, list[PlanT]]:
        """By a relaxation: a limit on `weights @ scores`, and plans repaired from it."""
        return INFINITY, []

    def polish(self, plan: PlanT, backend: Backend, seconds: float) -> PlanT:
        """A plan that scores no less and has no greater tie-break."""
        return plan

    def polish_in_stages(
        self, plan: PlanT, new_backend: Callable[[], Backend] | None, seconds: float
    ) -> PlanT:
        """As `polish`, for a problem that solves several models. None means that no solver may be used."""
        return self.polish(plan, new_backend(), seconds) if new_backend else plan

    def spread(self, plan: PlanT, thorough: bool, seconds: float) -> Solution[PlanT]:
        """A plan with the same scores and no greater tie-break, evenly laid out, with its unevenness."""
        return self.evaluate(plan)

    def parts(self) -> Sequence[Problem[PlanT]]:
        """Problems whose scores add up to this one's, and which share no constraint but `couplings`.

        One that is listed several times is searched once.
        """
        return (self,)

    def couplings(self) -> Sequence[Coupling]:
        return ()

    @property
    def layout(self) -> str:
        """Tells its cut into pieces from any other, as a part's bounds hold for that part alone."""
        return ""

    def uncut(self) -> Problem[PlanT]:
        """The same problem with the empty `layout`."""
        return self

    def join(self, plans: Sequence[PlanT]) -> PlanT:
        """One plan from a plan of each part."""
        return plans[0]

    def split(self, plan: PlanT) -> Sequence[PlanT]:
        """The reverse of `join`."""
        return [plan]

    def keeping(self, demands: Sequence[str]) -> Problem[PlanT]:
        """The problem with only these of its minimums."""
        return self
