"""Where units turn, and which train each works next."""

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping
from typing import Generic, NamedTuple, Protocol, TypeVar

from pareto_rail.models.timetable.cyclic.network.periodic import PeriodicNetwork


class _OfAService(Protocol):
    @property
    def service(self) -> str: ...


TrainT = TypeVar("TrainT", bound=_OfAService)


class Terminal(NamedTuple, Generic[TrainT]):
    """The trains of one type of unit that end, and that start, at one station."""

    arriving: list[TrainT]
    leaving: list[TrainT]


def terminals(network: PeriodicNetwork, trains: Iterable[TrainT]) -> dict[tuple[str, str], Terminal[TrainT]]:
    """By type of unit and station."""
    found: dict[tuple[str, str], Terminal[TrainT]] = defaultdict(lambda: Terminal([], []))
    for train in trains:
        if (unit := network.unit(train.service)) is not None:
            route = network.templates[train.service].service.route
            found[unit, route[0]].leaving.append(train)
            found[unit, route[-1]].arriving.append(train)
    return dict(found)


def first_in_first_out(
    ready: Mapping[TrainT, int], leave: Mapping[TrainT, int], cycle: int
) -> dict[TrainT, TrainT]:
    """Match as many arrivals as departures, by when units are ready and trains leave, with the fewest units.

    The queue begins where the stock of units is least. No unit waits there, so none waits a whole cycle.
    """
    events = [(time % cycle, False, train) for train, time in ready.items()]
    events += [(time % cycle, True, train) for train, time in leave.items()]
    events.sort(key=lambda event: event[:2])
    stock = least = begin = 0
    for done, (_, leaves, _) in enumerate(events, 1):
        stock += -1 if leaves else 1
        if stock < least:
            least, begin = stock, done
    queue, successors = deque[TrainT](), {}
    for _, leaves, train in events[begin:] + events[:begin]:
        if leaves:
            successors[queue.popleft()] = train
        else:
            queue.append(train)
    return successors
