"""A run folder, opened."""

from __future__ import annotations

import io
import json
from collections.abc import Iterable, Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from pareto_rail.decision.choice import Choice, follow
from pareto_rail.decision.points import Points
from pareto_rail.errors import InfeasibleError, InputError, Mistake
from pareto_rail.front.measure import Measure
from pareto_rail.models import Scenario, load_scenario
from pareto_rail.models.protocol import Model, Rows
from pareto_rail.railway.works import Works, works
from pareto_rail.runs.presentation import words_for
from pareto_rail.runs.storage.folder import copy_run
from pareto_rail.runs.storage.tables import damaged, read_plan, unguarded
from pareto_rail.scenario.files import retried
from pareto_rail.wording.story import refusal

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

FORMAT = 2
_RECORDED = ("format", "state", "complete", "objectives", "indicators", "utopia")


class Run:
    """A front with the plan behind each point. `open_run`, `sweep` and `solve` make one."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.info = read_info(folder)
        """`run.json`."""
        self.objectives = tuple(Measure(**entry) for entry in self.info["objectives"])
        self.indicators = tuple(Measure(**entry) for entry in self.info["indicators"])
        self.front = self._read_front()
        """`front.csv`."""

    @property
    def complete(self) -> bool:
        """Whether it is proved that no Pareto point is missing."""
        return bool(self.info["complete"])

    @property
    def utopia(self) -> dict[str, float]:
        """Each objective's best value on the front."""
        return dict(self.info["utopia"])

    @cached_property
    def scenario(self) -> Scenario:
        return load_scenario(self.folder / "scenario.yaml")

    def plan(self, point: int) -> pd.DataFrame:
        """The point's rows of `timetables.csv`, or of `flows.csv` in the flow model."""
        return pd.DataFrame(self._rows(point), columns=self._model_of(point).plan_columns)

    def select(
        self,
        improve: str | Iterable[str | Sequence[str]] = (),
        *,
        limits: str | Iterable[str] = (),
        near: Sequence[float] | None = None,
        cheapest: Sequence[float] | None = None,
    ) -> pd.Series:
        """The row of `front` that the guided choice leads to, as in `pareto-rail select`.

        Each item of `improve` is one step: a name, or several to improve at once. `limits` are written like
        `"mean_wait<=12"`. `near` has a value for each objective, to start from. In a run with options,
        `cheapest` has a value for each objective but the cost, and the choice starts at the cheapest point
        that does as well. Raises `InfeasibleError` at a dead end.
        """
        steps = [improve] if isinstance(improve, str) else improve
        point = self._choose(steps, [limits] if isinstance(limits, str) else limits, near, cheapest).point
        return self.front[self.front["point"] == point].iloc[0]

    def plot(self, view: str = "front", point: int | None = None, *, language: str = "en") -> Figure:
        """A Plotly figure: `front`, `slices`, `parallel`, `indicators`, `timetable` or `network`.

        `front` is the first that suits the run of `investment`, `staircase`, `bars`, `grid`, `slices`
        and `parallel`.
        Three objectives also have `space`, in three dimensions.
        A timetable also has `compressed`, its fullest line section pushed together, and with `delays` it has
        `delays`. With such resources there are also `platforms` and `units`.
        A model's own views go by their tabs' names, like `loads` or `left-behind`.
        It marks or shows `point`, by default the one nearest the utopia point.
        """
        from plotly.graph_objects import Figure

        from pareto_rail.runs.plots import named_figure

        choice = self._choose()
        if point is not None:
            choice = Choice(choice.points, choice.points.row_of(point))
        drawn = named_figure(
            words_for(self, language),
            view,
            choice,
            lambda: (self._model_of(choice.point), self._rows(choice.point), self._works_of(choice.point)),
        )
        return Figure(drawn)

    def save(self, folder: str | PathLike[str]) -> Run:
        """Copy the run to a new folder: the way to keep a sweep that was given no `out`."""
        target = Path(folder)
        if target.exists() and (not target.is_dir() or any(target.iterdir())):
            raise InputError(Mistake("It exists and is not empty.", "Name a new folder.", str(target)))
        copy_run(self.folder, target)
        return Run(target)

    def __repr__(self) -> str:
        return f"<Run of {len(self.front)} points, {'complete' if self.complete else 'not complete'}>"

    @cached_property
    def _points(self) -> Points:
        return Points(self.front, self.objectives, self.indicators)

    def _choose(
        self,
        improve: Iterable[str | Sequence[str]] = (),
        limits: Iterable[str] = (),
        near: Sequence[float] | None = None,
        cheapest: Sequence[float] | None = None,
    ) -> Choice:
        if self.front.empty:
            hint = "Give the sweep more time, with --resume."
            if self.info["state"] == "infeasible":
                raise InfeasibleError(f"{self.folder}: No plan meets this scenario's minimums.")
            raise InputError(Mistake("The run has no point yet.", hint, str(self.folder)))
        choice = follow(self._points, improve, limits, near, cheapest)
        if choice.dead_end:
            raise InfeasibleError(refusal(words_for(self), choice, choice.dead_end))
        return choice

    def _row(self, point: int) -> pd.Series:
        if (rows := self.front[self.front["point"] == point]).empty:
            raise InputError(f"There is no point {point}. This run has {len(self.front)}, numbered from 1.")
        return rows.iloc[0]

    def _variant_of(self, point: int, scenario: Scenario | None = None) -> int:
        """What the point builds, and its buffer. It is 0 in a scenario without options or buffer levels."""
        variants = (scenario or self.scenario)._variants
        try:
            return variants.variant(self._row(point).dropna().to_dict()) if variants else 0
        except LookupError as error:
            raise damaged(self.folder / "front.csv", f"Point {point}: {error.args[0]}") from None

    def _model_of(self, point: int, scenario: Scenario | None = None) -> Model:
        """The point's own railway at its own buffer, in the run's scenario or in a changed copy of it."""
        scenario = scenario or self.scenario
        variants = scenario._variants
        return variants.model(self._variant_of(point, scenario)) if variants else scenario._model

    def _works_of(self, point: int) -> Works:
        """Where the point's options change the railway."""
        if not (variants := self.scenario._variants):
            return Works()
        built = variants.model(variants.space.at_level(self._variant_of(point), 0))
        return works(variants.plain.railway, built.railway)

    def _changes_of(self, point: int) -> dict[str, object]:
        """The overrides that turn the run's scenario into the point's own, which has just one variant."""
        variants = self.scenario._variants
        return variants.overrides(self._variant_of(point)) if variants else {}

    def _rows(self, point: int) -> Rows:
        self._row(point)
        return read_plan(self._plan_file(), self.scenario._model.plan_columns, point)

    def _plan_file(self) -> Path:
        path = self.folder / self.scenario._model.plan_file
        if not path.is_file():
            raise damaged(path, "The file is missing.")
        return path

    def _read_front(self) -> pd.DataFrame:
        path = self.folder / "front.csv"
        texts = [m.name for m in self.indicators if m.better is None and not m.unit]
        try:
            content = io.BytesIO(retried(path.read_bytes))
            front = pd.read_csv(
                content, keep_default_na=False, na_values=[""], dtype=dict.fromkeys(texts, str)
            )
        except (OSError, ValueError) as error:
            raise damaged(path, f"It cannot be read ({getattr(error, 'strerror', error)}).") from None
        front = front.rename(columns=unguarded)
        required = ["point", *(m.name for m in self.objectives), "gap", "distance_to_utopia"]
        for column in [*required, "status", *(m.name for m in self.indicators)]:
            if column not in front:
                raise damaged(path, f"The column '{column}' is missing.")
        for column in required:
            if pd.to_numeric(front[column], errors="coerce").isna().any():
                raise damaged(path, f"The column '{column}' must hold a number in every row.")
        for column in (m.name for m in self.indicators if m.better):
            if pd.to_numeric(front[column], errors="coerce").isna().sum() > front[column].isna().sum():
                raise damaged(path, f"The column '{column}' must hold numbers.")
        for column in texts:
            front[column] = front[column].map(unguarded, na_action="ignore")
        return front


def open_run(folder: str | PathLike[str]) -> Run:
    """Open a run folder. Raises `InputError` if it is none, or is damaged."""
    return Run(Path(folder))


def read_info(folder: Path) -> dict[str, Any]:
    """The content of `run.json`, once it is known to be of a format that this release reads."""
    path = folder / "run.json"
    if not path.is_file():
        if (folder / "study.csv").is_file() and (runs := sorted(folder.glob("*/run.json"))):
            hint = f"Name one of its runs, like {runs[0].parent}."
            raise InputError(Mistake("It holds a study.", hint, str(folder)))
        problem = "It holds no run.json." if folder.is_dir() else "There is no such folder."
        raise InputError(Mistake(problem, "Name the folder that `sweep --out` wrote.", str(folder)))
    try:
        info = json.loads(retried(path.read_bytes))
        if info["format"] <= FORMAT:
            for entry in info["objectives"] + info["indicators"]:
                Measure(**entry)
            return {**info, **{key: info[key] for key in _RECORDED}}
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise damaged(path, f"It cannot be read ({type(error).__name__}: {error}).") from None
    problem = f"It has format {info['format']}, and this release reads up to {FORMAT}."
    raise InputError(Mistake(problem, "Upgrade pareto-rail.", str(path)))
