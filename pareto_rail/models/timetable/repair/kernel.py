"""The min-conflicts heuristic with the weights of the breakout method, as in negotiated-congestion routing.

A train in conflict is taken out, and laid again on its cheapest path. A conflict costs the weight of its
place and time, which rises while the conflict lasts. So in the end the trains that can give way do so.

All compiled code is in this file, as Numba notices a change only in the file of the function that is called.
"""

import numpy as np

from pareto_rail.models.timetable.compiling import compiled, inner
from pareto_rail.models.timetable.network.arrays import NONE, Lists, Numbers
from pareto_rail.models.timetable.repair.arrays import (
    ARRIVAL,
    DEPARTURE,
    GROUP,
    HALTS,
    IMPOSSIBLE,
    LEG,
    OWN_BLOCKERS,
    SERVICE,
    Congestion,
    Graph,
    Trains,
)

PASS, HALT = 0, 1
_TRACK_STEPS = 4
"""A conflict on the line weighs as much as so many steps without a platform track."""
_IN, _OUT, _COUNT = np.array([1, -1, 0])
"""As plain numbers, each would have the function that it is passed to compiled once more."""


@compiled
def repair(
    graph: Graph, traffic: Congestion, trains: Trains, kinds: Lists, moves: int, rise: int, seed: int
) -> int:
    """Lay the trains that have no path, move trains until no conflict is left, and return the moves left.

    If the moves run out first, it goes back to the fewest conflicts, and drops trains until there are none.
    Each step of a journey costs 1. With a `rise` of 0, the trains are simply moved in turn.
    """
    np.random.seed(seed)
    count, length = len(trains.kind), traffic.blockers.shape[1]
    work = np.empty((2, trains.paths.shape[1], 2, length), dtype=np.int32)
    scratch, troubled = np.empty((4, length), dtype=np.int32), np.empty(count, dtype=np.int32)
    best, fewest, train = np.empty(trains.paths.shape, dtype=np.int32), count + 1, NONE
    for each in range(count):
        _enter(graph, traffic, trains, each, _IN)
    for each in range(count):
        if trains.paths[each, 0, SERVICE] == NONE:
            _move(graph, traffic, trains, kinds, each, work, scratch)
    for move in range(moves + 1):
        found = 0
        for each in range(count):
            if _conflicts(graph, traffic, trains, each, _COUNT):
                troubled[found] = each
                found += 1
        if found <= fewest:
            fewest = found
            _copy(trains.paths.reshape(-1), best.reshape(-1))
        if move == moves or not (found or (count and not rise)):
            break
        if not rise:
            train = move % count
        else:
            # The train that has just moved gets a second draw, as it is on its cheapest path already.
            drawn = troubled[_draw(found)]
            train = troubled[_draw(found)] if drawn == train else drawn
        _move(graph, traffic, trains, kinds, train, work, scratch)
        _conflicts(graph, traffic, trains, train, rise)

    for each in range(count):
        _enter(graph, traffic, trains, each, _OUT)
    _copy(best.reshape(-1), trains.paths.reshape(-1))
    for each in range(count):
        _enter(graph, traffic, trains, each, _IN)
    _drop_conflicts(graph, traffic, trains)
    return moves - move


@inner
def _drop_conflicts(graph: Graph, traffic: Congestion, trains: Trains) -> None:
    """The train with most conflicts goes first. At the end, `traffic` is left as it is without any train."""
    while True:
        worst, most = NONE, 0.0
        for train in range(len(trains.kind)):
            conflicts = _conflicts(graph, traffic, trains, train, _COUNT) + np.random.random()
            if conflicts >= max(most, 1):
                worst, most = train, conflicts
        if worst == NONE:
            break
        _enter(graph, traffic, trains, worst, _OUT)
        trains.paths[worst, 0, SERVICE] = NONE
    for train in range(len(trains.kind)):
        _enter(graph, traffic, trains, train, _OUT)


@inner
def _move(
    graph: Graph,
    traffic: Congestion,
    trains: Trains,
    kinds: Lists,
    train: int,
    work: Numbers,
    scratch: Numbers,
) -> None:
    """Lay a train on its cheapest path, as any of the services of its kind."""
    _enter(graph, traffic, trains, train, _OUT)
    path, least = trains.paths[train], IMPOSSIBLE // 2
    begin, count = (
        kinds.begins[trains.kind[train]],
        kinds.begins[trains.kind[train] + 1] - kinds.begins[trains.kind[train]],
    )
    offset = _draw(count)
    for turn in range(count):
        service, first, last = _three(kinds.items[begin + (turn + offset) % count])
        _backward(graph, traffic, service, work[0], work[1], scratch)
        costs, cost, ties = work[0, 0, HALT, first : last + 1], least, 0
        for step in range(len(costs)):
            cost = min(cost, costs[step])
        if cost == least:
            continue
        # The ends of the cheapest spans lie close to other trains, and so waste least room.
        for step in range(len(costs)):
            inside = 0 < step < len(costs) - 1 and costs[step - 1] == costs[step + 1] == cost
            if costs[step] == cost and not inside:
                scratch[0, ties] = first + step
                ties += 1
        least, path[0, SERVICE] = cost, service
        _forward(graph, traffic, path, scratch[0, _draw(ties)], _draw(2), work[0], work[1])
    _enter(graph, traffic, trains, train, _IN)


@inner
def _enter(graph: Graph, traffic: Congestion, trains: Trains, train: int, change: int) -> None:
    """Add a train to the traffic, or take it out."""
    path = trains.paths[train]
    first, stages = _places(graph, path)
    for stage in range(stages):
        path[stage, OWN_BLOCKERS] = -traffic.blockers[graph.lane[path[stage, LEG]], path[stage, DEPARTURE]]
    for stage in range(stages + 1):
        arrival, departure, standing = (
            path[stage, ARRIVAL],
            path[stage, DEPARTURE],
            graph.standing[first + stage],
        )
        for step in range(arrival, departure if standing != NONE else arrival):
            _add_around(graph.conflicts, traffic.blockers, graph.lane[standing], step, change)
        freed = departure + graph.holds[first + stage, path[stage, HALTS]]
        for entry in _entries(graph.group_pools, path[stage, GROUP]):
            pool = graph.group_pools.items[entry, 0]
            _add(traffic.spare_tracks[pool], arrival, freed, -change)
        if stage < stages:
            _add_around(graph.conflicts, traffic.blockers, graph.lane[path[stage, LEG]], departure, change)
    for stage in range(stages):
        path[stage, OWN_BLOCKERS] += traffic.blockers[graph.lane[path[stage, LEG]], path[stage, DEPARTURE]]


@inner
def _conflicts(graph: Graph, traffic: Congestion, trains: Trains, train: int, rise: int) -> int:
    """How many conflicts a train has. The weights around each of them go up by `rise`."""
    path, count = trains.paths[train], 0
    first, stages = _places(graph, path)
    for stage in range(stages + 1):
        arrival, departure, standing = (
            path[stage, ARRIVAL],
            path[stage, DEPARTURE],
            graph.standing[first + stage],
        )
        # Only existing trains are looked for here. Added ones find this train in their own legs.
        for step in range(arrival, departure if standing != NONE else arrival):
            if graph.barred[standing, step]:
                count += 1
                traffic.lane_weights[graph.lane[standing], step] += rise
        for entry in _entries(graph.group_pools, path[stage, GROUP]):
            pool = graph.group_pools.items[entry, 0]
            full = 0
            for step in range(arrival, departure + graph.holds[first + stage, path[stage, HALTS]]):
                if traffic.spare_tracks[pool, step] < 0:
                    full = 1
                    traffic.pool_weights[pool, step] += rise // _TRACK_STEPS
            count += full
        if stage < stages:
            lane = graph.lane[path[stage, LEG]]
            others = traffic.blockers[lane, departure] - path[stage, OWN_BLOCKERS]
            count += others
            if others and rise:
                _add_around(graph.conflicts, traffic.lane_weights, lane, departure, rise)
    return count


@inner
def _backward(
    graph: Graph,
    traffic: Congestion,
    service: int,
    arriving: Numbers,
    leaving: Numbers,
    scratch: Numbers,
) -> None:
    """The least cost from each place to the terminus, by whether the train halts there, and by step."""
    first = graph.first_place[service]
    stages = graph.first_place[service + 1] - first - 1
    for stage in range(stages, -1, -1):
        for from_rest in range(2):
            costs = leaving[stage, from_rest]
            _fill(costs, np.int32(0 if stage == stages else IMPOSSIBLE))
            for halts in range(2):
                leg = graph.legs[first + stage, from_rest, halts]
                if leg == NONE:
                    continue
                barred, onward = graph.barred[leg], arriving[stage + 1, halts, graph.duration[leg] :]
                blockers, weights = traffic.blockers[graph.lane[leg]], traffic.lane_weights[graph.lane[leg]]
                running = np.int32(graph.duration[leg])
                for step in range(len(onward)):
                    own = np.int32(blockers[step] * weights[step] + running)
                    costs[step] = min(costs[step], np.int32(own + barred[step] + onward[step]))
        _through_station(graph, traffic, first + stage, arriving[stage], leaving[stage], scratch)


@inner
def _through_station(
    graph: Graph,
    traffic: Congestion,
    place: int,
    arriving: Numbers,
    leaving: Numbers,
    scratch: Numbers,
) -> None:
    """From the costs of leaving a place to those of arriving. A stay costs a difference of running totals."""
    tracks, standing, values = scratch[0], scratch[1], scratch[2]
    halting, passing, shortest, longest = (
        arriving[HALT],
        arriving[PASS],
        graph.dwells[place, 0],
        graph.dwells[place, 1],
    )
    _fill(halting, np.int32(IMPOSSIBLE))
    _fill(passing, np.int32(IMPOSSIBLE))
    for step in range(len(standing)):
        standing[step] = step
    total = 0
    for step in range(1, len(standing) if graph.standing[place] != NONE else 0):
        total += _standing_cost(graph, traffic, place, step - 1)
        standing[step] += total
    for item in _entries(graph.place_groups, place):
        _fill(tracks, np.int32(0))
        for entry in _entries(graph.group_pools, graph.place_groups.items[item, 0]):
            pool = graph.group_pools.items[entry, 0]
            spare, weights, total = traffic.spare_tracks[pool], traffic.pool_weights[pool], 0
            for step in range(len(tracks) - 1):
                total += weights[step] if spare[step] <= 0 else 0
                tracks[step + 1] += total
        freed, costs = tracks[graph.holds[place, PASS] :], leaving[PASS]
        for step in range(len(freed)):
            passing[step] = min(passing[step], np.int32(costs[step] + freed[step] - tracks[step]))
        freed, costs = tracks[graph.holds[place, HALT] :], leaving[HALT]
        _fill(values, np.int32(2 * IMPOSSIBLE))
        for step in range(len(freed) if shortest <= longest else 0):
            values[step] = costs[step] + freed[step] + standing[step]
        _least_ahead(values, longest - shortest + 1, scratch[3])
        best = values[shortest:]
        for step in range(len(best)):
            halting[step] = min(halting[step], np.int32(best[step] - tracks[step] - standing[step]))


@inner
def _forward(
    graph: Graph,
    traffic: Congestion,
    path: Numbers,
    start: int,
    late: int,
    arriving: Numbers,
    leaving: Numbers,
) -> None:
    """Write a cheapest path that leaves at `start`. Among equals it waits least, or if `late` longest."""
    first, stages = _places(graph, path)
    path[0, ARRIVAL], path[0, HALTS] = start, HALT
    for stage in range(stages + 1):
        call, place = path[stage], first + stage
        _stay(
            graph,
            traffic,
            place,
            call,
            late,
            arriving[stage, call[HALTS], call[ARRIVAL]],
            leaving[stage],
        )
        departure = call[DEPARTURE]
        for turn in range(2 if stage < stages else 0):
            halts = turn ^ late
            leg = graph.legs[place, call[HALTS], halts]
            if leg == NONE or graph.barred[leg, departure]:
                continue
            lane, arrival = graph.lane[leg], departure + graph.duration[leg]
            own = traffic.blockers[lane, departure] * traffic.lane_weights[lane, departure]
            own += graph.duration[leg]
            if own + arriving[stage + 1, halts, arrival] == leaving[stage, call[HALTS], departure]:
                call[LEG], path[stage + 1, ARRIVAL], path[stage + 1, HALTS] = leg, arrival, halts
                break


@inner
def _stay(
    graph: Graph,
    traffic: Congestion,
    place: int,
    call: Numbers,
    late: int,
    cost: int,
    leaving: Numbers,
) -> None:
    """Give a call the departure and the tracks with which the rest of the path has this cost."""
    arrival, halts = call[ARRIVAL], call[HALTS]
    shortest, longest = halts * graph.dwells[place, 0], halts * graph.dwells[place, 1]
    for turn in range(longest - shortest + 1):
        departure = arrival + (longest - turn if late else shortest + turn)
        rest = leaving[halts, departure] + departure - arrival
        if rest > cost:
            continue
        for step in range(arrival, departure if graph.standing[place] != NONE else arrival):
            rest += _standing_cost(graph, traffic, place, step)
        for item in _entries(graph.place_groups, place):
            group, total = graph.place_groups.items[item, 0], rest
            for entry in _entries(graph.group_pools, group):
                pool = graph.group_pools.items[entry, 0]
                for step in range(arrival, departure + graph.holds[place, halts]):
                    total += traffic.pool_weights[pool, step] if traffic.spare_tracks[pool, step] <= 0 else 0
            if total == cost:
                call[DEPARTURE], call[GROUP] = departure, group
                return


@inner
def _standing_cost(graph: Graph, traffic: Congestion, place: int, step: int) -> int:
    """For one step on the running line."""
    leg = graph.standing[place]
    if leg == NONE:
        return 0
    blockers = traffic.blockers[graph.lane[leg], step] + (graph.barred[leg, step] > 0)
    return blockers * traffic.lane_weights[graph.lane[leg], step]


@inner
def _places(graph: Graph, path: Numbers) -> tuple[int, int]:
    """A path's first place and its number of stages, which is -1 if it has not been laid."""
    service = path[0, SERVICE]
    if service == NONE:
        return 0, -1
    return graph.first_place[service], graph.first_place[service + 1] - graph.first_place[service] - 1


@inner
def _entries(lists: Lists, number: int) -> range:
    return range(lists.begins[number], lists.begins[number + 1])


@inner
def _add_around(conflicts: Lists, rows: Numbers, lane: int, start: int, change: int) -> None:
    for item in _entries(conflicts, lane):
        other, first, last = _three(conflicts.items[item])
        _add(rows[other], start + first, start + last + 1, change)


@inner
def _least_ahead(values: Numbers, width: int, scratch: Numbers) -> None:
    """`values[t]` becomes the least of the `width` values from t on."""
    covered = 1
    while covered < width:
        reach = min(covered, width - covered)
        ahead = values[reach:]
        for step in range(len(ahead)):
            scratch[step] = min(values[step], ahead[step])
        _copy(scratch[: len(ahead)], values)
        covered += reach


@inner
def _add(row: Numbers, first: int, end: int, change: int) -> None:
    part = row[max(first, 0) : max(end, 0)]
    for step in range(len(part)):
        part[step] += change


@inner
def _fill(values: Numbers, value: np.int32) -> None:
    for step in range(len(values)):
        values[step] = value


@inner
def _copy(source: Numbers, target: Numbers) -> None:
    for step in range(len(source)):
        target[step] = source[step]


@inner
def _three(values: Numbers) -> tuple[int, int, int]:
    return values[0], values[1], values[2]


@inner
def _draw(count: int) -> int:
    return int(np.random.random() * count)
