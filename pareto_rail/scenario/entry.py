"""The base of every schema, and the keys that all models share."""

from typing import Annotated, Any, Literal, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from pareto_rail.scenario.values import LANGUAGES, Label, Name, PositiveAmount, PositiveCount, Text

_SALVAGE = "salvage"


class Entry(BaseModel):
    """A map in a scenario. An unknown key is a mistake, and a key without a value is absent."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True, defer_build=True)

    @classmethod
    def known_keys(cls) -> dict[str, Any]:
        return {field.alias or name: field for name, field in cls.model_fields.items()}

    @model_validator(mode="before")
    @classmethod
    def _tidy(cls, given: Any, info: ValidationInfo) -> Any:
        known = cls.known_keys()
        if info.context == _SALVAGE:
            given = given if isinstance(given, dict) else {}
            return {key: given.get(key) for key in known}
        if isinstance(given, dict):
            return {key: value for key, value in given.items() if value is not None or key not in known}
        return given

    @field_validator("*", mode="wrap")
    @classmethod
    def _forgive(cls, value: Any, read: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        if info.context != _SALVAGE:
            return read(value)
        field = cls.model_fields[str(info.field_name)]
        default = None if field.is_required() else field.get_default(call_default_factory=True)
        try:
            return default if value is None else read(value)
        except ValidationError:
            return default


E = TypeVar("E", bound=Entry)


def salvage(schema: type[E], data: dict[str, Any]) -> E:
    """All that is sound in the data. A faulty value becomes its default, or None if it has none."""
    return schema.model_validate(data, context=_SALVAGE)


def _sentences(items: Any) -> Any:
    """YAML reads an unquoted sentence with a colon as a map; put it back together."""
    return [
        ", ".join(f"{k}: {v}" for k, v in item.items())
        if isinstance(item, dict) and LANGUAGES.isdisjoint(item)
        else item
        for item in (items if isinstance(items, list) else [items])
    ]


class SweepEntry(Entry):
    """Defaults for `sweep`. Flags on the command line win."""

    method: Literal["hybrid", "epsilon", "evolve"] | None = None
    time_limit: PositiveAmount | None = None
    """Seconds for the whole sweep."""
    points: PositiveCount | None = None
    """How many points to spread over a front that is too large to list."""
    vary: dict[Name, list[Any]] = {}
    """A study: each key path, as `--set` takes it, with its values."""


class Header(Entry):
    """The keys that every model's scenario has."""

    name: Name | None = None
    model: Name
    description: Text = {}
    """A text, or {en: ..., zh: ...}. So is each assumption."""
    assumptions: Annotated[list[Text], BeforeValidator(_sentences)] = []
    """Inputs that are guesses, to be shown with the results."""
    labels: dict[Name, Label] = {}
    """Display names. Each id of an objective, a service or the like has a text, or {en: ..., zh: ...}."""
    sweep: SweepEntry = SweepEntry()
