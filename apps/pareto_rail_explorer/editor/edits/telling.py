"""A change to a scenario in words, for the list of changes and for the options."""

from typing import Any

from pareto_rail.scenario.yaml_text import Key
from pareto_rail.wording.words import Words
from pareto_rail_explorer.editor.edits.cells import CellShape, is_set, text_of
from pareto_rail_explorer.editor.edits.columns import SETTINGS, columns
from pareto_rail_explorer.editor.edits.keys import Data, dotted, get, rows
from pareto_rail_explorer.editor.edits.names import row_name, section_name, station_names

TABLES = ("stations", "sections", "services", "headways", "options")


def told(t: Words, data: Data, key: Key, value: Any) -> str:
    """Like `Loop at Brook`. `data` must hold the row that the key names."""
    table, row, within = (str(key[0]), str(key[1]), key[2:]) if _in_a_row(key) else (SETTINGS, "", key)
    place = row_name(t, data, table, row) if table else ""
    match (table, *within):
        case (_,):
            return t("Without {name}", name=place) if value is None else t("New: {name}", name=place)
        case ("stations", "loop"):
            return (
                t("Loop at {place}", place=place)
                if is_set(value, True)
                else t("No loop at {place}", place=place)
            )
        case ("sections", "single_track") if section := get(data, key[:2]):
            # The same words for both directions, as they are one track.
            names = station_names(t, data)
            ends = sorted([str(section["from"]), str(section["to"])], key=list(names).index)
            place = section_name(names, section | dict(zip(("from", "to"), ends, strict=True)), "–")
            return (
                t("Single track {place}", place=place)
                if is_set(value)
                else t("Double track {place}", place=place)
            )
        case ("services", "route") if isinstance(value, list):
            ends = [row_name(t, data, "stations", str(value[end])) for end in (0, -1)]
            return t("{name} runs {route}", name=place, route=" → ".join(ends))
        case ("services", "stops" | "may_wait" as kind, station):
            facts = {"name": place, "place": row_name(t, data, "stations", str(station))}
            if value is None:
                return t("{name} passes {place}", **facts)
            if kind == "stops":
                return t("{name} stops {n} min at {place}", n=text_of(value, CellShape.RANGE), **facts)
            return t("{name} may wait {n} min at {place}", n=text_of(value, CellShape.RANGE), **facts)
    column = columns(t, data, table).get(dotted(within))
    text = text_of(value, column.shape if column else CellShape.TEXT)
    if isinstance(value, bool):
        text = t("yes") if value else t("no")
    elif column:
        text = (column.choices or {}).get(text, text) or str(column.default)
    what = t("{what}: {value}", what=column.title if column else dotted(within), value=text or t("none"))
    return t("{place}, {change}", place=place, change=what) if place else what


def told_everywhere(t: Words, flag: str, value: bool) -> str:
    if flag == "loop":
        return t("Loops everywhere") if value else t("No loops on the way")
    return t("All single track") if value else t("All double track")


def key_at(data: Data, path: str) -> Key:
    """The key that a path with dots names. An id may hold dots itself."""
    table, _, rest = path.partition(".")
    names = rows(data, table) if table in TABLES else ()
    row = max((name for name in names if f"{rest}.".startswith(f"{name}.")), key=len, default=None)
    if row is None:
        return tuple(path.split("."))
    return table, row, *filter(None, rest[len(row) + 1 :].split(".", 1))


def _in_a_row(key: Key) -> bool:
    return len(key) > 1 and key[0] in TABLES
