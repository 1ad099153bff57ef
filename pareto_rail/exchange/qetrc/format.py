"""The parts of a qETRC file that are read. Its keys are pinyin."""

# ruff: noqa: RUF012 (pydantic copies mutable defaults)

from typing import Annotated

from pydantic import BeforeValidator, Field

from pareto_rail.exchange.json_files import JsonPart
from pareto_rail.exchange.source import clean
from pareto_rail.scenario import values
from pareto_rail.scenario.times import read_time

DOWN, UP = 1, 2
STOP_NOTE = "stop"
"""The note on a halt without dwell, which qETRC's equal times would make a pass."""

Text = Annotated[str, BeforeValidator(clean)]
Time = Annotated[int | None, BeforeValidator(lambda cell: read_time(str(cell).strip()))]
Seconds = Annotated[float, Field(ge=0, le=86400)]
TypeRule = tuple[Text, str, bool]
"""A train type, a pattern for its numbers, and whether it carries passengers."""


class LineStation(JsonPart):
    """A station of a line."""

    name: Text = Field(alias="zhanming", min_length=1)
    km: values.Number = Field(alias="licheng")
    up_km: values.Number | None = Field(None, alias="counter")
    direction: int = DOWN | UP
    single_behind: bool = Field(False, alias="prevSingle")
    id: Text = ""
    """Written by `export`, and ignored by qETRC."""


class Interval(JsonPart):
    """The way from one station to the next."""

    origin: Text = Field(alias="fazhan")
    destination: Text = Field(alias="daozhan")


class RulerNode(Interval):
    """The running time of one interval."""

    run: Seconds = Field(0, alias="interval")
    start: Seconds = 0
    stop: Seconds = 0


class Ruler(JsonPart):
    """The running times of one class of train."""

    name: Text = ""
    different: bool = True
    """False if the times of one direction hold for both."""
    nodes: list[RulerNode] = []


class Window(Interval):
    """The daily closure of one interval."""

    begin: Time = None
    end: Time = None


class Maintenance(JsonPart):
    """A set of daily closures."""

    different: bool = True
    nodes: list[Window] = []


class QetrcLine(JsonPart):
    """A line with its stations, running times and closures."""

    name: Text = ""
    stations: list[LineStation]
    rulers: list[Ruler] = []
    forbid: Maintenance = Maintenance()
    forbid2: Maintenance = Maintenance()


class TimetableRow(JsonPart):
    """A train's times at one station."""

    station: Text = Field(alias="zhanming")
    arrival: Time = Field(None, alias="ddsj")
    departure: Time = Field(None, alias="cfsj")
    note: Text = ""


class DiagramTrain(JsonPart):
    """A train with its timetable."""

    numbers: list[Text] = Field(alias="checi")
    type: Text = ""
    passenger: int = 1
    """0 for freight, 2 for passengers, and 1 to go by the type."""
    timetable: list[TimetableRow]
    day: int = Field(0, ge=-14, le=14)
    """Written by `export` for a train that starts before 00:00 or after 24:00."""

    @property
    def number(self) -> str:
        return next(filter(None, self.numbers), "train")


class DiagramSettings(JsonPart):
    """The file's `options`, or its `config`, where older versions keep them."""

    period_hours: int = Field(default=24, ge=1, le=24 * 14)
    max_passed_stations: int | None = Field(default=None, ge=0)
    type_regex: list[TypeRule] = []


class Diagram(JsonPart):
    """A whole file."""

    line: QetrcLine
    lines: list[QetrcLine] = []
    trains: list[DiagramTrain]
    options: DiagramSettings = DiagramSettings()
    config: DiagramSettings = DiagramSettings()

    @property
    def most_passed(self) -> int:
        """A train has left the line where its skipped stations and its rows off the line are more."""
        stated = (self.options.max_passed_stations, self.config.max_passed_stations)
        return next((most for most in stated if most is not None), 3)
