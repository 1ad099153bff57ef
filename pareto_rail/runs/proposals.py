"""Candidate options, drawn from what limits one point. Whether they pay is for a sweep to say."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import ceil
from typing import Any

from pareto_rail.errors import InputError, Mistake
from pareto_rail.models import Scenario, load_scenario
from pareto_rail.models.protocol import Model, Rows
from pareto_rail.railway.analysis.occupancy import Occupancy
from pareto_rail.railway.network import Railway, Service
from pareto_rail.railway.resource_use import resource_use
from pareto_rail.railway.separation import Separation
from pareto_rail.railway.timetable import Link
from pareto_rail.runs.margins import one_more
from pareto_rail.runs.presentation import analysed, words_for
from pareto_rail.runs.run import Run
from pareto_rail.scenario import values
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.overrides import label
from pareto_rail.scenario.railway.schema import RAILWAY_MODELS
from pareto_rail.wording import proposals as said
from pareto_rail.wording.words import LANGUAGES

_OF_EACH_KIND = 4
"""Loops, doublings or capacities. With the signals, that is about as many options as a sweep can prove."""
_NEARLY_FULLEST = 0.8
"""A place counts as a limit if it is at least this share as full as the fullest."""
_BUSY = 0.5
"""The share of its time from which one more track or trainset is worth trying."""
_SHORTER_HEADWAY, _MORE_CAPACITY = 2 / 3, 1.25
"""About what one more signal in each block, or a modest upgrade, would give. The user may change them."""


@dataclass(frozen=True)
class ProposedOption:
    """An option without a cost."""

    id: str
    changes: dict[str, Any]
    name: said.Phrase
    reason: said.Phrase
    needs: list[str] = field(default_factory=list)
    label: dict[str, str] = field(default_factory=dict)
    """Its name in each language."""

    @property
    def entry(self) -> dict[str, Any]:
        """As in a scenario."""
        return {
            "id": self.id,
            "cost": None,
            **({"needs": self.needs} if self.needs else {}),
            "set": self.changes,
        }


def propose(run: Run, point: int) -> list[ProposedOption]:
    """For the point's own railway. Those that the scenario lists already, or would refuse, are left out."""
    if (name := run.scenario._document.model) not in RAILWAY_MODELS:
        problem = f"The {name} model has no options."
        raise InputError(Mistake(problem, "They need `model: timetable` or `model: flow`.", str(run.folder)))
    source, changes, variants = run.folder / "scenario.yaml", run._changes_of(point), run.scenario._variants
    own, rows = load_scenario(source, changes), run._rows(point)
    listed = variants.options if variants else ()
    built = variants.built(run._variant_of(point)) if variants else []
    offered = {path for option in listed if option not in built for path in option.changes}
    languages, taken, found = [words_for(run, each) for each in LANGUAGES], {o.id for o in listed}, []
    for proposal in _of_timetable(own, rows) if analysed(own._model) else _of_flow(own, rows):
        if next(iter(proposal.changes)) in offered or not _is_valid(run, changes, proposal):
            continue
        name = re.sub(r"\s+", "-", proposal.id)
        while name in taken:
            name += "+"
        taken.add(name)
        needs = [option.id for option in built if option.changes.keys() & proposal.changes.keys()]
        labels = {t.language: proposal.name(t) for t in languages}
        found.append(replace(proposal, id=name, needs=needs, label=labels))
    return found


def with_proposals(document: Document, proposals: Sequence[ProposedOption]) -> Document:
    """The scenario with these options added. It is not valid until they have their costs."""
    options = [*(document.data.get("options") or ()), *(each.entry for each in proposals)]
    labels = (document.data.get("labels") or {}) | {each.id: each.label for each in proposals}
    tables = {key: table for key, table in document._tables.items() if key != "options"}
    return replace(document, data=document.data | {"options": options, "labels": labels}, _tables=tables)


def _is_valid(run: Run, built: dict[str, object], proposal: ProposedOption) -> bool:
    try:
        load_scenario(run.folder / "scenario.yaml", built | proposal.changes)
    except InputError:
        return False
    return True


def _of_flow(scenario: Scenario, rows: Rows) -> Iterator[ProposedOption]:
    railway, data, loads = scenario._model.railway, scenario._document.data, scenario._model.loads(rows)
    full = [load for load in loads if load.utilisation >= _NEARLY_FULLEST * loads[0].utilisation > 0]
    for load in full[:_OF_EACH_KIND]:
        if isinstance(load.place, Link):
            table, item = "sections", _section_entries(data)[load.place]
        else:
            table, item = (
                "stations",
                next(s for s in data["stations"] if values.name(s["id"]) == load.place[0]),
            )
        more = ceil(values.number(item["capacity"]) * _MORE_CAPACITY)
        changes = {f"{table}.{label(item)}.capacity": more}
        yield ProposedOption(f"capacity-{label(item)}", changes, *said.capacity(railway, load))


def _of_timetable(scenario: Scenario, rows: Rows) -> Iterator[ProposedOption]:
    model: Model = scenario._model
    timed, railway, data = analysed(model), model.railway, scenario._document.data
    assert timed is not None
    found = timed.occupancies(rows)
    full = [each for each in found if each.share >= _NEARLY_FULLEST * found[0].share]
    yield from _first_distinct([list(_loops(railway, each)) for each in full])
    yield from _first_distinct([list(_doublings(railway, data, each)) for each in full])
    if full and (changes := _closer_signals(data, railway.step)):
        yield ProposedOption("signals", changes, *said.signals(railway, full[0]))
    for use in resource_use(railway, timed.trains(rows)[1]):
        for more in one_more(scenario, use) if use.utilisation >= _BUSY else ():
            yield ProposedOption(f"{use.kind}-{use.name}", more, *said.resource(railway, use))


def _first_distinct(lists: Sequence[list[ProposedOption]]) -> list[ProposedOption]:
    """The best of each line section before the second best of any."""
    ranked = sorted(
        ((rank, each) for own in lists for rank, each in enumerate(own)), key=lambda pair: pair[0]
    )
    distinct: dict[str, ProposedOption] = {}
    for _, proposal in ranked:
        distinct.setdefault(proposal.id, proposal)
    return list(distinct.values())[:_OF_EACH_KIND]


def _running(railway: Railway, link: Link) -> dict[str, int]:
    """By service."""
    return {s.id: s.timings[s.links.index(link)].run for s in railway.services.values() if link in s.links}


def _loops(railway: Railway, occupancy: Occupancy) -> Iterator[ProposedOption]:
    """Inside a line section, from its middle outwards, as a loop there splits it most evenly."""
    times = [max(_running(railway, link).values(), default=0) for link in occupancy.links]
    places = sorted(range(1, len(times)), key=lambda place: abs(sum(times[:place]) - sum(times[place:])))
    separation = Separation(railway)
    for place in places:
        station, links = occupancy.stations[place], occupancy.links[place - 1 : place + 1]
        if crossing := all(railway.sections[link].single_track for link in links):
            wait = max(times[place - 1 : place + 1]) + 2 * separation.clearance
        else:
            wait = 2 * max(map(separation.greatest_headway, links)) + 2 * 60
        passing = [service for service in railway.services.values() if station in service.route[1:-1]]
        waiting = passing if crossing else _overtaken(railway, passing, occupancy)
        waits = (service.dwells[station].longest for service in waiting if station in service.dwells)
        if railway.stations[station].loop and max(waits, default=0) >= wait / 2:
            continue
        changes: dict[str, Any] = {} if railway.stations[station].loop else {f"stations.{station}.loop": True}
        for service in waiting:
            changes |= _leave_to_wait(service, station, wait, railway.step)
        if waiting and changes:
            yield ProposedOption(
                f"loop-{station}", changes, *said.loop(railway, occupancy, station, crossing)
            )


def _overtaken(railway: Railway, services: Sequence[Service], occupancy: Occupancy) -> list[Service]:
    """Those that take longer over the line section than another train does, in either direction."""

    def seconds(service: Service) -> int:
        own = zip(service.links, service.timings, strict=True)
        inside = [(link, timing) for link, timing in own if {*link.ends} <= {*occupancy.stations}]
        stops = {name: dwell.shortest for name, dwell in service.dwells.items() if not dwell.optional}
        halting = sum(
            stops[link.origin] + timing.start + timing.stop
            for link, timing in inside[1:]
            if link.origin in stops
        )
        return sum(timing.run for _, timing in inside) + halting

    def rivals(service: Service) -> list[int]:
        return [seconds(other) for other in services if set(other.links) & set(service.links)]

    # An existing train of any speed may be the one that overtakes.
    return [service for service in services if railway.base or min(rivals(service)) < seconds(service)]


def _leave_to_wait(service: Service, station: str, wait: int, step: int) -> dict[str, list[float]]:
    """Nothing if it may wait so long already."""
    dwell = service.dwells.get(station)
    if dwell and dwell.longest >= wait:
        return {}
    kind = "stops" if dwell and not dwell.optional else "may_wait"
    shortest = dwell.shortest if dwell else max(step, 60)
    return {
        f"services.{service.id}.{kind}.{station}": [_minutes(shortest), _minutes(ceil(wait / step) * step)]
    }


def _doublings(railway: Railway, data: dict[str, Any], occupancy: Occupancy) -> Iterator[ProposedOption]:
    """The single track that trains take longest over comes first."""
    entries, single = _section_entries(data), [k for k in occupancy.links if railway.sections[k].single_track]
    for link in sorted(single, key=lambda link: -max(_running(railway, link).values(), default=0)):
        down = link if railway.direction(link) == "down" or link.reverse not in entries else link.reverse
        marked = (entries[each] for each in (down, down.reverse) if "single_track" in entries.get(each, ()))
        changes = {f"sections.{label(entry)}.single_track": False for entry in marked}
        yield ProposedOption(
            f"double-{label(entries[down])}", changes, *said.doubling(railway, occupancy, down)
        )


def _closer_signals(data: dict[str, Any], step: int) -> dict[str, float]:
    """Every headway that the scenario states, shortened."""
    stated = {}
    for prefix, holder in [("", data), *((f"sections.{label(each)}.", each) for each in data["sections"])]:
        stated[f"{prefix}headway"] = holder.get("headway")
        stated |= {
            f"{prefix}headways.{n}.minutes": r["minutes"] for n, r in enumerate(holder.get("headways") or ())
        }
    steps = {path: ceil(values.minutes(given) * 60 / step) for path, given in stated.items() if given}
    return {path: _minutes(max(round(n * _SHORTER_HEADWAY), 1) * step) for path, n in steps.items() if n > 1}


def _section_entries(data: dict[str, Any]) -> dict[Link, dict[str, Any]]:
    def link(entry: dict[str, Any]) -> Link:
        return Link(
            *(values.name(entry[key]) if entry.get(key) is not None else "" for key in ("from", "to", "line"))
        )

    return {link(entry): entry for entry in data["sections"]}


def _minutes(seconds: int) -> float:
    return seconds // 60 if seconds % 60 == 0 else round(seconds / 60, 4)
