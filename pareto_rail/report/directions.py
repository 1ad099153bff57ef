"""How the trains of a point divide between the two directions."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pareto_rail.errors import InputError
from pareto_rail.models.protocol import with_views
from pareto_rail.railway.analysis.directions import direction_of, totals_by_direction
from pareto_rail.railway.counting import Batch
from pareto_rail.railway.network import Railway
from pareto_rail.runs.presentation import timetabled
from pareto_rail.runs.run import Run
from pareto_rail.wording.counting import Counting
from pareto_rail.wording.words import Words, number

TOTAL = "trains"


class Split(NamedTuple):
    """One total, by direction."""

    down: float
    up: float

    def said(self, t: Words) -> str:
        if self.down == self.up:
            return t("{n} each way", n=number(self.down))
        return t("{down} down, {up} up", down=number(self.down), up=number(self.up))


def two_way_columns(run: Run) -> list[str]:
    """The columns of the front that count trains of both directions."""
    model = run.scenario._model
    if with_views(model):
        return []
    railway = model.railway
    counted = {c.name: c.services for c in railway.categories}
    counted.setdefault(TOTAL, frozenset(railway.services))
    return [
        name
        for name, services in counted.items()
        if name in run.front and len({direction_of(railway, railway.services[s]) for s in services}) > 1
    ]


def splits(run: Run, point: int) -> dict[str, Split]:
    """For each column that counts both directions. Empty for a damaged run, which other views name."""
    try:
        names, railway = two_way_columns(run), run._model_of(point).railway
        if Counting.of(railway).each_way.issuperset(names):
            row = run._points.row_of(point)
            halves = {name: run._points.value(row, name) / 2 for name in names}
            return {name: Split(half, half) for name, half in halves.items()}
        totals = totals_by_direction(railway, _batches(run, point))
    except (InputError, KeyError, ValueError):
        return {}
    return {name: Split(totals["down"][name], totals["up"][name]) for name in names}


def briefly_split(run: Run) -> list[str]:
    """What a row of a table splits: the objectives that run both ways, or else the total."""
    names = two_way_columns(run)
    objectives = [objective.name for objective in run.objectives]
    return [name for name in objectives if name in names] or names[-1:]


def in_brief(run: Run, point: int, names: Sequence[str]) -> str:
    """Down and up for each of these columns, like `4+4, 3+1`."""
    found = splits(run, point)
    return ", ".join("+".join(map(number, found[name])) for name in names if name in found)


def total(t: Words, found: Mapping[str, Split]) -> str:
    """The total of all trains by direction, as a sentence. Empty where all trains run one way."""
    if not (split := found.get(TOTAL)):
        return ""
    return t("In all {total}: {split}.", total=t.trains(split.down + split.up), split=split.said(t))


def in_all(t: Words, run: Run, found: Mapping[str, Split]) -> str:
    """The total, and which way is down if any split says `down`."""
    uneven = any(each.down != each.up for each in found.values())
    return t.paragraph([total(t, found), meaning_of_down(t, run.scenario._model.railway) if uneven else ""])


def meaning_of_down(t: Words, railway: Railway) -> str:
    """By the ends of the longest service that runs down."""
    down = [s.route for s in railway.services.values() if direction_of(railway, s) == "down"]
    route = max(down, key=len)
    origin, towards = route[0], route[1] if route[-1] == route[0] else route[-1]
    names = [t.label(railway.stations[station].name) for station in (origin, towards)]
    return t("Down is from {origin} towards {terminus}.", origin=names[0], terminus=names[1])


def _batches(run: Run, point: int) -> list[Batch]:
    rows = run._rows(point)
    if timed := timetabled(run._model_of(point)):
        return [(train.service, train.departure, 1) for train in timed.trains(rows)[1]]
    return [(row["service"], None, int(row["trains"])) for row in rows]
