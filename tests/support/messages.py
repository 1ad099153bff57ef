"""Finds the sentences that the explorer may show as messages.

`python -m tests.support.messages` lists those that have no Chinese, ready to paste into a file of
`pareto_rail/wording/zh/messages`.
"""

import ast
import json
import re
from functools import cache
from itertools import count
from pathlib import Path

from pareto_rail.wording.messages import BLANK, SENTENCE_END, chinese_of_messages

ROOT = Path(__file__).parents[2]
SOURCES = (
    "apps/**/*.py",
    "pareto_rail/errors.py",
    "pareto_rail/decision/*.py",
    "pareto_rail/exchange/**/*.py",
    "pareto_rail/models/*/schema.py",
    "pareto_rail/models/timetable/known_rules.py",
    "pareto_rail/models/timetable/support.py",
    "pareto_rail/models/timetable/**/limits.py",
    "pareto_rail/report/*.py",
    "pareto_rail/runs/run.py",
    "pareto_rail/scenario/**/*.py",
)
NOT_SHOWN = (
    "apps/pareto_rail_explorer/app.py",
    "apps/pareto_rail_explorer/server.py",
    "pareto_rail/exchange/draft.py",
    "pareto_rail/scenario/railway/schema.py",
    "pareto_rail/scenario/starter.py",
)
"""Their sentences go to the terminal, or into the comments of a file."""
SENTENCE = re.compile(r"(?=.*[A-Za-z]{2})([A-Z{'`]|--[a-z]|[a-z]+_).* .*[.?]")
COUNTED = re.compile(r"[A-Z][a-z]+ \S+ .*[^:]")
"""What an import counts in a note, like `Bus trips, left out`."""


def templates(node):
    """The texts in a piece of code, with `{0}` for each blank. Not docstrings, nor the phrases of `t`."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "{0}" for part in children)
        children = [part.value for part in children if not isinstance(part, ast.Constant)]
    elif isinstance(node, ast.Call) and re.fullmatch(r"(\w+\.)?t|Words\(.*\)", ast.unparse(node.func)):
        children = children[2:]
    for child in children:
        yield from templates(child)


def numbered(template):
    numbers = count()
    return BLANK.sub(lambda _: f"{{{next(numbers)}}}", template)


@cache
def sentences():
    """Each with the file that says it."""
    found = {}
    files = {file for pattern in SOURCES for file in ROOT.glob(pattern)}
    for file in sorted(files - {ROOT / name for name in NOT_SHOWN}):
        for text in templates(ast.parse(file.read_text("utf-8"))):
            for piece in SENTENCE_END.split(text.strip()):
                if SENTENCE.fullmatch(piece) or ("exchange" in file.parts and COUNTED.fullmatch(piece)):
                    found.setdefault(numbered(piece), file.relative_to(ROOT).as_posix())
    return found


def untranslated():
    return {english: file for english, file in sentences().items() if english not in chinese_of_messages()}


if __name__ == "__main__":
    last = ""
    for english, file in untranslated().items():
        if last != (last := file):
            print(f"\n# {file}")
        print(f'{json.dumps(english, ensure_ascii=False)} = ""')
