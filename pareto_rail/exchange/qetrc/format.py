"""The parts of a qETRC file that are read. Its keys are pinyin."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, Field, model_validator

from pareto_rail.exchange.source import clean
from pareto_rail.scenario import values
from pareto_rail.scenario.times import read_time

DOWN, UP = 1, 2
STOP_NOTE = "stop"
"""The note on a halt without dwell, which qETRC's equal times would make a pass."""

Text = Annotated[str, BeforeValidator(clean)]
Time = Annotated[int | None, BeforeValidator(lambda cell: read_time(str(cell).strip()))]
Seconds = Annotated[float, Field(ge=0, le=86400)]


class Part(BaseModel):
    """The base of every object in a qETRC file."""

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, given: Any) -> Any:
        return (
            {key: item for key, item in given.items() if item is not None}
            if isinstance(given, dict)
            else given
        )


class LineStation(Part):
    """A station of a line."""

    name: Text = Field(alias="zhanming", min_length=1)
    km: values.Number = Field(alias="licheng")
    up_km: values.Number | None = Field(None, alias="counter")
    direction: int = DOWN | UP
    single_behind: bool = Field(False, alias="prevSingle")
    id: Text = ""
    """Written by `export`, and ignored by qETRC."""


class Interval(Part):
    """The way from one station to the next."""

    origin: Text = Field(alias="fazhan")
    destination: Text = Field(alias="daozhan")


class RulerNode(Interval):
    """The running time of one interval."""

    run: Seconds = Field(0, alias="interval")
    start: Seconds = 0
    stop: Seconds = 0


class Ruler(Part):
    """The running times of one class of train."""

    name: Text = ""
    different: bool = True
    """False if the times of one direction hold for both."""
    nodes: list[RulerNode] = []


class Window(Interval):
    """The daily closure of one interval."""

    begin: Time = None
    end: Time = None


class Maintenance(Part):
    """A set of daily closures."""

    different: bool = True
    nodes: list[Window] = []


class QetrcLine(Part):
    """A line with its stations, running times and closures."""

    name: Text = ""
    stations: list[LineStation]
    rulers: list[Ruler] = []
    forbid: Maintenance = Maintenance()
    forbid2: Maintenance = Maintenance()


class TimetableRow(Part):
    """A train's times at one station."""

    station: Text = Field(alias="zhanming")
    arrival: Time = Field(None, alias="ddsj")
    departure: Time = Field(None, alias="cfsj")
    note: Text = ""


class DiagramTrain(Part):
    """A train with its timetable."""

    numbers: list[Text] = Field(alias="checi")
    type: Text = ""
    passenger: int = 1
    """0 for freight, 2 for passengers, and 1 to go by the type."""
    timetable: list[TimetableRow]
    day: int = Field(0, ge=-14, le=14)
    """Written by `export` for a train that starts before 00:00 or after 24:00."""


class Diagram(Part):
    """A whole file."""

    line: QetrcLine
    lines: list[QetrcLine] = []
    trains: list[DiagramTrain]
