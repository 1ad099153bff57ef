"""Places on a railway, by the names of their stations."""

from collections.abc import Sequence

from pareto_rail.railway.analysis.occupancy import Occupancy
from pareto_rail.railway.network import Railway


def place_label(railway: Railway, place: Sequence[str]) -> str:
    """A station's name, or a section's with its line."""
    name, line = " → ".join(railway.stations[station].name for station in place[:2]), "".join(place[2:])
    return f"{name} ({line})" if line else name


def line_section_label(railway: Railway, occupancy: Occupancy) -> str:
    """By its ends. On single track the trains of both directions share it."""
    origin, *_, destination = (railway.stations[station].name for station in occupancy.stations)
    name = f"{origin} {'↔' if occupancy.both_ways else '→'} {destination}"
    return f"{name} ({', '.join(occupancy.lines)})" if occupancy.lines else name
