"""Change the order of all trains at once. The results fit on the line, and the draft tests the rest."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator

from pareto_rail.models.timetable.network import bits
from pareto_rail.models.timetable.network.paths import Path
from pareto_rail.models.timetable.spreading import tuning
from pareto_rail.models.timetable.spreading.draft import Draft, Occupation
from pareto_rail.models.timetable.spreading.evenness import Stream
from pareto_rail.models.timetable.spreading.setting import SpreadingContext
from pareto_rail.models.timetable.spreading.stretching import even_departures


def interleaved(draft: Draft) -> list[Path] | None:
    """The trains laid again without waiting, in as many short flights as fit. None if not even two do.

    Mixing speeds uses capacity. So the horizon is cut into rounds, each service gets its share of each, and
    within a round the trains keep the order that they had.
    """
    paths, wishes = draft.paths, even_departures(draft)
    end, most = max(wishes) + 1, max(Counter(path.service for path in paths).values())

    def in_rounds(rounds: int) -> list[Path] | None:
        order = sorted(
            zip(
                (int(wish * rounds / end) for wish in wishes),
                (p.departure for p in paths),
                paths,
                strict=True,
            )
        )
        return _laid(draft.setting, [path for *_, path in order])

    best, rounds = None, 2
    if finest := in_rounds(int(end)):
        return finest
    while rounds <= most and (laid := in_rounds(rounds)):
        best, rounds = laid, max(rounds + 1, rounds * 3 // 2)
    return best


def _laid(setting: SpreadingContext, order: list[Path]) -> list[Path] | None:
    """Each train in turn, as early as it fits."""
    shapes, laid = setting.shapes, []
    free = {shape: setting.allowed(shape) for shape in {shapes.of(setting.direct[p.service]) for p in order}}
    for path in order:
        shape = shapes.of(setting.direct[path.service])
        if not (departures := free[shape] & setting.segment(path)):
            return None
        departure = bits.earliest(departures)
        laid.append(Path(path.service, departure, shape.path.dwells))
        for other in free:
            free[other] &= ~(shape[other] << departure >> shapes.origin)
    return laid


def shared_out(draft: Draft) -> list[Path]:
    """Services that count alike and run at one speed take over slots until they run equally often."""
    setting, paths = draft.setting, draft.paths
    for service in setting.substitutes:
        for substitution in substitutions(setting, service, setting.streams.at_one_speed):
            paths = _substituted(setting, paths, substitution)
    return paths


def _substituted(setting: SpreadingContext, paths: list[Path], substitution: dict[str, str]) -> list[Path]:
    running, templates = Counter(path.service for path in paths), setting.network.templates

    def surplus(old: str, new: str) -> int:
        most = templates[new].service.maximum
        room = len(paths) if most is None else most - running[new]
        return min((running[old] - running[new]) // 2, running[old] - templates[old].service.minimum, room)

    wanted = min(surplus(*names) for names in substitution.items())
    while wanted > 0:
        line, changed, taken = Occupation(setting, paths), list(paths), Counter[str]()
        for number, path in enumerate(paths):
            if path.service in substitution and taken[path.service] < wanted:
                other = setting.in_slot(substitution[path.service], path)
                if line.replace([path], [other]):
                    changed[number] = other
                    taken[path.service] += 1
        if (fewest := min(taken[name] for name in substitution)) == max(taken[name] for name in substitution):
            return changed
        # Paired services must give up equally many.
        wanted = fewest
    return paths


def substitutions(
    setting: SpreadingContext, service: str, suits: Callable[[str, str], bool]
) -> Iterator[dict[str, str]]:
    """The ways to replace a train of the service, and with it one of each of its partners."""
    partners = setting.network.partners
    for other in setting.substitutes[service]:
        if len(partners[service]) == len(partners[other]) and other not in partners[service]:
            found = dict(zip((service, *partners[service]), (other, *partners[other]), strict=True))
            if all(new in setting.substitutes.get(old, ()) and suits(old, new) for old, new in found.items()):
                yield found


def dealt(draft: Draft) -> list[Path]:
    """The slots of each trunk dealt out again, in order of time, each to the service that is due first.

    A service gets a slot by an exchange with one of its later trains, so the timetable fits at every moment.
    """
    setting, paths = draft.setting, list(draft.paths)
    line, slots = Occupation(setting, paths), defaultdict[Stream, list[int]](list)
    for number, path in enumerate(paths):
        slots[setting.streams.trunk[path.service]].append(number)
    for trunk, numbers in slots.items():
        numbers.sort(key=lambda number: paths[number].departure + trunk.offsets[paths[number].service])
        _deal(setting, line, paths, trunk, numbers)
    return paths


def _deal(
    setting: SpreadingContext, line: Occupation, paths: list[Path], trunk: Stream, slots: list[int]
) -> None:
    """Changes `line` and `paths`. Times here are those at the trunk's entry."""
    remaining = defaultdict[str, list[int]](list)
    for number in slots:
        remaining[paths[number].service].append(number)
    windows = {name: setting.network.templates[name].departures << trunk.offsets[name] for name in remaining}
    previous = {name: bits.earliest(window) for name, window in windows.items()}

    ends = {name: bits.latest(window) for name, window in windows.items()}
    longest = {
        name: tuning.LONGEST_INTERVAL * (ends[name] - previous[name]) / (len(own) + 1)
        for name, own in remaining.items()
    }
    times = [paths[number].departure + trunk.offsets[paths[number].service] for number in slots]

    def due(name: str, next_slot: int) -> tuple[bool, float]:
        """A service that cannot wait for the next slot goes before any other."""
        can_wait = next_slot - previous[name] <= longest[name] or len(remaining[name]) == 1
        return can_wait, previous[name] + (ends[name] - previous[name]) / (len(remaining[name]) + 1)

    def exchange(number: int, name: str) -> bool:
        own, holder = paths[number], paths[number].service
        if not setting.suit_one_trainset(holder, name):
            return False
        wanted = setting.in_slot(name, own)
        if wanted.departure < 0 or not setting.allowed(setting.shapes.of(wanted)) >> wanted.departure & 1:
            return False
        for other in _spaced(remaining[name]):
            old, new = (own, paths[other]), (wanted, setting.in_slot(holder, paths[other]))
            if setting.keeps_periods(old, new) and line.replace(old, new):
                paths[number], paths[other] = new
                remaining[name][remaining[name].index(other)] = number
                remaining[holder][remaining[holder].index(number)] = other
                return True
        return False

    for number, next_slot in zip(slots, times[1:], strict=False):
        for _, name in sorted((due(name, next_slot), name) for name, own in remaining.items() if own):
            if name == paths[number].service or exchange(number, name):
                break
        name = paths[number].service
        remaining[name].remove(number)
        previous[name] = paths[number].departure + trunk.offsets[name]


def _spaced(numbers: list[int]) -> list[int]:
    """The first, the middle and the last. If none of them suits, the rest seldom do."""
    return list(dict.fromkeys((numbers[0], numbers[len(numbers) // 2], numbers[-1])))
