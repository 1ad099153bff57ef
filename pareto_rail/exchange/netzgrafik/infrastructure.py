"""The tracks and the headways of a Netzgrafik: what it states, and what its trains show."""

from collections import defaultdict
from dataclasses import replace
from statistics import median
from typing import Any

from pareto_rail.exchange.draft import minutes
from pareto_rail.exchange.netzgrafik.reading import DrawnTimetable
from pareto_rail.exchange.stretches import listed
from pareto_rail.railway.timetable import Passage, StationPair
from pareto_rail.scenario.railway.resource_schema import MAX_TRACKS

_SECOND = "second"


def add_second_lines(drawn: DrawnTimetable) -> None:
    """Where trains overtake between two nodes, those of unusual speed get a line of their own.

    Trains that only run too close prove nothing: the editor does not keep a planner from drawing them so.
    """
    source = drawn.source
    passages: dict[StationPair, list[Passage]] = defaultdict(list)
    for passage in (passage for trip in source.trips for passage in trip.passages()):
        passages[passage.link.ends].append(passage)

    def overtakes(fast: Passage, slow: Passage) -> bool:
        return (
            0 < (fast.entry - slow.entry) % drawn.cycle < (slow.exit - slow.entry) - (fast.exit - fast.entry)
        )

    moved: set[Passage] = set()
    for ends, own in passages.items():
        usual, kept = median(each.exit - each.entry for each in own), list[Passage]()
        for passage in sorted(own, key=lambda each: abs(each.exit - each.entry - usual)):
            if any(overtakes(passage, other) or overtakes(other, passage) for other in kept):
                moved.add(passage)
                source.parallel_lines[ends] = (_SECOND,)
                source.evidence[ends] = "trains overtake between the nodes"
            else:
                kept.append(passage)
    if not moved:
        source.assumptions.append("Every section is double track, as the file has no numbers of tracks.")
        return
    source.trips = [
        replace(trip, lines=tuple(_SECOND * (passage in moved) for passage in trip.passages()))
        for trip in source.trips
    ]
    names = list(dict.fromkeys(source.name_of(*sorted(ends)) for ends in source.parallel_lines))
    source.assumptions.append(
        f"There is a second line where trains overtake between nodes: {listed(names)}."
        " Every other section is double track."
    )


def headways(drawn: DrawnTimetable, used: set[str], step: int) -> tuple[int, list[dict[str, Any]]]:
    """As in the editor, a category's headway is the time that stays free behind its trains.

    The rules name the `used` classes: an existing train has its category, and an added one its line.
    """
    classes: dict[int, dict[str, None]] = defaultdict(dict)
    for trip in drawn.source.trips:
        headway = max(drawn.categories[trip.train_class].section_headway, step)
        classes[headway] |= dict.fromkeys(name for name in (trip.train_class, trip.service) if name in used)
    usual = min(classes)
    rules = [
        {"leader": list(own), "minutes": minutes(time)}
        for time, own in classes.items()
        if own and time > usual
    ]
    return usual, rules


def place_tracks(drawn: DrawnTimetable) -> None:
    """Give each node its platforms, unless its own trains need more: the editor's default is often left."""
    source, cycle = drawn.source, drawn.cycle
    gap = min(drawn.categories[trip.train_class].node_headway_stop for trip in source.trips)
    holds = defaultdict(list)
    for trip in source.trips:
        for (station, arrival, departure), halts in zip(trip.calls, trip.halts, strict=True):
            if halts:
                holds[station].append((arrival or 0, (departure or 0) - (arrival or 0) + gap))
    refuted = []
    for station, own in holds.items():
        most = max(
            sum(-(((time - start) % cycle - length) // cycle) for start, length in own) for time, _ in own
        )
        if max(most, 1) <= drawn.nodes[station].platforms <= MAX_TRACKS:
            source.tracks[station] = drawn.nodes[station].platforms
            source.stations[station] = replace(source.stations[station], track_gap=gap)
        elif 0 < drawn.nodes[station].platforms < most:
            refuted.append(f"{station} {most}")
    source.tally("Nodes whose trains need more platforms than the file gives, left without a limit", refuted)
    if source.tracks:
        source.assumptions.append(
            f"A platform stays held {minutes(gap):g} minutes after its train."
            " Trains that turn do not stay on it."
        )
