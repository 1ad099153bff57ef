"""What limits a railway besides its sections: platform tracks, station throats and trainsets."""

from collections.abc import Mapping
from dataclasses import dataclass, field

Spans = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class TrackGroup:
    """Platform tracks that can stand in for one another."""

    tracks: tuple[str, ...]
    direction: str = ""
    """`down` or `up` if it takes only trains that arrive, or start, that way."""
    closed: Spans = ()
    platform: bool = True
    """Without one, a train may wait, pass, start or end here, but not make one of its stops."""

    @property
    def any_track(self) -> str:
        """In a cycle, the `track` of a train that takes now one of these tracks and now another."""
        return "/".join(self.tracks)


@dataclass(frozen=True)
class Route:
    """A way through the throat between a platform track and the section to or from a neighbour."""

    id: str
    track: str
    neighbour: str
    inward: bool
    circuits: tuple[str, ...]
    """In the order that the train passes them."""
    run: int = 0
    """From the first circuit to past the last."""
    setup: int = 0
    release: int = 0


@dataclass(frozen=True)
class Platforms:
    """The tracks of a station, and its throats."""

    groups: tuple[TrackGroup, ...]
    gap: int = 0
    """How long a track stays held after its train has left, with the buffer."""
    routes: tuple[Route, ...] = ()
    """If there are any, every train needs a track and its routes, also one that passes."""
    sectional: bool = False
    """Each circuit is released once the train has cleared it, and not with the whole route."""
    closed: Mapping[str, Spans] = field(default_factory=dict)
    """By circuit."""
    through_track: bool = True
    """Without one, a passing train holds a track too, for `gap` and at least one step (rule 9)."""


@dataclass(frozen=True)
class UnitType:
    """Trainsets that can stand in for one another."""

    id: str
    size: int
    turnaround: int = 0
    depots: Mapping[str, int] = field(default_factory=dict)
    """Each station's stock. With none, units may start anywhere."""
    returns: bool = False
    """Each depot must end with the units that it began with."""
    minimise: bool = False
    """Its units count towards the objective `fleet`."""
