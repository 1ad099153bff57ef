"""Messages that were made in English, said in the reader's language.

Mistakes, warnings and an import's assumptions are made far from any page, and are saved or passed between
processes as plain text. So each sentence is recognised here by its template. The files in `zh/messages/`
give the Chinese of the templates, in which `{0}`, `{1}`... stand for names and numbers.
"""

import re
from functools import cache, partial
from importlib.resources import files

from pareto_rail.errors import Mistake
from pareto_rail.wording.words import Words, filled, translations

BLANK = re.compile(r"{\d+}")
SENTENCE_END = re.compile(r"(?<=[.?]) (?![a-z])")
_MOST_PIECES = 4
"""Of one sentence. A name such as `St. Louis` looks like the end of a sentence."""
_LONGEST = 1000
"""Characters of a sentence. Matching takes a power of the length."""


@cache
def chinese_of_messages() -> dict[str, str]:
    return translations((files(__package__) / "zh" / "messages").iterdir())


def translated(t: Words, text: str) -> str:
    """Each line keeps its file and key. The user's sentences stay, unless the scenario translates them."""
    if t.language in t.labels.get(text, {}):
        return t.own(text)
    return text if t.language == "en" else "\n".join(map(_line, text.split("\n")))


def mistake_text(t: Words, mistake: Mistake) -> str:
    """The problem and its cure, without the place."""
    return translated(t, f"{mistake.problem} {mistake.hint}".strip())


def _line(line: str) -> str:
    pieces, said = SENTENCE_END.split(line), ""
    while pieces:
        joined = ((n, _placed(" ".join(pieces[:n]))) for n in range(1, min(_MOST_PIECES, len(pieces)) + 1))
        used, sentence = next(((n, found) for n, found in joined if found), (1, pieces[0] + " "))
        said, pieces = said + sentence, pieces[used:]
    return said.removesuffix(" ")


def _placed(text: str) -> str | None:
    """A sentence, perhaps after a place like `line.yaml:3: headway: `."""
    starts = [0, *(colon.end() for colon in re.finditer(": ", text))] if len(text) <= _LONGEST else []
    return next((text[:at] + found for at in reversed(starts) if (found := _sentence(text[at:]))), None)


def _sentence(text: str) -> str | None:
    for pattern, quoted, chinese in _templates():
        if found := pattern.fullmatch(text):
            # What stands in quotes is the user's own. Any other blank may hold a phrase of ours.
            blanks = [v if own else _sentence(v) or v for v, own in zip(found.groups(), quoted, strict=True)]
            return filled(chinese, partial(_with_values, blanks))
    return None


def _with_values(values: list[str], template: str) -> str:
    """`str.format` would stumble over the braces in an example of YAML."""
    return BLANK.sub(lambda blank: values[int(blank[0][1:-1])], template)


@cache
def _templates() -> list[tuple[re.Pattern[str], list[bool], str]]:
    """The most specific first: each one's pattern, whether each blank is in quotes, and its Chinese."""
    found = []
    for english, chinese in sorted(chinese_of_messages().items(), key=lambda e: -len(BLANK.sub("", e[0]))):
        literals = BLANK.split(english)
        pattern = re.compile("(.*?)".join(map(re.escape, literals)))
        found.append((pattern, [before.endswith(("'", "`")) for before in literals[:-1]], chinese))
    return found
