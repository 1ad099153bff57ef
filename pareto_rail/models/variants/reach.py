"""Which options have a bearing on which aspect of the railway.

Whether an option helps is always read from railways. But there are too many variants to read them all. An
aspect depends only on the options whose keys reach it, so it is enough to read the combinations of those.
A key that is not listed here is taken to reach every aspect.
"""

import re
from collections import defaultdict
from collections.abc import Sequence

from pareto_rail.railway.looseness import Aspect
from pareto_rail.railway.network import Railway
from pareto_rail.scenario import values
from pareto_rail.scenario.document import Document
from pareto_rail.scenario.overrides import label
from pareto_rail.scenario.railway.options import Option

_ALL_SECTIONS, _EVERYTHING = Aspect("section"), Aspect("rest")
_OWN_KEYS = {
    "stations": {"loop", "tracks", "track_gap", "through_track", "platforms", "turnaround"},
    "sections": {"single_track", "headway", "headways", "closed", "run", "start", "stop"},
    "services": {"min", "max", "frequencies", "window"},
}
_CAPACITY_KEYS = {"capacity", "availability"}
_JOURNEY_KEYS = {"run", "start", "stop", "stops", "may_wait", "window"}
"""They also decide the span in which `every` and `per_hour` hold."""


class OptionReach:
    """For each aspect, the set of the options that reach it, as a bit mask."""

    def __init__(self, document: Document, railway: Railway, options: Sequence[Option]) -> None:
        self._data, self._railway = document.data, railway
        demands = repr([document.data.get(key) for key in ("services", "objectives", "options")])
        self._far_reaching = set[str]()
        if not railway.cycle and re.search("every|per_hour", demands):
            self._far_reaching |= _JOURNEY_KEYS
        if railway.base or any(path == "base" for option in options for path in option.changes):
            # It gives an existing train its times at the stations where it has none.
            self._far_reaching.add("run")
        self._masks: dict[Aspect, int] = defaultdict(int)
        for position, option in enumerate(options):
            for path in option.changes:
                for aspect in self._aspects(path) or [_EVERYTHING]:
                    self._masks[aspect] |= 1 << position

    def __call__(self, aspect: Aspect) -> int:
        reached_with = [aspect, _EVERYTHING, *([_ALL_SECTIONS] if aspect.kind == "section" else [])]
        mask = 0
        for each in reached_with:
            mask |= self._masks.get(each, 0)
        return mask

    @property
    def factors(self) -> list[int]:
        """The distinct masks that are not empty."""
        return sorted(set(map(self, self._masks)))

    def _aspects(self, path: str) -> list[Aspect]:
        """An id may hold dots, so a path may be read in several ways. All of them count."""
        table, _, rest = path.partition(".")
        if table in ("headway", "headways"):
            return [_ALL_SECTIONS]
        if table == "clearance":
            return [Aspect(table)]
        if table == "fleet" and self._railway.fleet and rest.rpartition(".")[2] in ("size", "turnaround"):
            return [Aspect(table)]
        found = []
        for item in self._data[table] if table in _OWN_KEYS else ():
            for name in {label(item), label({**item, "line": ""})}:
                if rest.startswith(f"{name}."):
                    key, _, inner = rest.removeprefix(f"{name}.").partition(".")
                    found += self._within(table, item, key, inner) or [_EVERYTHING]
        return found

    def _within(self, table: str, item: dict[str, object], key: str, inner: str) -> list[Aspect]:
        if key in self._far_reaching:
            return []
        if table == "services" and key in ("stops", "may_wait"):
            stations = (name for name in self._railway.stations if name.casefold() == inner.casefold())
            return [Aspect.of("station", name) for name in stations]
        if key not in _OWN_KEYS[table] | _CAPACITY_KEYS:
            return []
        names = [item["from"], item["to"]] if table == "sections" else [item["id"]]
        return [Aspect.of(table.removesuffix("s"), *map(values.name, names))]
