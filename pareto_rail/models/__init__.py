"""One folder a model, and the registry that finds a scenario's model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from os import PathLike
from typing import TYPE_CHECKING

from pareto_rail.models.protocol import Model
from pareto_rail.models.variants.model import Variants, read_variants
from pareto_rail.scenario.document import Document, read_document

if TYPE_CHECKING:
    from pareto_rail.front.problem import Plan, Problem

MODELS = {
    "flow": "pareto_rail.models.flow",
    "timetable": "pareto_rail.models.timetable",
    "shared-cars": "pareto_rail.models.shared_cars",
    "dedicated-trains": "pareto_rail.models.dedicated_trains",
    "hsr-express": "pareto_rail.models.hsr_express",
    "short-turn": "pareto_rail.models.short_turn",
}
"""The value of `model` in a scenario, and the package whose `read(document)` makes that model."""


@dataclass(frozen=True)
class Scenario:
    """A scenario that has been read and found free of mistakes. `load_scenario` makes one."""

    # The underscores keep these out of the public interface. The rest of the package uses them freely.
    _document: Document
    _model: Model
    """With no option built, and at the least buffer."""
    _variants: Variants | None = field(init=False, compare=False)
    """None unless it has options or buffer levels."""

    def __post_init__(self) -> None:
        variants = read_variants(
            self._document, self._model, import_module(MODELS[self._document.model]).read
        )
        object.__setattr__(self, "_variants", variants)

    def _problem(self, single: bool = False) -> Problem:
        return (self._variants or self._model).problem(single)

    def _model_with(self, plan: Plan) -> tuple[Model, Plan]:
        """For a plan of `_problem`: the model of its own variant, and the plan as that model knows it."""
        return (self._variants.model(plan[0]), plan[1]) if self._variants else (self._model, plan)

    @property
    def name(self) -> str:
        """The scenario's name."""
        return self._document.name

    @property
    def objectives(self) -> list[str]:
        """The names of the objectives, which are also columns of the front."""
        return [objective.name for objective in (self._variants or self._model).objectives]

    @property
    def warnings(self) -> list[str]:
        """What is allowed in the scenario but may be a mistake, as sentences."""
        return [str(warning) for warning in self._document.warnings]

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r}: {', '.join(self.objectives)}>"


def load_scenario(
    source: str | PathLike[str], overrides: Mapping[str, object] | Iterable[str] = ()
) -> Scenario:
    """Read a scenario file, a folder that holds `scenario.yaml`, or a bundled example.

    Args:
        source: The file, the folder, or the example's name.
        overrides: Changes to make while reading: `{"headway": 4}`, or `["headway=4"]` as `--set` takes them.

    Returns:
        The scenario, ready for `sweep` or `solve`.

    Raises:
        InputError: The scenario has mistakes. The error lists every one that was found.
    """
    return scenario_of(read_document(source, overrides, models=MODELS))


def scenario_of(document: Document) -> Scenario:
    """The document, read by its model. Its mistakes are raised."""
    return Scenario(document, import_module(MODELS[document.model]).read(document))
