"""The keys for platform tracks, throats, the fleet and regular service."""

# ruff: noqa: RUF012 (pydantic copies mutable defaults)

from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Field, Tag

from pareto_rail.errors import did_you_mean
from pareto_rail.scenario import values as v
from pareto_rail.scenario.entry import Entry

MAX_TRACKS = 100
_WAYS = ("down", "up", "shared")


def _tracks(value: Any) -> int | dict[str, int] | list[str]:
    tracks: int | dict[str, int] | list[str]
    if isinstance(value, dict):
        for way in value.keys() - set(_WAYS):
            v.refuse(f"'{way}' is not a direction.", did_you_mean(way, _WAYS))
        tracks = {way: v.whole(value[way]) for way in _WAYS if way in value}
        count = sum(tracks.values())
    elif isinstance(value, list):
        tracks = [v.name(track) for track in value]
        if (count := len(set(tracks))) < len(tracks):
            v.refuse("A track is listed twice.", "Give each its own name.")
    else:
        tracks = count = v.whole(value)
    if count > MAX_TRACKS:
        v.refuse(
            f"{count:,} tracks are more than the limit of {MAX_TRACKS}.", "Leave `tracks` out for no limit."
        )
    return tracks


Tracks = Annotated[Any, v.checked(_tracks, {"type": ["integer", "object", "array"]})]


class RouteEntry(Entry):
    """A way through the throat: `from` a neighbouring station to a track, or from a track `to` one."""

    id: v.Name | None = None
    origin: v.Name | None = Field(None, alias="from")
    destination: v.Name | None = Field(None, alias="to")
    track: v.Name
    circuits: v.NameList = Field(max_length=MAX_TRACKS)
    """The track circuits that it locks, in the order passed."""
    run: v.PositiveMinutes = 1
    """Minutes that a train takes through them."""
    setup: v.Minutes = 0
    """Minutes that they are locked before the train enters."""
    release: v.Minutes = 0
    """Minutes that they stay locked after it has cleared."""


class StationTracks(Entry):
    """The keys of a station that say where its trains can stand."""

    loop: v.Flag = True
    """If false, a train stands on the running line, and nothing overtakes or crosses here."""
    tracks: Tracks = None
    """Platform tracks: a number, {down: n, up: n, shared: n}, or a list of names."""
    track_gap: v.Minutes = 0
    """Minutes that a track stays held after its train has left."""
    through_track: v.Flag = True
    """If false, a passing train needs one of the tracks too."""
    platforms: Annotated[v.Names | None, BeforeValidator(v.as_list)] = None
    """The named tracks at which a train may make one of its stops. By default, all."""
    turnaround: v.Minutes | None = None
    """Replaces the fleet's turnaround here."""
    routes: list[RouteEntry] = Field([], max_length=20 * MAX_TRACKS)
    sectional_release: v.Flag = False
    """Each circuit is released once the train has cleared it, and not with the whole route."""
    closed: dict[v.Name, v.Spans] = {}
    """Track or circuit: [[from, to], ...]."""


class FleetEntry(Entry):
    """Trainsets of one type."""

    id: v.Name = "unit"
    size: v.Count | None = None
    """How many there are; by default the depots' stock."""
    turnaround: v.Minutes = 0
    """Least minutes from a unit's arrival to its next departure."""
    depots: Annotated[dict[v.Name, v.Count], BeforeValidator(v.as_map)] = {}
    """Station: the units that may start there. Without depots they start anywhere."""
    returns: v.Flag = Field(False, alias="return")
    """Each depot must end with the units that it began with."""
    minimise: v.Flag = False
    """The units used are an objective, `fleet`."""


Fleet = Annotated[
    Annotated[FleetEntry, Tag("[map]")] | Annotated[list[FleetEntry], Tag("[list]")],
    Discriminator(lambda given: "[list]" if isinstance(given, list) else "[map]"),
]


class Regular(Entry):
    """The keys that ask for regular service."""

    every: v.PositiveMinutes | None = None
    """Most minutes from one departure to the next."""
    per_hour: v.Count = 0
    """Fewest departures in each clock hour."""
