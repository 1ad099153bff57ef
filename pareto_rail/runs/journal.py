"""`journal.jsonl`: every plan and bound as it comes, one line each time, so that `--resume` loses nothing."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from pareto_rail.front.bench import Scope, scoped
from pareto_rail.front.problem import Bound, Found, Problem
from pareto_rail.front.sample import Sampling
from pareto_rail.front.search import News, Search
from pareto_rail.runs.folder import replace_files

NAME = "journal.jsonl"


def append(folder: Path, news: News) -> None:
    with (folder / NAME).open("ab") as file:
        file.write(_line(news))


def rewrite(folder: Path, history: Iterable[News]) -> None:
    replace_files(folder, {NAME: map(_line, history)})


def read(folder: Path, problem: Problem) -> Iterator[News]:
    """A line that a crash cut short is passed over; its work is simply done again."""
    if not (folder / NAME).is_file():
        return
    with (folder / NAME).open("rb") as file:
        for line in file:
            try:
                entry = json.loads(line)
                part = scoped(problem, Scope(entry["part"]))
                bounds = [
                    Bound(tuple(floor), tuple(weights), limit) for floor, weights, limit in entry["bounds"]
                ]
                news = News(entry["part"], list(map(part.evaluate, entry["plans"])), bounds, entry["chosen"])
            except (ValueError, LookupError, TypeError):
                continue
            yield news


def front(folder: Path, problem: Problem) -> list[Found]:
    """The undominated plans of a run, in the model's own form."""
    search = Search(problem, "hybrid", sampling=Sampling(10**9))
    search.restore(news._replace(bounds=[], chosen=None) for news in read(folder, problem))
    return list(search.whole.ledger.found.values())


def _line(news: News) -> bytes:
    entry = {
        "part": news.part,
        "plans": [found.plan for found in news.found],
        "bounds": news.bounds,
        "chosen": news.chosen,
    }
    return json.dumps(entry, separators=(",", ":")).encode() + b"\n"
