"""How a sweep looks in a terminal."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

import pandas as pd
from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from pareto_rail.decision.choice import Choice
from pareto_rail.errors import InputError, Mistake
from pareto_rail.front.search.search import Progress as SearchProgress
from pareto_rail.railway.resource_use import resource_use
from pareto_rail.report import directions, options
from pareto_rail.runs.presentation import timetabled, words_for
from pareto_rail.runs.run import Run
from pareto_rail.wording import story

if TYPE_CHECKING:
    from pareto_rail.runs.margins import Margin

_SHOWN = 25
_LOG_EVERY = 10


@contextmanager
def progress_bar(name: str) -> Iterator[Callable[[SearchProgress], None]]:
    """A live bar on a terminal; in a log, a line now and then."""
    console = Console(stderr=True)
    columns = (
        SpinnerColumn(),
        TextColumn("{task.description}", markup=False),
        BarColumn(20),
        TimeElapsedColumn(),
    )
    logged = -float(_LOG_EVERY)
    with ExitStack() as stack:
        bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
        task = bar.add_task(name, total=None)

        def show(progress: SearchProgress) -> None:
            nonlocal logged
            # It starts only now, as its thread would keep the workers from being forked.
            if console.is_terminal and not bar.live.is_started:
                stack.enter_context(bar)
            text = f"{_points(progress.points)} found, {progress.proven} proved, {progress.open} open"
            bar.update(
                task,
                description=text,
                completed=progress.proven,
                total=progress.proven + max(progress.open, 1),
            )
            if not console.is_terminal and progress.points and time.monotonic() > logged + _LOG_EVERY:
                logged = time.monotonic()
                print(text, file=sys.stderr, flush=True)

        yield show


def _points(count: int) -> str:
    return "1 point" if count == 1 else f"{count} points"


def outcome(run: Run) -> str:
    """How the run ended, what is proved of it, and where it is saved."""
    info, front = run.info, run.front
    proven = int((front["status"] == "proven").sum())
    points = _points(len(front))
    if run.complete:
        verdict = (
            "The plan is proved the best."
            if info["command"] == "solve"
            else f"The front is complete: {points}, all proven."
        )
    elif info["command"] == "solve" and len(front):
        verdict = f"The plan is within {front['gap'].max():.1%} of a bound."
    elif not len(front):
        verdict = "No plan was found, and none was proved impossible."
    else:
        which = "the others are" if proven else "each is"
        gaps = f"; {which} within {front['gap'].max():.1%} of a bound" if proven < len(front) else ""
        what = (
            "This is a sample of the front:"
            if info["sample"]
            else "The front is partial: points may be missing. It has"
        )
        verdict = f"{what} {points}, {proven} proven{gaps}."
    ending = {
        "time_limit": "Stopped at the time limit. ",
        "interrupted": "Interrupted. ",
        "failed": "Stopped, as the solver kept failing. ",
    }.get(info["state"], "")
    lines = [f"{ending}{verdict}", f"Saved in {run.folder} after {info['seconds']:.1f} s."]
    if info["command"] != "solve" and (unproved := info.get("utopia_unproved")):
        bests = [
            f"{name} ({info['utopia'][name]:g} found"
            + (")" if most is None else f", {most:g} not ruled out)")
            for name, most in unproved.items()
            if name in info["utopia"]
        ]
        lines.insert(1, f"The utopia point is not proved in {', '.join(bests)}.")
    if ending and not run.complete:
        lines[-1] += " Give --resume to go on."
    warnings = [
        *(f"a task failed and proved nothing. {error}" for error in info["errors"]),
        *(each["message"] for each in info.get("contradictions", ())),
        *(f"a proof is withheld. {reason}" for reason in info.get("withheld", ())),
    ]
    return "\n".join([*(f"Warning: {warning}" for warning in dict.fromkeys(warnings)), *lines])


def print_front(run: Run) -> None:
    """The whole of a small front; of a large one, the points nearest the utopia point."""
    front = run.front
    columns = [
        "point",
        *(objective.name for objective in run.objectives),
        "status",
        "gap",
        "distance_to_utopia",
    ]
    if run.info["command"] == "solve":
        columns[-1:] = [name for name in run.scenario.objectives if name not in columns]
    if (variants := run.scenario._variants) and variants.options:
        columns.append("options")
        front = front.fillna({"options": ""})
    if len(front) > _SHOWN:
        print(
            f"The {_SHOWN // 2} points nearest the utopia point; front.csv has all {len(front)}.",
            file=sys.stderr,
        )
        front = front.sort_values("distance_to_utopia", kind="stable").head(_SHOWN // 2)
    if front.empty:
        return
    table = front[columns].round({"distance_to_utopia": 2, "gap": 4})
    t, remarks = words_for(run), []
    if names := directions.briefly_split(run):
        table["down+up"] = [directions.in_brief(run, point, names) for point in table["point"]]
        remarks.append(f"The last column splits {t.series(names)} by direction.")
        remarks.append(directions.meaning_of_down(t, run.scenario._model.railway))
    if t.counting.cycle:
        remarks.append(f"The numbers are {t.how_often('trains')}.")
    print(table.to_string(index=False), flush=True)
    if remarks:
        print(t.paragraph(remarks), file=sys.stderr)
        start = run._choose()
        nearest = ", nearest the utopia point" if len(front) > 1 else ""
        print(f"Point {start.point}{nearest}: {described(run, start)}", file=sys.stderr)


def described(run: Run, choice: Choice) -> str:
    """A point's trains as people say them, and their total by direction."""
    t = words_for(run)
    splits = directions.splits(run, choice.point)
    uneven = [
        f"{name}: {split.said(t)}"
        for name, split in splits.items()
        if name != directions.TOTAL and split.down != split.up
    ]
    mix = story.mix(t, choice.points, choice.mix)
    return t.paragraph(
        [
            f"{mix} ({'; '.join(uneven)})." if uneven else f"{mix}.",
            directions.total(t, splits),
            options.builds(t, choice.points, choice.row),
        ]
    )


def starting_point(run: Run, point: int | None) -> int:
    """The point that the user named, or else the one nearest the utopia point."""
    if run.front.empty:
        raise InputError(
            Mistake("The run has no points.", "Give it more time with --resume.", str(run.folder))
        )
    return int(run.front["point"][run.front["distance_to_utopia"].idxmin()]) if point is None else point


def print_promise(run: Run, table: pd.DataFrame) -> None:
    """By category; then the places at which the trains that could not be scheduled are stopped."""
    numbers = table.set_index("service")[["promised", "scheduled", "saturated"]]
    totals = {c.name: numbers.loc[sorted(c.services)].sum() for c in run.scenario._model.railway.categories}
    print(pd.DataFrame({**totals, "all trains": numbers.sum()}).T.to_string())
    lost = (table["promised"] - table["scheduled"]).groupby(table["blocked_at"]).sum()
    for place, trains in lost[lost > 0].sort_values(ascending=False).items():
        print(f"{trains:6} not scheduled, blocked at {place}")


def print_limits(run: Run, point: int, margins: Sequence[Margin]) -> None:
    """How busy each resource is at a point, and what one more of it would gain."""
    model, rows = timetabled(run._model_of(point)), run._rows(point)
    if not model:
        raise InputError(Mistake("It is not a run of the timetable model.", "", str(run.folder)))
    lines = [(load.utilisation, f"section {load.name}", "") for load in model.loads(rows)[:1]]
    tried = {margin.use: margin for margin in margins}
    for use in resource_use(model.railway, model.trains(rows)[1]):
        gain = ""
        if margin := tried.get(use):
            gain = (
                ", ".join(f"{change:+g} {name}" for name, change in margin.gains.items() if change)
                or "nothing"
            )
            gain += " (proved)" if margin.proven else " (found so far)"
        lines.append((use.utilisation, f"{use.kind} {use.name} ({use.number})", gain))
    print(f"Point {point}\n  in use  {'resource':30}  one more gains")
    for share, name, gain in sorted(lines, reverse=True):
        print(f"{share:8.0%}  {name:30}  {gain}".rstrip())
    if not model.railway.has_resources:
        print("The scenario limits no `tracks` and has no `fleet`, so none can be added.", file=sys.stderr)
