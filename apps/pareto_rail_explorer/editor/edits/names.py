"""What people read for the stations, sections and services of a scenario that is being edited."""

from collections.abc import Callable
from typing import Any

from pareto_rail.scenario.yaml_text import Key
from pareto_rail.wording.words import LANGUAGES, Words
from pareto_rail_explorer.editor.edits.keys import Changes, Data, get, rows


def station_names(t: Words, data: Data) -> dict[str, str]:
    stations = rows(data, "stations").items()
    return {id: display_name(t, data, str(station.get("name") or id)) for id, station in stations}


def section_name(names: dict[str, str], section: Data, joint: str = "→") -> str:
    ends = f" {joint} ".join(names.get(str(section[end]), str(section[end])) for end in ("from", "to"))
    return f"{ends} ({section['line']})" if section.get("line") else ends


def display_name(t: Words, data: Data, id: str) -> str:
    """Of an id, or of a name that the scenario translates."""
    return Words(t.language, labels={id: _by_language(get(data, ("labels", id)))}).label(id)


def row_name(t: Words, data: Data, table: str, row: str) -> str:
    if table == "stations":
        return station_names(t, data).get(row, row)
    if table == "sections" and (section := get(data, (table, row))):
        return section_name(station_names(t, data), section)
    if table == "headways" and row.isdigit():
        return t("Headway rule {n}", n=int(row) + 1)
    return display_name(t, data, row)


def rename(t: Words, data: Data, id: str, name: str | None) -> Changes:
    """A name in one language leaves the other's as it is."""
    names = _by_language(get(data, ("labels", id)))
    if name is None or set(names) <= {t.language}:
        return {("labels", id): name}
    return {("labels", id): names | {t.language: name}}


def set_name(t: Words, data: Data, key: Key, old: str, name: str | None) -> Changes:
    """Of a station or the scenario. If it is shown in translation, it is the translation that changes."""
    return rename(t, data, old, name) if get(data, ("labels", old, t.language)) else {key: name}


def in_all_languages(say: Callable[[Words], str]) -> dict[str, str]:
    """A name that the editor makes up."""
    return {language: say(Words(language)) for language in LANGUAGES}


def taken_ids(data: Data) -> set[str]:
    """Display names go by id alone, so a new id must differ from all."""
    tables = [table for table in ("services", "options", "objectives") if isinstance(data.get(table), list)]
    return {*(data.get("labels") or ()), *(id for table in tables for id in rows(data, table))}


def _by_language(name: Any) -> dict[str, str]:
    names = name if isinstance(name, dict) else {"en": name}
    return {language: str(text) for language, text in names.items() if text is not None}
