"""The bundled examples."""

from pathlib import Path

from pareto_rail.scenario.yaml_text import parse

_PACKAGE = Path(__file__).resolve().parents[1]


def examples() -> dict[str, Path]:
    """Each example's name and file. A wheel holds them in the package, a checkout beside it."""
    folder = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"
    return dict(sorted((path.stem, path) for path in folder.glob("*.yaml")))


def describe(name: str) -> str:
    """One line about an example."""
    content = parse(examples()[name].read_text(encoding="utf-8"), name).value
    return str(content.get("name", name))
