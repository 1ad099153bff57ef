"""A timetable with a row for each call."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pareto_rail.errors import InputError, Mistake
from pareto_rail.exchange.table.cells import (
    Findings,
    ListedCall,
    ListedTrain,
    has_clock,
    is_dash,
    is_pass,
    kilometre,
    train_number,
)
from pareto_rail.exchange.table.clocks import half_of_day
from pareto_rail.exchange.table.days import days_in_title, read_dates, split_date, weekdays
from pareto_rail.exchange.table.headings import EVENTS, best_columns, meaning
from pareto_rail.scenario.tables import Row, Table

_TIMES = (*EVENTS, "time", "pass")
_NO = ("", "0", "false", "no", "n", "否", "-")
_SAMPLE = 200


def is_long(header: Row) -> bool:
    """One letter is no proof, as stations may be called A and D."""
    meanings = {meaning(cell) for cell in header.cells}
    worded = {meaning(cell) for cell in header.cells if len(cell) > 1 or not cell.isascii()}
    return "train" in meanings and not (meanings if "station" in meanings else worded).isdisjoint(_TIMES)


def read_long(table: Table, rows: Sequence[Row], days: str, findings: Findings) -> list[ListedTrain]:
    """`days` are those that the sheet's name or title gives."""
    columns = _columns(table, rows, findings)
    header, ticks = table.header.cells, _weekday_columns(table.header)
    calls: dict[str, list[tuple[ListedTrain, ListedCall, str]]] = defaultdict(list)
    listing, points = ListedTrain(""), set()
    for line, cells in rows:
        row = {key: cells[i] for key, i in columns.items()}
        if len(filled := list(filter(None, cells))) == 1:  # a heading between trains, or a footnote
            days = days_in_title(filled[0]) or days
            listing = ListedTrain(row["train"] or listing.train, days=days)
            continue
        times = row.get("arrival", ""), row.get("departure", "")
        time = row.get("time") or row.get("pass", "")
        entry = ListedCall(table.file, line, row["station"], *(times if any(times) else ("", time)))
        # A train's number often stands on its first row only.
        train = train_number(row["train"]) or listing.train
        if not train or not entry.station:
            raise entry.error(f"The row names no {'station' if train else 'train'}.", "Fill it in.")
        points.add(row.get("point"))
        if len(points) > 1:
            raise entry.error("The table holds the plans of several points.", "Keep the rows of one.")
        if half := row.get("half"):
            entry.arrival, entry.departure = (
                f"{time} {half}" if has_clock(time) else time for time in (entry.arrival, entry.departure)
            )
        if row.get("stop"):
            entry.halts = row["stop"].casefold() not in _NO
        elif row.get("pass") or any(is_pass(cell) or is_dash(cell) for cell in times):
            entry.halts = False
        if "km" in row:
            entry.km = kilometre(row["km"], header[columns["km"]], entry, table.decimal_comma)
        ticked = ", ".join(header[i] for i in ticks if cells[i].casefold() not in _NO)
        stated = row.get("days") or ticked or split_date(entry.departure or entry.arrival)[0]
        stated = stated.removesuffix(" 00:00:00") or (listing.days if train == listing.train else days)
        if (train, stated) != (listing.train, listing.days):
            listing = ListedTrain(train, days=stated)
        listing.service = listing.service or row.get("service", "")
        calls[train].append((listing, entry, row.get("sequence", "")))
    findings.layouts["a row for each call"] = None
    dates, _ = read_dates({listing.days for own in calls.values() for listing, _, _ in own})
    return [listing for own in calls.values() for listing in _runs(own, dates)]


def _runs(
    calls: list[tuple[ListedTrain, ListedCall, str]], dates: dict[str, dt.date]
) -> Iterator[ListedTrain]:
    """The rows of one number, as a train for each of its days. A run may go on into the next date."""
    labels = list(dict.fromkeys(listing.days for listing, _, _ in calls))
    runs: list[list[tuple[ListedTrain, ListedCall, str]]] = []
    for call in sorted(
        calls, key=lambda call: (dates.get(call[0].days, dt.date.min), labels.index(call[0].days))
    ):
        listing, entry, _ = call
        if runs and listing.days != (before := runs[-1][0][0].days):
            running_on = listing.days in dates or not before or listing.days.isdecimal()
            if not running_on or any(entry.station == earlier.station for _, earlier, _ in runs[-1]):
                runs.append([])
        runs = runs or [[]]
        runs[-1].append(call)
    for run in runs:
        if all(sequence.isdecimal() for _, _, sequence in run):
            run.sort(key=lambda call: int(call[2]))
        service = next((listing.service for listing, _, _ in run if listing.service), "")
        entries = [entry for _, entry, _ in run]
        yield replace(run[0][0], service=service, entries=entries, block=entries[0].station)


def _weekday_columns(header: Row) -> list[int]:
    """Columns headed Monday to Sunday, which tick the days on which a train runs."""
    found = [i for i, cell in enumerate(header.cells) if len(weekdays(cell) or ()) == 1]
    return found if len(found) >= 5 else []


def _columns(table: Table, rows: Sequence[Row], findings: Findings) -> dict[str, int]:
    """The column of each meaning."""
    cells = table.header.cells

    def refusal(problem: str, hint: str) -> InputError:
        return InputError(Mistake(problem, hint, table.file, table.header.line))

    found = {key: best_columns(cells, key) for key in map(meaning, cells) if key not in ("", "remark")}
    if "station" not in found and "stop" in found:
        found["station"] = found.pop("stop")
    for key in ("station", "train"):
        if key not in found:
            raise refusal(f"No column names the {key}.", f"Head it `{key}`, or give --column HEADING={key}.")
    for key in ("train", *EVENTS):
        if len(found.get(key, ())) > 1:
            hint = f"Remove all but one, or give --column '{cells[found[key][-1]]}=ignore'."
            raise refusal(f"Several columns could hold the {key}.", hint)
    columns = {key: places[0] for key, places in found.items()}
    unread = [
        i for i, cell in enumerate(cells) if i not in [*columns.values(), *_weekday_columns(table.header)]
    ]
    for i in list(unread):
        filled = {row.cells[i] for row in rows if sum(map(bool, row.cells)) > 1} - {""}
        worded_days = all(weekdays(cell) and len(cell) > 1 and not cell.isdecimal() for cell in filled)
        key = "half" if all(map(half_of_day, filled)) else "days" if worded_days else ""
        if filled and key and key not in columns:
            columns[key] = i
            unread.remove(i)
    if "time" not in columns and (missing := [event for event in EVENTS if event not in columns]):
        for i in unread:
            if not meaning(cells[i]) and any(
                ":" in r.cells[i] and has_clock(r.cells[i]) for r in rows[:_SAMPLE]
            ):
                hint = f"Give --column '{cells[i]}={missing[0]}', or --column '{cells[i]}=ignore'."
                raise refusal(f"The column '{cells[i]}' holds times, but its heading is not known.", hint)
    findings.tallies["Columns not read"] += [cells[i] for i in unread if cells[i]]
    return columns
