"""`journal.jsonl`: every plan and bound as it comes, one line each time, so that `--resume` loses nothing."""

import json
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from pathlib import Path
from typing import Any

from pareto_rail.front.archive.dominance import undominated
from pareto_rail.front.operators.tasks import Scope, scoped
from pareto_rail.front.problem import Bound, BoundSource, Problem, Solution
from pareto_rail.front.search.sampling import Sampling
from pareto_rail.front.search.search import Checkpoint, Search
from pareto_rail.models.protocol import Model
from pareto_rail.runs.storage.folder import replace_files
from pareto_rail.scenario.files import retried

NAME = "journal.jsonl"


def append(folder: Path, checkpoints: Checkpoint) -> None:
    with retried(lambda: (folder / NAME).open("ab")) as file:
        file.write(_line(checkpoints))


def rewrite(folder: Path, history: Iterable[Checkpoint]) -> None:
    replace_files(folder, {NAME: map(_line, history)})


def read(folder: Path, problem: Problem) -> Iterator[Checkpoint]:
    """A line that a crash cut short is passed over; its work is simply done again."""
    if not (folder / NAME).is_file():
        return
    with (folder / NAME).open("rb") as file:
        for line in file:
            try:
                entry = json.loads(line)
                part = scoped(problem, Scope(entry["part"]))
                # A bound without a source is from format 1, whose planes were not rounded safely.
                bounds = [read_bound(bound) for bound in entry["bounds"] if len(bound) == len(Bound._fields)]
                checkpoints = Checkpoint(
                    entry["part"], list(map(part.evaluate, entry["plans"])), bounds, entry["chosen"]
                )
            except (ValueError, LookupError, TypeError):
                continue
            yield checkpoints


def read_bound(fields: Sequence[Any]) -> Bound:
    floor, weights, limit, source = fields
    return Bound(tuple(floor), tuple(weights), limit, BoundSource(source))


def checked_plans(folder: Path, model: Model, single: bool) -> list[Checkpoint]:
    """The journal without its bounds, and with only those plans that the checker accepts today."""
    problem = model.problem(single)
    history = list(read(folder, problem))
    plans: dict[int | None, list[Solution]] = {}
    for checkpoints in history:
        plans.setdefault(checkpoints.part, []).extend(checkpoints.found)
    plans = {part: own for part, own in plans.items() if own}

    def is_valid(part: int | None, found: Solution) -> bool:
        # Alone, the plan of one part would miss the other parts' minimums.
        pieces = [found.plan, *(own[-1].plan for other, own in plans.items() if other != part)]
        try:
            return not model.check(model.rows(problem.join(pieces)))
        except (ValueError, LookupError):
            return False

    kept = []
    for part, own in plans.items():
        best = undominated(sorted(own, key=attrgetter("tie_break")), attrgetter("scores"))
        valid = [found for found in best if is_valid(part, found)]
        chosen = [
            checkpoints.chosen for checkpoints in history if checkpoints.part == part and checkpoints.chosen
        ]
        kept.append(Checkpoint(part, valid, [], chosen[-1] if chosen and len(valid) == len(best) else None))
    return kept


def front(folder: Path, problem: Problem) -> list[Solution]:
    """The undominated plans of a run, in the model's own form."""
    search = Search(problem, "hybrid", sampling=Sampling(10**9))
    search.restore(checkpoints._replace(bounds=[], chosen=None) for checkpoints in read(folder, problem))
    return list(search.whole.archive.found.values())


def _line(checkpoints: Checkpoint) -> bytes:
    entry = {
        "part": checkpoints.part,
        "plans": [found.plan for found in checkpoints.found],
        "bounds": checkpoints.bounds,
        "chosen": checkpoints.chosen,
    }
    return json.dumps(entry, separators=(",", ":")).encode() + b"\n"
