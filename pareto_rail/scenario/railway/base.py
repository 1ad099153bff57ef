"""A scenario's existing trains. They keep their real times, on the grid or off it."""

from functools import cache
from itertools import pairwise
from typing import Any

from pareto_rail.railway.network import Link, Railway
from pareto_rail.railway.timetable import COLUMNS, Call, Train, clock
from pareto_rail.scenario import values
from pareto_rail.scenario.railway.schema import RailwayScenario
from pareto_rail.scenario.railway.services import no_section
from pareto_rail.scenario.times import DAY, fill_times, read_time
from pareto_rail.scenario.validator import Validator


def read_base(
    given: RailwayScenario, railway: Railway, positions: dict[Link, int], validator: Validator
) -> tuple[Train, ...]:
    if not (given.base and railway.stations and railway.sections and _has_columns(given.base, validator)):
        return ()
    name, seconds = cache(values.name), cache(read_time)
    rows: dict[str, list[tuple[int, Call]]] = {}
    services: dict[str, str] = {}
    broken = set()
    for i, row in enumerate(given.base):
        train, column = "", "train"
        try:
            train = name(str(row.get(column, "")))
            services.setdefault(train, name(str(row.get(column := "service", "base"))))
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
            lengths = [running[here.station, there.station] for here, there in pairwise(calls)]
            trains.append(Train(train, services[train], fill_times(calls, lengths)))
    if untimed:
        problem = f"Rows without a time ({len(untimed):,} in all) are taken as passes."
        validator.warn(("base", untimed[0]), problem, "Their times follow the sections' running times.")
    return tuple(trains)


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
        if (here.station, there.station) not in railway.sections:
            return fault(i, *no_section((here.station, there.station), railway))
    times = [(i, time) for i, call in rows for time in call[1:] if time is not None]
    for (_, earlier), (i, later) in pairwise(times):
        if later < earlier:
            hint = (
                f"After midnight write {clock(later + DAY)}." if earlier - later > DAY / 2 else "Correct it."
            )
            return fault(i, f"Its time runs back from {clock(earlier)} to {clock(later)}.", hint)
    return True
