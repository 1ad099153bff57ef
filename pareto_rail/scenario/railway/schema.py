"""The keys of a railway scenario. The docstrings become the help that editors show."""

# ruff: noqa: RUF012 (pydantic copies mutable defaults)

import json
from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag, WithJsonSchema

from pareto_rail.scenario import values as v
from pareto_rail.scenario.entry import Entry, Header
from pareto_rail.scenario.railway.resource_schema import Fleet, Regular, StationTracks

MAX_ITEMS = 20_000
MAX_HEADWAY_RULES = 200
MAX_OPTIONS = 50
RAILWAY_MODELS = ("timetable", "flow")
SCHEMA_FILE = "scenario.schema.json"
EDITOR_HINT = f"# yaml-language-server: $schema={SCHEMA_FILE}\n"
_TABLE = {"type": "string", "description": "A CSV or xlsx file beside the scenario."}

Dwells = Annotated[dict[v.Name, v.DwellRange], BeforeValidator(v.as_map)]


class HeadwayEntry(Entry):
    """A headway for some pairs of trains. The first rule that applies counts."""

    minutes: v.PositiveMinutes
    leader: Annotated[v.Names | None, BeforeValidator(v.split_at_commas)] = None
    """The train ahead is of this class, or of one of these."""
    follower: Annotated[v.Names | None, BeforeValidator(v.split_at_commas)] = None
    """The train behind is of this class, or of one of these."""
    at: Literal["entry", "exit"] | None = None
    """Only where the trains enter the section, or only where they leave it."""
    moves: Annotated[list[Literal["halt", "pass"]] | None, BeforeValidator(v.as_list)] = None
    """Whether the leader, and then the follower, is at rest at that end: like [halt, pass]."""


class DelaysEntry(Entry):
    """Random delays at the origins, by which plans are compared."""

    probability: v.ShareByClass
    """That a train leaves late: a number from 0 to 1, or a map from train class to number."""
    mean: v.Supplement
    """The mean minutes by which a late train is late: a number, or a map from train class to number."""
    recovery: v.Share = 0
    """The share of its running time that a late train can save."""
    on_time: v.Minutes = 5
    """A train is punctual if it is at most so many minutes late at its terminus."""


class Limited(Entry):
    """The keys of the flow model."""

    capacity: v.Amount | None = None
    """Flow model: trains on a section, or arrivals plus departures at a station."""
    availability: v.Share = 1
    """Flow model: the share of the capacity that can be used."""


class StationEntry(StationTracks, Limited):
    """Any place where sections meet."""

    id: v.Name
    name: v.Name | None = None
    km: v.Number | None = None
    lat: v.Latitude | None = None
    lon: v.Longitude | None = None


class SectionEntry(Limited):
    """One direction of the line between two neighbouring stations."""

    origin: v.Name = Field(alias="from")
    destination: v.Name = Field(alias="to")
    line: v.Name = ""
    """Tells apart sections that join the same stations, such as fast and slow."""
    run: v.RunningTime | None = None
    """Minutes at speed: a number, or a map from train class to number."""
    start: v.Supplement = 0
    """Minutes added for a train that starts from rest."""
    stop: v.Supplement = 0
    """Minutes added for a train that halts at the far end."""
    headway: v.PositiveMinutes | None = None
    """Replaces the scenario's headway on this section."""
    headways: list[HeadwayEntry] = Field([], max_length=MAX_HEADWAY_RULES)
    """Headways for some pairs of trains on this section. They come before all others."""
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
    line: v.NameOrMap | None = None
    """The line that it takes wherever there is one of this name, or a map from FROM-TO to a name."""
    frequencies: v.Counts = []
    """In a cycle: it runs not at all, or one of these numbers of times, at equal intervals."""
    pair: v.Name | None = None
    """Another service that runs just as often, such as its return."""


class Grouping(Entry):
    """One objective for each value of a tag."""

    by: v.Name
    """A tag, or class, service or period."""
    measure: Literal["count", "output"] = "count"
    periods: dict[v.Name, v.Span] = {}


class ObjectiveEntry(Regular):
    """One objective: the number, or the output, of some trains."""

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


class OptionEntry(Entry):
    """A change that could be made, at a cost."""

    id: v.Name
    cost: v.Cost
    """In any unit, the same for all options."""
    changes: Annotated[dict[v.Name, Any], BeforeValidator(v.as_map)] = Field(alias="set", min_length=1)
    """Key paths, as `--set` takes them, with their new values."""
    needs: v.NameList = []
    """Options that must be built with it."""
    excludes: v.NameList = []
    """Options that cannot be built with it."""


class RailwayScenario(Header):
    """A scenario for pareto-rail. Durations are minutes."""

    horizon: v.Span | None = None
    """First departure and last arrival. Hours may pass 24."""
    cycle: v.PositiveMinutes | None = None
    """In place of a horizon: the timetable repeats with this period, and objectives count one cycle."""
    step: v.PositiveMinutes = 1
    """The time grid."""
    headway: v.PositiveMinutes | None = None
    """Least time between following trains, on entering and on leaving a section."""
    headways: list[HeadwayEntry] = Field([], max_length=MAX_HEADWAY_RULES)
    """Headways that depend on the two trains' classes, and on whether they halt."""
    buffer: v.MinutesOrLevels = 0
    """Added to every headway, clearance and track gap of an added train. A list makes it an objective."""
    clearance: v.Minutes = 0
    """Least time from one train leaving a single track to an opposing one entering."""
    crossing_wait: v.Minutes = 0
    """How long any added train may stand at a station with a loop, at either end of a single track."""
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
    """Existing trains. The columns are train, service, station, arrival, departure, class and line."""
    base_shift: v.Minutes = 0
    """How far each existing train may move, earlier or later."""
    lateness_charge: v.Cost = 0
    """For `solve`: the value that a train loses for each minute of late departure or of waiting."""
    fleet: Fleet | None = None
    """The trainsets: one type, or a list of types."""
    delays: DelaysEntry | None = None
    """Adds the indicators mean_delay, knock_on_delay and punctuality."""
    line_type: Literal["suburban", "high-speed", "mixed"] = "mixed"
    """Chooses the UIC's recommended limit, against which occupancy is judged."""
    options: list[OptionEntry] = Field([], max_length=MAX_OPTIONS)
    """What could be built. Their cost is then an objective."""
    budget: v.Cost | None = None
    """The most that the options of one plan may cost together."""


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
