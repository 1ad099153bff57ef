"""From a Netzgrafik to a cycle that asks how many more trains of its lines fit."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from pareto_rail.errors import InputError, Mistake, did_you_mean
from pareto_rail.exchange import tuning
from pareto_rail.exchange.candidates import Offer, Offers, propose
from pareto_rail.exchange.draft import minutes, write_base, write_scenario
from pareto_rail.exchange.imported import Imported
from pareto_rail.exchange.narrowing import Choices, both_ways, narrow
from pareto_rail.exchange.netzgrafik.infrastructure import add_second_lines, headways, place_tracks
from pareto_rail.exchange.netzgrafik.reading import DrawnTimetable, read_netzgrafik
from pareto_rail.exchange.posts import place_posts
from pareto_rail.exchange.running import RunningTimes
from pareto_rail.exchange.single_track import mark_all_single
from pareto_rail.exchange.source import Source, Trip, unused
from pareto_rail.railway.fit import fit_of
from pareto_rail.railway.network import Dwell, Service
from pareto_rail.scenario.document import read_document
from pareto_rail.scenario.files import new_files
from pareto_rail.scenario.railway.objectives import RESERVED
from pareto_rail.scenario.railway.reading import read_railway
from pareto_rail.wording.fit import fit_statement
from pareto_rail.wording.words import Words

_STEPS = (60, 30, 15, 6)
"""The editor shows whole minutes, or tenths."""


def import_netzgrafik(
    path: Path, out: Path, choices: Choices | None = None, lines: Sequence[str] = ()
) -> Imported:
    """`lines` are those of which trains may be added. By default the import chooses."""
    choices = choices or Choices()
    drawn = read_netzgrafik(path, choices.cycle)
    source, cycle = drawn.source, drawn.cycle
    narrow(source, choices)
    place_posts(source)
    source.trips = _in_first_cycle(source.trips, cycle)
    if choices.single_track:
        mark_all_single(source)
    else:
        add_second_lines(drawn)
    times = RunningTimes(source)
    # The file states each line's own times, which include its starts and stops.
    times.step, times.supplement = _step(drawn), 0
    offers = _offers(drawn, times, lines)
    base = [] if choices.empty else source.trips
    classes = {trip.train_class for trip in base} | {s.train_class for s in offers.services.values()}
    headway, rules = headways(drawn, classes, times.step)
    place_tracks(drawn)
    source.notes += map(str, source.warnings)
    source.assumptions += [
        *offers.assumptions,
        "Trains share track only between the same two nodes. Every node has a loop.",
        "An added train keeps its line's stops and running times, and stands at least the node's usual time.",
    ]
    _note_same_paths(drawn)
    if choices.empty:
        source.notes.append("The existing trains are left out. They only show the railway and its services.")
    settings = [
        ("name", source.name, ""),
        ("model", "timetable", ""),
        ("cycle", minutes(cycle), "the timetable repeats"),
        ("step", minutes(times.step), ""),
        ("headway", minutes(headway), "the file's section headway"),
        *[("headways", rules, "behind the categories that have their own")] * bool(rules),
        ("buffer", minutes(tuning.BUFFER), "what added trains keep beyond the rules, for small delays"),
        ("clearance", minutes(tuning.CLEARANCE), "on single track; assumed"),
        ("crossing_wait", minutes(tuning.LONGEST_DWELL), "how long a train may wait for a single track"),
        ("objectives", {"by": "kind"}, "trains added in both directions, by the tag `kind` of the services"),
        *[("base", "base.csv", "the existing trains, which stay")] * bool(base),
        ("sweep", {"time_limit": tuning.TIME_LIMIT}, "seconds; raise it for a fuller front"),
    ]
    with new_files(out) as draft:
        write_scenario(draft, source, settings, offers.chosen, offers.spares, times)
        if base:
            write_base(draft / "base.csv", base)
        railway = read_railway(read_document(draft), timed=True)
    counts = len(base), len(railway.stations), len(railway.sections)
    fit = fit_statement(Words(), fit_of(railway))
    return Imported(out / "scenario.yaml", *counts, source.notes, source.assumptions, fit)


def _in_first_cycle(trips: list[Trip], cycle: int) -> list[Trip]:
    """Trains that were cut to a stretch may start in a later cycle, and in several parts."""
    named: dict[str, Trip] = {}
    for trip in trips:
        name = unused(trip.id, named)
        named[name] = replace(trip.later(trip.start % cycle - trip.start), id=name)
    return list(named.values())


def _step(drawn: DrawnTimetable) -> int:
    seconds = (time for trip in drawn.source.trips for call in trip.calls for time in call[1:])
    common = math.gcd(drawn.cycle, *filter(None, seconds))
    return next((step for step in _STEPS if common % step == 0), math.gcd(drawn.cycle, 30))


def _offers(drawn: DrawnTimetable, times: RunningTimes, asked: Sequence[str]) -> Offers:
    source = drawn.source
    lines: dict[str, list[Trip]] = defaultdict(list)
    for trip in source.trips:
        lines[trip.service].append(trip)
    chosen = list(dict.fromkeys(_named(name, lines) for name in asked)) or _rivals(source, lines)
    if not asked and len(lines) > len(chosen):
        source.notes.append(
            f"Trains of these lines may be added: {', '.join(chosen)}. Name others with --line."
        )
    frequencies = _frequencies(drawn, times.step)
    offers: list[Offer] = []
    assumptions = []
    for name in chosen:
        own = propose(source, lines[name], times, math.inf)
        category = lines[name][0].train_class
        kind = unused(name, RESERVED)
        services = (_with_usual_dwells(service, category, drawn) for service in own.chosen[0])
        tags = {"kind": kind, "category": category}
        offers.append(tuple(replace(s, frequencies=frequencies, tags=tags) for s in services))
        assumptions += own.assumptions
    return Offers(offers, [], assumptions)


def _frequencies(drawn: DrawnTimetable, step: int) -> tuple[int, ...]:
    """The file's own, and all higher ones that the headway allows, so that they never cap the capacity."""
    closest = min(category.section_headway for category in drawn.categories.values()) + tuning.BUFFER
    intervals = [*drawn.intervals, *range(closest + -closest % step, drawn.intervals[0], step)]
    return tuple(
        sorted({1, *(drawn.cycle // i for i in intervals if drawn.cycle % i == 0 and i % step == 0)})
    )


def _named(name: str, lines: dict[str, list[Trip]]) -> str:
    """`IC1` is `IC 1`. Namesakes differ in the ends that follow in brackets."""
    keys = {line: "".join(line.casefold().replace("–", "-").split()) for line in lines}
    wanted = "".join(name.casefold().replace("–", "-").split())
    found = [line for line, key in keys.items() if wanted in (key, key.partition("(")[0])]
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(
            Mistake(f"'{name}' fits several lines.", f"Choose from: {', '.join(found)}.", "--line")
        )
    raise InputError(Mistake(f"There is no line '{name}'.", did_you_mean(name, lines), "--line"))


def _rivals(source: Source, lines: dict[str, list[Trip]]) -> list[str]:
    """Of the lines on the section with the most categories, the longest of each category."""
    links = {name: both_ways(trips[0].route) for name, trips in lines.items()}
    traffic = Counter(link for trip in source.trips for link in pairwise(trip.route))

    def variety(link: tuple[str, str]) -> tuple[int, int]:
        return len({lines[name][0].train_class for name in lines if link in links[name]}), traffic[link]

    shared = max(traffic, key=variety)
    sharing = sorted((name for name in lines if shared in links[name]), key=lambda name: -len(links[name]))
    firsts: dict[str, str] = {}
    for name in sharing:
        firsts.setdefault(lines[name][0].train_class, name)
    return (list(firsts.values()) if len(firsts) > 1 else sharing)[: tuning.MAX_KINDS]


def _with_usual_dwells(service: Service, category: str, drawn: DrawnTimetable) -> Service:
    """A stop may be as short as the node's time for the category, or as the line's own if that is shorter."""
    dwells = dict(service.dwells)
    for station, dwell in dwells.items():
        usual = drawn.nodes[station].dwells.get(drawn.categories[category].dwell_key)
        if usual and not usual.no_halt and not dwell.optional:
            dwells[station] = Dwell(min(usual.dwell, dwell.shortest), max(usual.dwell, dwell.longest))
    return replace(service, dwells=dwells)


def _note_same_paths(drawn: DrawnTimetable) -> None:
    """The editor lets two lines take the same path, as portions do, or lines that run in turn."""
    first: dict[object, str] = {}
    pairs: dict[str, None] = {}
    for trip in drawn.source.trips:
        for link, entry, exit in trip.passages():
            other = first.setdefault((link, entry % drawn.cycle, exit - entry), trip.service)
            if other != trip.service:
                pairs[" and ".join(sorted((other, trip.service)))] = None
    drawn.source.tally(
        "Pairs of lines that conflict by having the same times, as if coupled or run in turn", pairs
    )
