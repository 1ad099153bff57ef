"""A scenario's existing trains. They keep their real times, on the grid or off it."""

from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import Any

from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import COLUMNS, Call, Link, Train, clock
from pareto_rail.scenario import values
from pareto_rail.scenario.railway.schema import RailwayScenario
from pareto_rail.scenario.railway.sections import Positions, no_line, no_section
from pareto_rail.scenario.times import DAY, fill_times, read_time
from pareto_rail.scenario.validator import Validator


def with_base(
    given: RailwayScenario, railway: Railway, positions: Positions, validator: Validator
) -> Railway:
    if not (given.base and railway.stations and railway.sections and _has_columns(given.base, validator)):
        return railway
    name, seconds = cache(values.name), cache(read_time)
    rows: dict[str, list[tuple[int, Call]]] = {}
    services: dict[str, str] = {}
    classes: dict[str, str] = {}
    broken = set()
    for i, row in enumerate(given.base):
        train, column = "", "train"
        try:
            train = name(str(row.get(column, "")))
            services.setdefault(train, name(str(row.get(column := "service", "base"))))
            if train_class := str(row.get("class") or "").strip():
                classes.setdefault(train, train_class)
            station = name(str(row.get(column := "station", "")))
            times = [seconds(str(row.get(column := key) or "")) for key in ("arrival", "departure")]
        except ValueError as error:
            problem, hint, *_ = *error.args, "Write it like 06:05 or 06:05:30."
            validator.add(("base", i, column), problem if column in row else "The cell is blank.", hint)
            broken.add(train)
            continue
        if station not in railway.stations:
            validator.unknown(("base", i, "station"), "station", station, railway.stations)
            broken.add(train)
        rows.setdefault(train, []).append((i, Call(station, *times)))

    running = {link: _quickest(given.sections[i].run) for link, i in positions.items()}
    trains, untimed = [], []
    for train, found in rows.items():
        if train not in broken and _is_a_run(train, found, railway, validator):
            calls = [call for _, call in found]
            untimed += [i for i, call in found if call.arrival is None and call.departure is None]
            links = _links(found, given.base, railway, validator)
            lines = tuple(link.line for link in links)
            timed = fill_times(calls, [running[link] for link in links])
            trains.append(Train(train, services[train], timed, lines=lines if any(lines) else ()))
    if untimed:
        problem = f"Rows without a time ({len(untimed):,} in all) are taken as passes."
        validator.warn(("base", untimed[0]), problem, "Their times follow the sections' running times.")
    if cycle := railway.cycle:
        trains = [train.shifted(train.departure % cycle - train.departure) for train in trains]
        _warn_of_repetitions(trains, validator)
    base_classes = {train.id: classes.get(train.id, train.service) for train in trains}
    base_stops = {
        train: frozenset(place for place, (i, _) in enumerate(found) if _is_marked_stop(given.base[i]))
        for train, found in rows.items()
    }
    return replace(railway, base=tuple(trains), base_classes=base_classes, base_stops=base_stops)


def _is_marked_stop(row: dict[str, object]) -> bool:
    return str(row.get("stop")).casefold() in ("1", "true", "yes")


def _links(
    calls: list[tuple[int, Call]], rows: list[Any], railway: Railway, validator: Validator
) -> list[Link]:
    """The sections that a train takes: those that its rows name in `line`, or else the first listed."""
    links = []
    for (i, here), (_, there) in pairwise(calls):
        lines = railway.lines_between(here.station, there.station)
        # Where no section has a name, such a column can only be the user's own note.
        line = str(rows[i].get("line") or "").strip() if any(lines) else ""
        if line and line not in lines:
            validator.add(("base", i, "line"), *no_line(here.station, there.station, line, railway))
        links.append(Link(here.station, there.station, line if line in lines else lines[0]))
    return links


def _warn_of_repetitions(trains: list[Train], validator: Validator) -> None:
    first: dict[object, Train] = {}
    for train in trains:
        if (other := first.setdefault((train.calls, train.lines), train)) is not train:
            problem = f"The trains {other.id} and {train.id} are the same train in different cycles."
            validator.warn(("base",), problem, "Existing trains repeat, so list those of one cycle only.")
            return


def _quickest(run: float | dict[str, float] | None) -> float:
    return min(run.values()) if isinstance(run, dict) else run or 1


def _has_columns(rows: list[Any], validator: Validator) -> bool:
    if not all(isinstance(row, dict) for row in rows):
        validator.add(("base",), "Expected a table of calls.", "Name a CSV or xlsx file.")
        return False
    columns = {column for row in rows for column in row}
    for column in COLUMNS:
        if column not in columns and column != "service":
            hint = f"The columns are {', '.join(COLUMNS)}; `pareto-rail import table` reads other layouts."
            validator.add(("base", column), f"The column '{column}' is missing or blank.", hint)
    if len({str(row.get("point")) for row in rows}) > 1:
        validator.add(
            ("base", "point"), "The table holds the plans of several points.", "Keep the rows of one."
        )
    return validator.sound(("base",))


def _is_a_run(train: str, rows: list[tuple[int, Call]], railway: Railway, validator: Validator) -> bool:
    """Whether the calls follow the sections, forward in time. Only a train's first mistake is noted."""

    def fault(row: int, problem: str, hint: str) -> bool:
        validator.add(("base", row), f"Train {train}: {problem}", hint)
        return False

    if len(rows) < 2:
        return fault(rows[0][0], "It has only one row.", "Add its next station, or remove it.")
    for i, call in (rows[0], rows[-1]):
        if call.arrival is None and call.departure is None:
            return fault(i, f"It has no time at {call.station}.", "Its first and last rows each need one.")
    for (_, here), (i, there) in pairwise(rows):
        if not railway.lines_between(here.station, there.station):
            return fault(i, *no_section(here.station, there.station, railway))
    times = [(i, time) for i, call in rows for time in call[1:] if time is not None]
    for (_, earlier), (i, later) in pairwise(times):
        if later < earlier:
            hint = (
                f"After midnight write {clock(later + DAY)}." if earlier - later > DAY / 2 else "Correct it."
            )
            return fault(i, f"Its time runs back from {clock(earlier)} to {clock(later)}.", hint)
    return True
