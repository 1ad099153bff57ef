"""Messages that were written for the terminal, said to someone who has only a browser."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from pareto_rail.wording.messages import SENTENCE_END, translated
from pareto_rail.wording.words import Words

FLAG = re.compile(r"(?<![A-Za-z0-9_'-])--([a-z][a-z-]*[a-z])")
_WITH_VALUE = re.compile(rf"{FLAG.pattern}( \w+)?", re.ASCII)


class ImportField(NamedTuple):
    """What the import form has in place of a flag."""

    title: str
    choices: Mapping[str, str] | None = None


def import_fields(t: Words) -> dict[str, ImportField]:
    """By the flags that they stand for."""
    found = {"": t("Find out")}
    layouts = {
        "columns": t("A column for each train"),
        "rows": t("A row for each train"),
        "calls": t("A row for each call"),
    }
    return {
        "date": ImportField(t("Day")),
        "day": ImportField(t("Day")),
        "route": ImportField(t("Routes")),
        "line": ImportField(t("Lines to add trains to")),
        "from": ImportField(t("From station")),
        "to": ImportField(t("To station")),
        "single-track": ImportField(t("The whole line is single track")),
        "hours": ImportField(t("Hours")),
        "cycle": ImportField(t("Cycle (min)")),
        "empty": ImportField(t("Leave out the existing trains")),
        "encoding": ImportField(t("Encoding")),
        "layout": ImportField(t("Layout"), found | layouts),
        "column": ImportField(t("Meanings of columns")),
        "clock": ImportField(t("Clock"), found | {"12": t("12 hours"), "24": t("24 hours")}),
        "dash": ImportField(
            t("A dash means"), found | {"pass": t("The train passes"), "branch": t("It is not on its way")}
        ),
    }


def in_browser(t: Words, message: str) -> str:
    """In the reader's language. A flag becomes the field that stands for it, or else its advice goes."""
    fields = import_fields(t)

    def usable(sentence: str) -> bool:
        return "`pareto-rail " not in sentence and set(FLAG.findall(sentence)) <= fields.keys()

    def named(flag: re.Match[str]) -> str:
        field, word = fields.get(flag[1], ImportField(flag[1])), flag[2] or ""
        if field.choices and word and (choice := field.choices.get(word.strip())):
            return f"“{t('{what}: {value}', what=field.title, value=choice)}”"
        return f"“{field.title}”{word}"

    lines = []
    for line in message.split("\n"):
        if (place := re.match(rf"{FLAG.pattern}: ", line)) and not usable(place[0]):
            line = line[place.end() :]
        first, *advice = SENTENCE_END.split(line)
        lines.append(" ".join([first, *filter(usable, advice)]))
    return _WITH_VALUE.sub(named, translated(t, "\n".join(lines)))
