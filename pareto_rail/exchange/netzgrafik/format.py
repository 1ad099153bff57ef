"""The parts of a Netzgrafik that are read. Its times are minutes, and become seconds here."""

# ruff: noqa: RUF012 (pydantic copies mutable defaults)

from typing import Annotated, Literal

from pydantic import AliasChoices, BeforeValidator, ConfigDict, Field
from pydantic.alias_generators import to_camel

from pareto_rail.exchange.json_files import JsonPart
from pareto_rail.exchange.source import clean
from pareto_rail.scenario import values

HOUR = 3600
_MOST_MINUTES = 14 * 24 * 60

Text = Annotated[str, BeforeValidator(clean)]
Seconds = Annotated[int, BeforeValidator(lambda time: round(60 * values.number(time, 0, _MOST_MINUTES)))]
Moment = Annotated[
    int, BeforeValidator(lambda time: round(60 * values.number(time, -_MOST_MINUTES, _MOST_MINUTES)))
]


class NetzgrafikPart(JsonPart):
    """Its keys are the names below in camel case."""

    model_config = ConfigDict(alias_generator=to_camel)


class Port(NetzgrafikPart):
    """Where a section meets a node."""

    id: int
    trainrun_section_id: int


class Transition(NetzgrafikPart):
    """A line's way through a node."""

    port1_id: int = Field(alias="port1Id")
    port2_id: int = Field(alias="port2Id")
    is_non_stop_transit: bool = False


class StopTime(NetzgrafikPart):
    """The usual dwell of some categories at a node."""

    no_halt: bool = Field(False, alias="no_halt")
    dwell: Seconds = Field(0, alias="haltezeit")


class NetzgrafikNode(NetzgrafikPart):
    """A station or a junction."""

    id: int
    code: Text = Field("", alias="betriebspunktName")
    full_name: Text = ""
    ports: list[Port] = []
    transitions: list[Transition] = []
    platforms: int = Field(0, alias="perronkanten")
    dwells: dict[str, StopTime] = Field({}, alias="trainrunCategoryHaltezeiten")


class TimeLock(NetzgrafikPart):
    """The minute of the hour, and the same time counted on from the start of the line."""

    time: Moment
    consecutive_time: Moment | None = None


class TrainrunSection(NetzgrafikPart):
    """A line between two nodes, in both directions."""

    id: int
    trainrun_id: int
    source_node_id: int
    target_node_id: int
    source_departure: TimeLock
    target_arrival: TimeLock
    target_departure: TimeLock
    source_arrival: TimeLock
    travel_time: TimeLock
    backward_travel_time: TimeLock | None = None
    number_of_stops: int = 0


class Trainrun(NetzgrafikPart):
    """A line."""

    id: int
    name: Text = ""
    category_id: int
    frequency_id: int
    trainrun_time_category_id: int | None = None
    direction: Literal["round_trip", "one_way"] = "round_trip"


class TrainrunCategory(NetzgrafikPart):
    """A kind of train, with its headways."""

    id: int
    name: Text = ""
    short_name: Text = ""
    dwell_key: str = Field("", alias="fachCategory")
    section_headway: Seconds = 120
    node_headway_stop: Seconds = 120


class TrainrunFrequency(NetzgrafikPart):
    """An interval. A line with an offset runs in the odd hours, for example."""

    id: int
    frequency: Seconds = Field(gt=0)
    offset: Seconds = 0


class TimeCategory(NetzgrafikPart):
    """The days and hours in which a line runs."""

    id: int
    short_name: Text = ""
    weekday: list[int] = [*range(1, 8)]
    day_time_interval: list[object] = []


class Metadata(NetzgrafikPart):
    """What the lines refer to."""

    trainrun_categories: list[TrainrunCategory]
    trainrun_frequencies: list[TrainrunFrequency]
    trainrun_time_categories: list[TimeCategory] = []
    cycle: Seconds = Field(0, alias="paretoRailCycle")
    """Written by `export`, and ignored by the editor."""


class Netzgrafik(NetzgrafikPart):
    """A whole file."""

    nodes: list[NetzgrafikNode]
    sections: list[TrainrunSection] = Field(
        validation_alias=AliasChoices("trainrunSections", "trainrunsections")
    )
    trainruns: list[Trainrun]
    metadata: Metadata
