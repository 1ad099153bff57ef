"""The keys of a railway scenario. The docstrings become the help that editors show."""

# ruff: noqa: RUF012 (pydantic copies mutable defaults)

import json
from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag, WithJsonSchema

from pareto_rail.scenario import values as v
from pareto_rail.scenario.entry import Entry, Header
from pareto_rail.scenario.railway.resource_schema import Fleet, Platformed, Regular

MAX_ITEMS = 20_000
RAILWAY_MODELS = ("timetable", "flow")
SCHEMA_FILE = "scenario.schema.json"
EDITOR_HINT = f"# yaml-language-server: $schema={SCHEMA_FILE}\n"
_TABLE = {"type": "string", "description": "A CSV or xlsx file beside the scenario."}

Dwells = Annotated[dict[v.Name, v.DwellRange], BeforeValidator(v.as_map)]


class Limited(Entry):
    capacity: v.Amount | None = None
    """Flow model: trains on a section, or arrivals plus departures at a station."""
    availability: v.Share = 1
    """Flow model: the share of the capacity that can be used."""


class StationEntry(Platformed, Limited):
    id: v.Name
    name: v.Name | None = None
    km: v.Number | None = None
    lat: v.Latitude | None = None
    lon: v.Longitude | None = None


class SectionEntry(Limited):
    """One direction of the line between two neighbouring stations."""

    origin: v.Name = Field(alias="from")
    destination: v.Name = Field(alias="to")
    run: v.RunningTime | None = None
    """Minutes at speed: a number, or a map from train class to number."""
    start: v.Supplement = 0
    """Minutes added for a train that starts from rest."""
    stop: v.Supplement = 0
    """Minutes added for a train that halts at the far end."""
    headway: v.PositiveMinutes | None = None
    """Replaces the scenario's headway on this section."""
    single_track: v.Flag | None = None
    """Both directions share one track."""
    km: v.Amount | None = None
    """Length, if it is not the difference of the stations' km."""
    closed: v.Spans = []
    """Times when no train may be added: [[from, to], ...]."""


class ServiceEntry(Regular):
    """A kind of train that may run any number of times."""

    id: v.Name
    route: v.NameList = Field(min_length=2, max_length=MAX_ITEMS)
    """Every station passed, in order."""
    train_class: v.Name = Field("", alias="class")
    """Picks its times from sections that give them by class."""
    stops: Dwells = {}
    """Station: minutes of dwell, or [shortest, longest]."""
    may_wait: Dwells = {}
    """Station: [shortest, longest] minutes of a halt that the train may also skip."""
    window: v.Window | None = None
    """Earliest and latest departure from the origin."""
    min: v.Count = 0
    """Fewest trains."""
    max: v.Count | None = None
    """Most trains."""
    value: v.Worth = 1
    """What one train adds to the output."""
    tags: Annotated[dict[v.Name, v.Name], BeforeValidator(v.as_map)] = {}
    """Labels of your own, for objectives to count by."""
    passengers: v.Flag | None = None
    """Whether its stops serve passengers. By default they do, unless its class or a tag says freight."""
    unit: v.Name | None = None
    """The fleet's unit type that works it, or `none`. Needed if there are several types."""


class Grouping(Entry):
    """One objective for each value of a tag."""

    by: v.Name
    """A tag, or class, service or period."""
    measure: Literal["count", "output"] = "count"
    periods: dict[v.Name, v.Span] = {}


class ObjectiveEntry(Regular):
    name: v.Name
    where: dict[v.Name, v.Names] = {}
    """Only services with these tag values."""
    services: v.Names | None = None
    """Only these services."""
    period: Annotated[Any, v.checked(v.name_or_span, {"type": ["string", "array"]})] = None
    """Only trains that leave in this period: its name, or [from, to]."""
    min: v.Amount = 0
    """The least that any plan must reach."""
    measure: Literal["count", "output"] = "count"


class RailwayScenario(Header):
    """A scenario for pareto-rail. Durations are minutes."""

    horizon: v.Span | None = None
    """First departure and last arrival. Hours may pass 24."""
    step: v.PositiveMinutes = 1
    """The time grid."""
    headway: v.PositiveMinutes | None = None
    """Least time between following trains, on entering and on leaving a section."""
    clearance: v.Minutes = 0
    """Least time from one train leaving a single track to an opposing one entering."""
    objectives: Annotated[
        Annotated[Grouping, Tag("[map]")] | Annotated[list[ObjectiveEntry], Tag("[list]")],
        Discriminator(lambda given: "[list]" if isinstance(given, list) else "[map]"),
    ]
    periods: dict[v.Name, v.Span] = {}
    """Name: [from, to], the end excluded."""
    stations: list[StationEntry] = Field(min_length=2, max_length=MAX_ITEMS)
    sections: list[SectionEntry] = Field(min_length=1, max_length=MAX_ITEMS)
    services: list[ServiceEntry] = Field(min_length=1, max_length=MAX_ITEMS)
    base: Annotated[list[Any] | None, WithJsonSchema({"type": "array"})] = None
    """Existing trains, with the columns train, service, station, arrival and departure."""
    base_shift: v.Minutes = 0
    """How far each existing train may move, earlier or later."""
    fleet: Fleet | None = None
    """The trainsets: one type, or a list of types."""


def json_schema(keys_of: type[Header] = RailwayScenario, models: Sequence[str] = RAILWAY_MODELS) -> str:
    """For editors. Any list of maps may also be the name of a table."""
    schema = keys_of.model_json_schema()
    keys = schema["properties"]
    keys["model"] = {"enum": models}
    for key, form in keys.items():
        if key == "base" or "$ref" in form.get("items", ()):
            keys[key] = {"anyOf": [form, _TABLE]}
    schema |= {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "pareto-rail scenario"}
    return json.dumps(schema, indent=1) + "\n"
