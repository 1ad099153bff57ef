"""Turn a search's front into the run folder's files. No plan gets in without passing the checker."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from math import floor
from pathlib import Path
from typing import Any

from pareto_rail.decision.utopia import distances, utopia
from pareto_rail.front.measure import Measure
from pareto_rail.front.problem import INFINITY, Objective, Scores, Solution
from pareto_rail.front.search.records import Point
from pareto_rail.models import Scenario
from pareto_rail.runs.checking import CheckedPlan, PlanChecker
from pareto_rail.runs.run import FORMAT
from pareto_rail.runs.storage.folder import replace_files
from pareto_rail.runs.storage.tables import byte_order_mark, csv_bytes, csv_lines
from pareto_rail.scenario.files import PATIENCE


class Writer:
    """Checks and measures each plan once, and writes the folder as often as the front changes."""

    def __init__(
        self, folder: Path, scenario: Scenario, objectives: Sequence[Objective], single: bool
    ) -> None:
        self._folder, self._objectives, self.checker = folder, objectives, PlanChecker(scenario, objectives)
        model = scenario._variants or scenario._model
        self.objectives = (scenario._model.single_objective,) if single else model.objectives
        names = {measure.name for measure in self.objectives}
        self.indicators = tuple(m for m in (*model.objectives, *model.indicators) if m.name not in names)
        self._checked: dict[Solution, CheckedPlan | None] = {}
        self._columns = dict(self.checker.columns)
        """Of each file that has rows for every point."""
        self.rejected: list[str] = []
        """Why plans were kept out. Any entry here is a fault of ours."""

    def check(self, solution: Solution) -> None:
        self.keep(self.checker.check(solution))

    def keep(self, checked: CheckedPlan) -> None:
        """Keep the plan's lines for writing, unless it breaks a rule or is not what the search counted."""
        if checked.fault:
            self.rejected.append(checked.fault)
        self._columns |= checked.columns
        self._checked[checked.solution] = None if checked.fault else checked

    def write(
        self, points: Sequence[Point], info: dict[str, Any], best_possible: Scores, patience: float = PATIENCE
    ) -> None:
        """Write those of the points that have been checked. If any has not, the front is not complete."""
        self._checked = {
            point.solution: self._checked[point.solution]
            for point in points
            if point.solution in self._checked
        }
        kept = [(point, checked) for point in points if (checked := self._checked.get(point.solution))]
        kept.sort(key=lambda pair: [pair[1].values[measure.name] for measure in self.objectives])
        values = [[checked.values[measure.name] for measure in self.objectives] for _, checked in kept]

        header = [
            "point",
            *_names(self.objectives),
            "status",
            "gap",
            "distance_to_utopia",
            *_names(self.indicators),
        ]
        front = [
            [number, *own, "proven" if point.proven else "feasible", _gap(point), round(float(distance), 9)]
            + [_rounded(checked.values.get(measure.name)) for measure in self.indicators]
            for number, ((point, checked), own, distance) in enumerate(
                zip(kept, values, distances(values, self.objectives), strict=True), 1
            )
        ]
        best = map(_plain, utopia(values, self.objectives).tolist()) if values else []
        info = {
            "format": FORMAT,
            **info,
            "complete": info["complete"] and len(kept) == len(points),
            "objectives": list(map(asdict, self.objectives)),
            "indicators": list(map(asdict, self.indicators)),
            "utopia": dict(zip(_names(self.objectives), best, strict=False)),
            "utopia_unproved": self._unproved([point for point, _ in kept], best_possible),
        }
        files = {
            **{
                name: _numbered(columns, [checked.files[name] for _, checked in kept])
                for name, columns in self._columns.items()
            },
            "front.csv": [csv_bytes(csv_lines([header, *front]))],
            "run.json": [json.dumps(info, indent=2).encode() + b"\n"],
        }
        replace_files(self._folder, files, patience)

    def _unproved(self, points: Sequence[Point], best_possible: Scores) -> dict[str, float | None]:
        """Where the points may miss an objective's best: the value not ruled out, or None for any."""
        values = {}
        for axis, (objective, most) in enumerate(zip(self._objectives, best_possible.tolist(), strict=True)):
            if points and most >= max(point.solution.scores[axis] for point in points) + 1:
                steps = most if objective.continuous else floor(most + 1e-9)
                value = round(objective.sign * steps * objective.resolution, 6) + 0.0
                values[objective.name] = value if most < INFINITY / 4 else None
        return values


def _names(measures: Sequence[Measure]) -> list[str]:
    return [measure.name for measure in measures]


def _plain(value: float) -> float:
    return int(value) if value.is_integer() else value


def _rounded(value: object) -> object:
    return round(value, 4) if isinstance(value, float) else value


def _gap(point: Point) -> float:
    """Rounded up, as it is a bound."""
    return 0 if point.proven else -(-point.gap * 1e6 // 1) / 1e6


def _numbered(columns: Sequence[str], blocks: Sequence[bytes]) -> Iterator[bytes]:
    header = csv_lines([["point", *columns]]).encode()
    yield byte_order_mark([header, *blocks]) + header
    for point, block in enumerate(blocks, 1):
        if block:
            yield b"%d," % point + block[:-1].replace(b"\n", b"\n%d," % point) + b"\n"
