"""A timetable with a row for each call."""

import unicodedata
from collections.abc import Sequence

from pareto_rail.errors import InputError, Mistake
from pareto_rail.exchange.table.cells import ListedCall, ListedTrain, is_pass, kilometre, meaning
from pareto_rail.scenario.tables import Row, Table


def is_long(header: Row) -> bool:
    meanings = set(map(meaning, header.cells))
    return "train" in meanings and bool(meanings & {"arrival", "departure", "time"})


def read_long(table: Table, rows: Sequence[Row], posts: dict[str, set[float]]) -> list[ListedTrain]:
    """Notes each station's km in `posts`."""
    meanings = [meaning(cell) for cell in table.header.cells]
    if "station" not in meanings and "stop" in meanings:
        meanings[meanings.index("stop")] = "station"
    if "station" not in meanings:
        raise InputError(
            Mistake("No column names the station.", "Head it `station`.", table.file, table.header.line)
        )
    for key in ("train", "arrival", "departure"):
        if meanings.count(key) > 1:
            problem = f"Several columns could hold the {key}."
            raise InputError(Mistake(problem, "Remove or rename all but one.", table.file, table.header.line))
    listings: dict[str, ListedTrain] = {}
    order: dict[int, float] = {}
    train, points = "", set()
    for line, cells in rows:
        if sum(map(bool, cells)) == 1:  # a heading between trains, or a footnote
            continue
        row = dict(zip(meanings[::-1], cells[: len(meanings)][::-1], strict=True))
        times = row.get("arrival", ""), row.get("departure", row.get("time", ""))
        entry = ListedCall(table.file, line, row["station"], *times)
        # A train's number often stands on its first row only, and may be typed in full-width digits.
        train = unicodedata.normalize("NFKC", row["train"]) or train
        if not train or not entry.station:
            raise entry.error(f"The row names no {'station' if train else 'train'}.", "Fill it in.")
        points.add(row.get("point"))
        if len(points) > 1:
            raise entry.error("The table holds the plans of several points.", "Keep the rows of one.")
        if row.get("stop"):
            entry.halts = row["stop"].casefold() not in ("0", "false", "no", "n", "否")
        elif any(map(is_pass, times)):
            entry.halts = False
        if (km := kilometre(row.get("km", ""), entry, table.decimal_comma)) is not None:
            posts.setdefault(entry.station, set()).add(km)
        if row.get("sequence", "").isdecimal():
            order[line] = int(row["sequence"])
        listing = listings.setdefault(train, ListedTrain(train))
        listing.service = listing.service or row.get("service", "")
        listing.entries.append(entry)
    for listing in listings.values():
        if all(entry.line in order for entry in listing.entries):
            listing.entries.sort(key=lambda entry: order[entry.line])
    return list(listings.values())
