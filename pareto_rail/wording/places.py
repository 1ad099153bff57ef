"""Places on a railway, by the names of their stations."""

from collections.abc import Sequence

from pareto_rail.railway.analysis.occupancy import Occupancy
from pareto_rail.railway.network import Railway
from pareto_rail.railway.timetable import place_name
from pareto_rail.wording.words import Words


def place_label(t: Words, railway: Railway, place: Sequence[str]) -> str:
    """A station's name, or a section's with its line."""
    name = " → ".join(t.label(railway.stations[station].name) for station in place[:2])
    line = "".join(place[2:])
    return t("{name} ({unit})", name=name, unit=t.label(line)) if line else name


def line_section_label(t: Words, railway: Railway, occupancy: Occupancy) -> str:
    """By its ends. On single track the trains of both directions share it."""
    origin, *_, destination = (t.label(railway.stations[station].name) for station in occupancy.stations)
    name = f"{origin} {'↔' if occupancy.both_ways else '→'} {destination}"
    lines = t(", ").join(map(t.label, occupancy.lines))
    return t("{name} ({unit})", name=name, unit=lines) if lines else name


def route_labels(railway: Railway) -> dict[str, dict[str, str]]:
    """Display names for services whose ids hold the ids of their ends, like `Limited sj-sf`."""
    labels = {}
    for service in railway.services.values():
        ends = service.route[0], service.route[-1]
        kind, found, rest = service.id.partition(" " + "-".join(ends))
        if found and rest[:1] in ("", " "):
            labels[service.id] = {"en": f"{kind} {place_label(Words(), railway, ends)}{rest}"}
    return labels


def saved_places(t: Words, railway: Railway) -> dict[str, str]:
    """Each section and station as a run's files name it, like `A > B`, with its label."""
    places = [*railway.sections, *((station,) for station in railway.stations)]
    return {place_name(place): place_label(t, railway, place) for place in places}
