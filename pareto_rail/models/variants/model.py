"""The variants of a scenario: the ordinary model of each set of options at each buffer level."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from math import floor, gcd, inf, isclose
from typing import TYPE_CHECKING, Any

from pareto_rail.errors import InputError, Mistake
from pareto_rail.front.measure import Measure
from pareto_rail.front.variants.space import MOST_VARIANTS, VariantSpace
from pareto_rail.models import measures
from pareto_rail.models.protocol import Model
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.entry import salvage
from pareto_rail.scenario.railway.options import (
    Option,
    buffer_levels,
    changed,
    located,
    overrides_for,
    read_options,
)
from pareto_rail.scenario.railway.schema import RAILWAY_MODELS, RailwayScenario
from pareto_rail.scenario.rounding import Rounding

if TYPE_CHECKING:
    from pareto_rail.front.problem import Problem

Reader = Callable[[Document], Model]
_FINEST = 1000
"""A cost has at most three decimals."""
_KEPT_MODELS = 256


def read_variants(document: Document, plain: Model, read: Reader) -> Variants | None:
    """None for a scenario with just one variant. Raises `InputError` for the mistakes inside options."""
    has_levels = document.model == "timetable" and isinstance(document.data.get("buffer"), list)
    if document.model not in RAILWAY_MODELS or not (has_levels or document.data.get("options")):
        return None
    given = salvage(RailwayScenario, {key: document.data.get(key) for key in ("options", "budget", "buffer")})
    levels = buffer_levels(given, Rounding(step=plain.railway.step)) if has_levels else []
    variants = Variants(document, plain, read, read_options(given.options), given.budget, levels)
    variants.validate()
    return variants


class Variants:
    """A variant is a number, as `VariantSpace` defines it. Its model is read when it is first wanted."""

    def __init__(
        self,
        document: Document,
        plain: Model,
        read: Reader,
        options: Sequence[Option],
        budget: float | None,
        levels: Sequence[int],
    ) -> None:
        """`plain` is the model of variant 0, and `levels` are seconds."""
        self.document, self.plain, self._read = document, plain, read
        self.options, self.budget, self.levels = options, budget, levels
        self._models: dict[int, Model] = {}
        costs = [round(option.cost * _FINEST) for option in options]
        self._cost_step = gcd(*costs) or _FINEST
        self.space = VariantSpace(
            [cost // self._cost_step for cost in costs],
            [self._mask(option.needs) for option in options],
            [self._mask(option.excludes) for option in options],
            inf if budget is None else floor(round(budget * _FINEST) / self._cost_step),
            [level // plain.railway.step for level in levels],
        )

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_models": {}}

    @property
    def cost_resolution(self) -> float:
        return self._cost_step / _FINEST

    @property
    def objectives(self) -> tuple[Measure, ...]:
        own = {measures.BUFFER: self.levels, measures.COST: self.options}
        return (*self.plain.objectives, *(measure for measure, used in own.items() if used))

    @property
    def indicators(self) -> tuple[Measure, ...]:
        """Those of any variant."""
        own = dict.fromkeys(measure for model in self.samples for measure in model.indicators)
        return (measures.OPTIONS, *own) if self.options else tuple(own)

    @property
    def plan_columns(self) -> tuple[str, ...]:
        """Those of any variant."""
        return tuple(dict.fromkeys(column for model in self.samples for column in model.plan_columns))

    @property
    def meaning(self) -> object:
        """With that of the plain model, it says which question is asked."""
        return [(option, list(option.changes)) for option in self.options], self.budget, self.levels

    @property
    def samples(self) -> list[Model]:
        """The plain model, and that of each option with what it needs."""
        return [self.plain, *map(self.model, self.space.needs)]

    @cached_property
    def count(self) -> int:
        """Of the variants that may be built."""
        if (buildable := self.space.buildable()) is None:
            problem = f"The options and buffer levels make more than the limit of {MOST_VARIANTS:,} variants."
            hint = "Give a `budget`, tie options together with `needs` and `excludes`, or list fewer."
            raise InputError(self.document.mistake(("options",), problem, hint))
        return len(buildable[0]) * max(len(self.levels), 1)

    def size(self) -> dict[str, int]:
        own = {"options": len(self.options), "buffer levels": len(self.levels), "variants": self.count}
        return self.plain.size() | {name: count for name, count in own.items() if count}

    def problem(self, single: bool = False) -> Problem:
        from pareto_rail.models.variants.problem import RailwayVariants

        return RailwayVariants(self, single)

    def built(self, variant: int) -> list[Option]:
        """Its options, in the order listed."""
        return [self.options[option] for option in self.space.options(variant)]

    def buffer(self, variant: int) -> float | None:
        """In minutes, if there are levels."""
        return self.levels[self.space.level(variant)] / 60 if self.levels else None

    def values(self, variant: int) -> dict[str, Any]:
        """Its cells in `front.csv`."""
        values: dict[str, Any] = {"buffer": self.buffer(variant)} if self.levels else {}
        if self.options:
            values["cost"] = self.space.cost(variant) * self._cost_step / _FINEST
            values["options"] = " ".join(option.id for option in self.built(variant))
        return values

    def variant(self, cells: Mapping[str, Any]) -> int:
        """The reverse of `values`. Raises `LookupError` with the reason if there is no such variant."""
        names, space = str(cells.get("options", "")).split() if self.options else [], self.space
        if unknown := set(names) - {option.id for option in self.options}:
            raise LookupError(f"There is no option '{min(unknown)}'.")
        variant = self._mask(names)
        for option in self.built(variant):
            if missing := option.needs - set(names):
                raise LookupError(f"The option '{option.id}' needs '{min(missing)}'.")
            if excluded := option.excludes & set(names):
                raise LookupError(f"The option '{option.id}' excludes '{min(excluded)}'.")
        if space.cost(variant) > space.budget:
            raise LookupError("The options cost more than the budget.")
        for level, seconds in enumerate(self.levels):
            if isclose(seconds / 60, float(cells.get("buffer", -1)), abs_tol=1e-3):
                return space.at_level(variant, level)
        if self.levels:
            raise LookupError(f"There is no buffer level {cells.get('buffer', '')}.")
        return variant

    def overrides(self, variant: int) -> dict[str, object]:
        """What `--set` would have to change to make the ordinary scenario of a variant."""
        return overrides_for(self.built(variant), self.buffer(variant))

    def model(self, variant: int) -> Model:
        """Raises `InputError` if its options, each sound by itself, make a mistake together."""
        if not variant:
            return self.plain
        if (model := self._models.pop(variant, None)) is None:
            model = self._read_model(variant)[0]
        self._models[variant] = model
        if len(self._models) > _KEPT_MODELS:
            self._models.pop(next(iter(self._models)), None)
        return model

    def validate(self) -> None:
        """Read each option with what it needs, and the highest buffer level."""
        mistakes, faulty = list[Mistake](), list[int]()
        top_level = [self.space.at_level(0, len(self.levels) - 1)] if self.levels else []
        known = {(each.key, each.problem) for each in self.document.warnings}
        for variant in sorted({*self.space.needs, *top_level}, key=int.bit_count):
            if any(variant & each == each for each in faulty):
                continue
            try:
                self._models[variant], warnings = self._read_model(variant)
            except InputError as error:
                mistakes += error.mistakes
                faulty.append(variant)
                continue
            new = [each for each in warnings if (each.key, each.problem) not in known]
            known |= {(each.key, each.problem) for each in new}
            self.document.warnings += self._located(new if self.built(variant) else (), variant)
        if mistakes:
            raise InputError(*sorted(dict.fromkeys(mistakes), key=lambda mistake: mistake.line or 0))
        assert self.count

    def _read_model(self, variant: int) -> tuple[Model, list[Mistake]]:
        try:
            model = self._read(document := changed(self.document, self.overrides(variant)))
            if model.objectives != self.plain.objectives:
                raise InputError(
                    Mistake("It changes the objectives.", "All variants must have the same ones.")
                )
        except InputError as error:
            raise InputError(*self._located(error.mistakes, variant)) from None
        return model, document.warnings

    def _located(self, mistakes: Iterable[Mistake], variant: int) -> list[Mistake]:
        buffer = self.buffer(variant) if self.space.level(variant) else None
        return [located(mistake, self.document, self.built(variant), buffer) for mistake in mistakes]

    def _mask(self, names: Iterable[str]) -> int:
        return sum(1 << n for n, option in enumerate(self.options) if option.id in names)
