"""Rewrite the command reference and the Python reference from the code: `python -m docs.tools.reference`.

The pages are committed, so that they can be read in the repository. A test holds that they are current.
"""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import typer

import pareto_rail
from pareto_rail.cli import app

DOCS = Path(__file__).parents[1]
MARKER = "<!-- The rest of this page is made from the code by `python -m docs.tools.reference`. -->"
_LINE_LENGTH = 88


def current_pages() -> dict[Path, str]:
    """Each page as it should be: its own introduction, and then the generated part."""
    generated = {
        DOCS / "commands.md": _commands(typer.main.get_command(app), "pareto-rail"),
        DOCS / "python.md": _python(),
    }
    return {
        page: "\n\n".join([page.read_text(encoding="utf-8").partition(MARKER)[0] + MARKER, *blocks]) + "\n"
        for page, blocks in generated.items()
    }


def _commands(group: Any, prefix: str) -> Iterator[str]:
    for name, command in group.commands.items():
        path = f"{prefix} {name}"
        if hasattr(command, "commands"):
            yield from _commands(command, path)
            continue
        parameters = [each for each in command.params if not each.hidden]
        needed = [_typed(each) for each in parameters if each.required or not _is_flag(each)]
        yield f"## {path.removeprefix('pareto-rail ')}"
        yield f"```text\n{' '.join([path, *needed])}\n```"
        yield inspect.cleandoc(command.help)
        rows = [f"| `{_typed(each)}` | {_help(each)} |" for each in parameters]
        yield "\n".join(["| argument | meaning |", "|---|---|", *rows])


def _is_flag(parameter: Any) -> bool:
    return parameter.opts[0].startswith("-")


def _typed(parameter: Any) -> str:
    """The parameter as a user types it, like `--out RUN`."""
    value = (parameter.metavar or parameter.name.upper()).replace("|", "/")
    if not _is_flag(parameter):
        return value if parameter.required or value.startswith("[") else f"[{value}]"
    name = next(each for each in parameter.opts if each.startswith("--"))
    return name if parameter.is_flag else f"{name} {value}"


def _help(parameter: Any) -> str:
    sentences = [parameter.help or ""]
    if parameter.default not in (None, "") and not isinstance(parameter.default, bool):
        sentences.append(f"The default is `{parameter.default}`.")
    return " ".join(sentences).replace("|", r"\|").strip()


def _python() -> Iterator[str]:
    """The public functions, then the classes that they return, then the errors."""
    public = [getattr(pareto_rail, name) for name in pareto_rail.__all__]
    functions = [each for each in public if inspect.isfunction(each)]
    returned = [inspect.get_annotations(each, eval_str=True)["return"] for each in functions]
    for each in dict.fromkeys([*functions, *returned, *public]):
        (node,) = ast.parse(textwrap.dedent(inspect.getsource(each))).body
        yield f"## {each.__name__}"
        if isinstance(node, ast.ClassDef):
            yield from _class(node)
        elif isinstance(node, ast.FunctionDef):
            yield from _function(node)


def _function(node: ast.FunctionDef) -> Iterator[str]:
    name, result = node.name, ast.unparse(node.returns) if node.returns else "None"
    arguments = re.sub(r"^self(, )?", "", ast.unparse(node.args)).replace("=", " = ").replace("'", '"')
    signature = f"def {name}({arguments}) -> {result}: ..."
    if len(signature) > _LINE_LENGTH:
        lines = "".join(f"    {each},\n" for each in re.split(r", (?=\w+:|\*)", arguments))
        signature = f"def {name}(\n{lines}) -> {result}: ..."
    yield f"```python\n{signature}\n```"
    yield _as_lists(ast.get_docstring(node) or "")


def _as_lists(docstring: str) -> str:
    """Its sections, like `Args:`, as Markdown."""
    text = re.sub(r"^(Args|Returns|Raises):$", r"**\1**\n", docstring, flags=re.MULTILINE)
    text = re.sub(r"^    (\w+): ", r"- `\1`: ", text.replace("\n        ", " "), flags=re.MULTILINE)
    return text.replace("\n    ", "\n").replace("**Args**", "**Arguments**")


def _class(node: ast.ClassDef) -> Iterator[str]:
    """Members without a docstring are internal, and are left out."""
    if docstring := ast.get_docstring(node):
        yield docstring
    functions = [each for each in node.body if isinstance(each, ast.FunctionDef)]
    constructor = [line for each in functions if each.name == "__init__" for line in each.body]
    attributes = dict(_attributes([*node.body, *constructor]))
    methods = []
    for each in functions:
        if each.name.startswith("_") or not (docstring := ast.get_docstring(each)):
            continue
        if any(ast.unparse(decorator).endswith("property") for decorator in each.decorator_list):
            attributes[each.name] = docstring
        else:
            methods.append(each)
    if attributes:
        rows = [f"| `{name}` | {' '.join(text.split())} |" for name, text in attributes.items()]
        yield "\n".join(["| attribute | meaning |", "|---|---|", *rows])
    for method in methods:
        yield f"### {node.name}.{method.name}"
        yield from _function(method)


def _attributes(statements: list[ast.stmt]) -> Iterator[tuple[str, str]]:
    """An attribute's docstring is the string that follows its assignment."""
    for statement, following in pairwise(statements):
        match statement, following:
            case ast.Assign(targets=[target]) | ast.AnnAssign(target=target), ast.Expr(
                ast.Constant(str(text))
            ):
                if not (name := ast.unparse(target).removeprefix("self.")).startswith("_"):
                    yield name, text


if __name__ == "__main__":
    for page, text in current_pages().items():
        page.write_text(text, encoding="utf-8", newline="\n")
