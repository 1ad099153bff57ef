"""`journal.jsonl`: every plan and bound as it comes, one line each time, so that `--resume` loses nothing."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import inf
from operator import attrgetter
from pathlib import Path
from typing import Any

from pareto_rail.front.archive.dominance import undominated
from pareto_rail.front.operators.tasks import Scope, scoped
from pareto_rail.front.problem import Bound, BoundSource, Plan, Problem, Solution, Vector
from pareto_rail.front.search.methods import Method
from pareto_rail.front.search.records import Checkpoint
from pareto_rail.front.search.sampling import EVERY_POINT
from pareto_rail.front.search.search import Search
from pareto_rail.models import Scenario
from pareto_rail.runs.storage.folder import replace_files
from pareto_rail.scenario.files import retried

NAME = "journal.jsonl"


def append(folder: Path, checkpoint: Checkpoint) -> None:
    with retried(lambda: (folder / NAME).open("ab")) as file:
        file.write(_line(checkpoint))


def rewrite(folder: Path, history: Iterable[Checkpoint]) -> None:
    """Replace the journal with these checkpoints."""
    replace_files(folder, {NAME: map(_line, history)})


def read(folder: Path, problem: Problem) -> Iterator[Checkpoint]:
    """A line that a crash cut short is passed over; its work is simply done again."""
    if not (folder / NAME).is_file():
        return
    with (folder / NAME).open("rb") as file:
        for line in file:
            try:
                entry = json.loads(line)
                if entry.get("layout", "") != problem.layout:
                    yield from _split_again(problem, entry["plans"], "layout" in entry)
                    continue
                part = scoped(problem, Scope(entry["part"]))
                # A bound without a source is from format 1, whose planes were not rounded safely.
                bounds = [read_bound(bound) for bound in entry["bounds"] if bound[3:]]
                solutions = list(map(part.evaluate, entry["plans"]))
                for number, unevenness in entry.get("unevenness", ()):
                    solutions[number] = solutions[number]._replace(unevenness=float(unevenness))
                checkpoint = Checkpoint(entry["part"], solutions, bounds, entry["chosen"], problem.layout)
            except (ValueError, LookupError, TypeError):
                continue
            yield checkpoint


def _split_again(problem: Problem, plans: Iterable[Plan], of_pieces: bool) -> Iterator[Checkpoint]:
    """From a run that cut the problem into other parts. Its plans still hold, but its bounds do not."""
    parts = problem.parts()
    for plan in plans:
        for number, piece in enumerate(problem.split(problem.evaluate(plan).plan)):
            # A part that was not cut may have minimums, which the plan of one piece would miss.
            if parts[number].is_piece or (piece and not (of_pieces and parts[number].demands)):
                solutions = [parts[number].evaluate(piece)]
                yield Checkpoint(number if len(parts) > 1 else None, solutions, [], None, problem.layout)


def read_bound(fields: Sequence[Any]) -> Bound:
    """A bound from its JSON form."""
    floor, weights, limit, source, *variant = fields
    return Bound(tuple(floor), tuple(weights), limit, BoundSource(source), *variant)


def checked_plans(folder: Path, scenario: Scenario, single: bool) -> list[Checkpoint]:
    """The journal without its bounds, and with only those plans that the checker accepts today."""
    problem = scenario._problem(single).uncut()
    history = list(read(folder, problem))
    plans: dict[int | None, list[Solution]] = {}
    for checkpoint in history:
        plans.setdefault(checkpoint.part, []).extend(checkpoint.found)
    plans = {part: own for part, own in plans.items() if own}

    def is_valid(part: int | None, solution: Solution) -> bool:
        # Alone, the plan of one part would miss the other parts' minimums.
        pieces = [solution.plan, *(own[-1].plan for other, own in plans.items() if other != part)]
        try:
            model, plan = scenario._model_with(problem.join(pieces))
            return not model.check(model.rows(plan))
        except (ValueError, LookupError):
            return False

    kept = []
    for part, own in plans.items():
        best = undominated(sorted(own, key=attrgetter("preference")), attrgetter("scores"))
        valid = [solution for solution in best if is_valid(part, solution)]
        chosen = [
            checkpoint.chosen for checkpoint in history if checkpoint.part == part and checkpoint.chosen
        ]
        kept.append(Checkpoint(part, valid, [], chosen[-1] if chosen and len(valid) == len(best) else None))
    return kept


def front(folder: Path, problem: Problem) -> Mapping[Vector, Solution]:
    """The undominated plans of a run by their scores, in the model's own form."""
    search = Search(problem, Method.HYBRID, sampling=EVERY_POINT)
    search.restore(checkpoint._replace(bounds=[], chosen=None) for checkpoint in read(folder, problem))
    return search.whole.archive.solutions


def _line(checkpoint: Checkpoint) -> bytes:
    entry: dict[str, object] = {
        "part": checkpoint.part,
        "plans": [solution.plan for solution in checkpoint.found],
        "bounds": checkpoint.bounds,
        "chosen": checkpoint.chosen,
    }
    if checkpoint.layout:
        entry["layout"] = checkpoint.layout
    if spread := [(n, each.unevenness) for n, each in enumerate(checkpoint.found) if each.unevenness < inf]:
        entry["unevenness"] = spread
    return json.dumps(entry, separators=(",", ":")).encode() + b"\n"
