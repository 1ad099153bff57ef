"""The two kinds of subproblem, compiled: each section's best sequence, and each service's cheapest paths.

The values are exact. The trains that are reported with them are a mixture of the choices that come within
`softness` of the best, as prices settle far sooner on such an average than on the one best choice.
"""

import numpy as np

from pareto_rail.models.timetable.bounds.line.arrays import Flags, Line, Reals, Usage
from pareto_rail.models.timetable.compiling import compiled, inner
from pareto_rail.models.timetable.network.arrays import NONE, Numbers

PASS, HALT = 0, 1
_UNREACHABLE = 1e4
"""The cost of a path that does not exist. A finite one can only weaken the bound."""
_TAKEN_AT_TIE = 0.3
"""The odds with which a sequence takes a train that it could as well take earlier."""


@compiled
def best_sequences(line: Line, prices: Reals, softness: Reals, offered: Reals) -> Reals:
    """What the best sequence of each section earns at these prices. `offered` gets their trains."""
    earnings, offered[:] = np.empty(len(softness)), 0
    work = np.empty((3, line.lags.shape[1], prices.shape[1] + line.lags.max()))
    for section in range(len(line.first_kind) - 1):
        own = slice(line.first_kind[section], line.first_kind[section + 1])
        earnings[section] = _sequence(
            line.lags[own], prices[own], line.enters[own], softness[section], offered[own], work
        )
    return earnings


@compiled
def cheapest_paths(
    line: Line, prices: Usage, worth: Reals, softness: float, used: Usage, trains: Reals
) -> float:
    """The profit of all services, if each runs the trains that are worth more than their paths cost."""
    total, length = 0.0, worth.shape[1]
    stages = np.max(line.first_place[1:] - line.first_place[:-1])
    costs, flows = np.empty((2, stages, 2, length)), np.empty((2, 2, length))
    legs, stays = np.empty((stages, 2, 2, length)), np.empty((stages, 3, length))
    work = np.empty((3, 1, length + line.headways.max()))
    profit, possible = np.empty((1, length)), np.empty((1, length), dtype=np.bool_)
    used.sections[:], used.tracks[:], trains[:] = 0, 0, 0
    for service in range(len(worth)):
        first, end = line.first_place[service], line.first_place[service + 1]
        _backward(line, prices, first, end, costs[0], costs[1], legs, stays, flows[0])
        for step in range(length):
            profit[0, step] = worth[service, step] - costs[0, 0, HALT, step]
            possible[0, step] = profit[0, step] > -softness
        own = slice(service, service + 1)
        total += _sequence(line.headways[own], profit, possible, softness, trains[own], work)
        flows[0, PASS], flows[0, HALT] = 0, trains[service]
        for stage in range(end - first):
            place = first + stage
            _stay(line, place, costs[0, stage], stays[stage], softness, flows, used.tracks)
            if place + 1 < end:
                _run(line, place, costs[1, stage], legs[stage], softness, flows, used.sections)
    return total


@inner
def _sequence(
    lags: Numbers, worth: Reals, allowed: Flags, softness: float, taken: Reals, work: Reals
) -> float:
    """A longest path. `best` is by the kind of the last train, and a step by which that has entered."""
    best, before, flow = work[0], work[1], work[2]
    kinds, length = worth.shape
    pad = best.shape[1] - length
    for kind in range(kinds):
        _fill(best[kind, :pad], 0.0)
        _fill(flow[kind], 0.0)
    for step in range(length):
        now = step + pad
        for kind in range(kinds):
            most = best[kind, now - 1]
            if allowed[kind, step]:
                earlier = 0.0
                for leader in range(kinds):
                    earlier = max(earlier, best[leader, now - lags[kind, leader]])
                before[kind, now] = earlier
                most = max(most, earlier + worth[kind, step])
            best[kind, now] = most

    last, total, weights = pad + length - 1, 0.0, 0.0
    for kind in range(kinds):
        total = max(total, best[kind, last])
    for kind in range(kinds):
        flow[kind, last] = _weight(total - best[kind, last], softness)
        weights += flow[kind, last]
    for kind in range(kinds):
        flow[kind, last] /= weights
    for step in range(length - 1, -1, -1):
        now = step + pad
        for kind in range(kinds):
            share = flow[kind, now]
            if share > 0 and allowed[kind, step]:
                earlier, most = before[kind, now], best[kind, now]
                take = _TAKEN_AT_TIE * _weight(most - earlier - worth[kind, step], softness)
                if take > 0:
                    take *= share / (take + _weight(most - best[kind, now - 1], softness))
                    taken[kind, step] = take
                    share, weights = share - take, 0.0
                    for leader in range(kinds):
                        weights += _weight(earlier - best[leader, now - lags[kind, leader]], softness)
                    for leader in range(kinds):
                        then = now - lags[kind, leader]
                        flow[leader, then] += take / weights * _weight(earlier - best[leader, then], softness)
            flow[kind, now - 1] += share
    return total


@inner
def _backward(
    line: Line,
    prices: Usage,
    first: int,
    end: int,
    arriving: Reals,
    leaving: Reals,
    legs: Reals,
    stays: Reals,
    scratch: Reals,
) -> None:
    """The least cost from each place to the terminus, by whether the train halts there, and by step."""
    for stage in range(end - first - 1, -1, -1):
        place = first + stage
        for from_rest in range(2):
            costs = leaving[stage, from_rest]
            _fill(costs, 0.0 if place + 1 == end else _UNREACHABLE)
            for halts in range(2):
                leg, own = line.legs[place, from_rest, halts], legs[stage, from_rest, halts]
                if leg == NONE:
                    continue
                _fill(own, _UNREACHABLE)
                onward, starts = arriving[stage + 1, halts, line.duration[leg] :], line.starts[leg]
                for step in range(len(onward)):
                    own[step] = onward[step] if starts[step] else _UNREACHABLE
                for item in range(line.passages.begins[leg], line.passages.begins[leg + 1]):
                    paid = prices.sections[line.passages.items[item, 0], line.passages.items[item, 1] :]
                    for step in range(len(paid)):
                        own[step] += paid[step]
                for step in range(len(own)):
                    costs[step] = min(costs[step], own[step])
        _through_station(line, prices.tracks, place, arriving[stage], leaving[stage], stays[stage], scratch)


@inner
def _through_station(
    line: Line, prices: Reals, place: int, arriving: Reals, leaving: Reals, stay: Reals, scratch: Reals
) -> None:
    """A stay costs a difference of running totals. `stay` keeps those of arriving and of leaving."""
    tracks, until_arrival, from_departure = stay[0], stay[1], stay[2]
    _fill(tracks, 0.0)
    for item in range(line.pools.begins[place], line.pools.begins[place + 1]):
        own, total = prices[line.pools.items[item, 0]], 0.0
        for step in range(len(tracks) - 1):
            total += own[step]
            tracks[step + 1] += total
    passing, costs, freed = arriving[PASS], leaving[PASS], tracks[line.holds[place, PASS] :]
    _fill(passing, _UNREACHABLE)
    for step in range(len(freed)):
        passing[step] = costs[step] + freed[step] - tracks[step]

    costs, freed, standing = leaving[HALT], tracks[line.holds[place, HALT] :], line.standing[place]
    _fill(from_departure, 2 * _UNREACHABLE)
    for step in range(len(freed)):
        from_departure[step] = costs[step] + freed[step] + standing[step]
        until_arrival[step] = tracks[step] + standing[step]
    shortest, longest, least = line.dwells[place, 0], line.dwells[place, 1], scratch[0]
    _fill(arriving[HALT], _UNREACHABLE)
    if shortest <= longest:
        _least_ahead(from_departure, longest - shortest + 1, least, scratch[1])
        halting, best = arriving[HALT], least[shortest : len(freed)]
        for step in range(len(best)):
            halting[step] = best[step] - until_arrival[step]


@inner
def _stay(
    line: Line, place: int, arriving: Reals, stay: Reals, softness: float, flows: Reals, held: Reals
) -> None:
    """Take the trains of `flows[0]` through a station, into `flows[1]`."""
    coming, going, from_departure = flows[0], flows[1], stay[2]
    shortest, longest = line.dwells[place, 0], line.dwells[place, 1]
    _fill(going[HALT], 0.0)
    for step in range(coming.shape[1]):
        going[PASS, step] = coming[PASS, step]
        if coming[HALT, step] > 0:
            first, end = step + shortest, step + longest + 1
            least = arriving[HALT, step] + stay[1, step]
            _share_out(coming[HALT, step], from_departure[first:end], least, softness, going[HALT, first:end])
    for item in range(line.pools.begins[place], line.pools.begins[place + 1]):
        own, present = held[line.pools.items[item, 0]], 0.0
        for step in range(len(own)):
            for halts in range(2):
                left = step - line.holds[place, halts]
                present += coming[halts, step] - (going[halts, left] if left >= 0 else 0)
            own[step] += present


@inner
def _run(
    line: Line, place: int, leaving: Reals, legs: Reals, softness: float, flows: Reals, used: Reals
) -> None:
    """Take the trains of `flows[1]` along a stage, into `flows[0]`."""
    coming, going = flows[0], flows[1]
    _fill(coming[PASS], 0.0)
    _fill(coming[HALT], 0.0)
    for from_rest in range(2):
        options = line.legs[place, from_rest]
        for step in range(going.shape[1]):
            share = going[from_rest, step]
            if share <= 0:
                continue
            weights = 0.0
            for halts in range(2):
                if options[halts] != NONE:
                    weights += _weight(legs[from_rest, halts, step] - leaving[from_rest, step], softness)
            for halts in range(2):
                leg = options[halts]
                if leg != NONE:
                    own = (
                        share
                        / weights
                        * _weight(legs[from_rest, halts, step] - leaving[from_rest, step], softness)
                    )
                    if own > 0:
                        coming[halts, step + line.duration[leg]] += own
                        for item in range(line.passages.begins[leg], line.passages.begins[leg + 1]):
                            used[line.passages.items[item, 0], step + line.passages.items[item, 1]] += own


@inner
def _share_out(share: float, costs: Reals, least: float, softness: float, shares: Reals) -> None:
    """Add to the shares of the choices whose costs are near the least."""
    weights = 0.0
    for choice in range(len(costs)):
        weights += _weight(costs[choice] - least, softness)
    share /= weights
    for choice in range(len(costs)):
        shares[choice] += share * _weight(costs[choice] - least, softness)


@inner
def _weight(regret: float, softness: float) -> float:
    near = max(1 - regret * (1 / softness), 0.0)
    return near * near


@inner
def _least_ahead(values: Reals, width: int, least: Reals, scratch: Reals) -> None:
    """`least[t]` becomes the least of the `width` values from t on."""
    covered = 1
    for step in range(len(values)):
        least[step] = values[step]
    while covered < width:
        reach = min(covered, width - covered)
        ahead = least[reach:]
        for step in range(len(ahead)):
            scratch[step] = min(least[step], ahead[step])
        for step in range(len(ahead)):
            least[step] = scratch[step]
        covered += reach


@inner
def _fill(values: Reals, value: float) -> None:
    for step in range(len(values)):
        values[step] = value
