"""Messages that were written for the terminal, said to someone who has only a browser."""

import re

from pareto_rail.wording.messages import SENTENCE_END, translated
from pareto_rail.wording.words import Words

_FLAG = re.compile(r"(?<![A-Za-z0-9_'-])--([a-z][a-z-]*[a-z])")


def in_browser(t: Words, message: str) -> str:
    """In the reader's language. A flag becomes the field that stands for it, or else its advice goes."""
    fields = {
        "date": t("Day"),
        "day": t("Day"),
        "route": t("Routes"),
        "from": t("From station"),
        "to": t("To station"),
        "hours": t("Hours"),
        "cycle": t("Cycle (min)"),
        "empty": t("Leave out the existing trains"),
        "single-track": t("The whole line is single track"),
        "encoding": t("Encoding"),
    }

    def usable(sentence: str) -> bool:
        return "`pareto-rail " not in sentence and set(_FLAG.findall(sentence)) <= fields.keys()

    lines = []
    for line in message.split("\n"):
        if (place := re.match(rf"{_FLAG.pattern}: ", line)) and not usable(place[0]):
            line = line[place.end() :]
        first, *advice = SENTENCE_END.split(line)
        lines.append(" ".join([first, *filter(usable, advice)]))
    return _FLAG.sub(lambda flag: f"“{fields.get(flag[1], flag[1])}”", translated(t, "\n".join(lines)))
