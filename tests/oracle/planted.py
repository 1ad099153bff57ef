"""Errors to plant in the product, one for each bound and family of rows. Each makes it slightly too tight.

An error replaces a piece of one function's source for as long as it is planted. If that piece is reworded,
reword it here. If a seed no longer shows an error, `python -m tests.oracle --plant ERROR` finds another.
"""

import __future__

import inspect
import textwrap
from contextlib import contextmanager
from pkgutil import resolve_name
from typing import NamedTuple


class Error(NamedTuple):
    function: str
    """In the package `pareto_rail`."""
    right: str
    wrong: str
    check: str
    """The source of bounds that shows it, with `, single` if for `solve`. Or the kind of run."""
    family: str
    seed: int


ERRORS = {
    # Arithmetic
    "timetable ceilings": Error(
        "models.timetable.problem:TimetableProblem.ceilings",
        "self.network.ceiling(weighted_count)",
        "self.network.ceiling(weighted_count) - 1",
        "arithmetic",
        "plain",
        0,
    ),
    "timetable floors": Error("models.counts:floor", "default=0", "default=1", "arithmetic", "plain", 0),
    "fleet floor": Error(
        "models.timetable.problem:TimetableProblem.floors",
        "-self._most_units",
        "1 - self._most_units",
        "arithmetic",
        "fleet",
        2,
    ),
    "fleet ceiling": Error(
        "models.timetable.problem:TimetableProblem.ceilings", "[0] *", "[-1] *", "arithmetic", "fleet", 0
    ),
    "shift floor": Error(
        "models.timetable.retiming.problem:ShiftingProblem.floors",
        "-most",
        "1 - most",
        "arithmetic",
        "shift",
        0,
    ),
    "shift ceiling": Error(
        "models.timetable.retiming.problem:ShiftingProblem.ceilings",
        "ceilings(), 0)",
        "ceilings(), -1)",
        "arithmetic",
        "shift",
        0,
    ),
    "flow ceilings": Error(
        "models.flow.problem:FlowProblem.ceilings", "return ", "return -1 + ", "arithmetic", "flow", 0
    ),
    "flow floors": Error(
        "models.flow.problem:FlowProblem.floors",
        "counts.floor(",
        "1 + counts.floor(",
        "arithmetic",
        "flow",
        0,
    ),
    "shared cars' fewest trains": Error(
        "models.shared_cars.problem:SharedCarsProblem.ceilings",
        '"trains": trains',
        '"trains": trains + 1',
        "arithmetic",
        "shared-cars",
        0,
    ),
    "shared cars' most profit": Error(
        "models.shared_cars.problem:SharedCarsProblem.ceilings",
        "costs.train * trains",
        "costs.train * (trains + 1)",
        "arithmetic",
        "shared-cars",
        3,
    ),
    "dedicated trains' ceiling": Error(
        "models.dedicated_trains.problem:DedicatedTrainsProblem.ceilings",
        "+ 0.1",
        "- 0.1",
        "arithmetic, single",
        "dedicated-trains",
        1,
    ),
    "express boxes' ceilings": Error(
        "models.hsr_express.problem:HsrExpressProblem.ceilings",
        "np.zeros",
        "-np.ones",
        "arithmetic",
        "hsr-express",
        0,
    ),
    "short turns' ceilings": Error(
        "models.short_turn.problem:ShortTurnProblem.ceilings",
        "[0, 0,",
        "[-1, 0,",
        "arithmetic",
        "short-turn",
        0,
    ),
    # The timetable's sketch
    "room at section ends": Error(
        "models.timetable.bounds.capacity:room_at_section_ends",
        "(link, together)",
        "(link, together & together - 1)",
        "sketch",
        "plain",
        0,
    ),
    "room beside a slow train": Error(
        "models.timetable.bounds.capacity:room_beside_slow_trains",
        "(span - time)",
        "(span - time - 1)",
        "sketch",
        "plain",
        0,
    ),
    "room for overtaking a slow train": Error(
        "models.timetable.bounds.capacity:_unshared_time",
        "min(shortest, headway)",
        "shortest",
        "sketch",
        "overtake",
        3,
    ),
    "room around a fast train": Error(
        "models.timetable.bounds.capacity:_room_around_a_fast_train",
        "(span + time)",
        "(span + time - 1)",
        "sketch",
        "plain",
        0,
    ),
    "room for overtaking by a fast train": Error(
        "models.timetable.bounds.capacity:_overtaken", "headway - 1", "headway - 2", "sketch", "overtake", 2
    ),
    "room on single track": Error(
        "models.timetable.bounds.capacity:room_on_single_track",
        "span // headway + 1",
        "span // headway",
        "sketch",
        "single",
        1,
    ),
    "room both ways on single track": Error(
        "models.timetable.bounds.capacity:room_on_single_track",
        "(span - turn)",
        "(span - turn - 1)",
        "sketch",
        "single",
        1,
    ),
    "sketch's presence": Error(
        "models.timetable.bounds.aggregate:aggregate",
        "ample(some) * flags",
        "(ample(some) - 1) * flags",
        "sketch",
        "plain",
        1,
    ),
    "sketch's minimums": Error(
        "models.timetable.bounds.aggregate:aggregate",
        "demand.minimum",
        "demand.minimum + 1",
        "sketch",
        "money+minimum",
        0,
    ),
    "sketch's maximums": Error(
        "models.timetable.bounds.aggregate:aggregate",
        "<= template.service.maximum",
        "<= max(1, template.service.maximum - 1)",
        "sketch",
        "plain",
        1,
    ),
    "sketch's fleet size": Error(
        "models.timetable.bounds.aggregate:_fleet_needed",
        "units.setub(fleet.size)",
        "units.setub(fleet.size - 1)",
        "sketch",
        "fleet",
        1,
    ),
    "sketch's day of a unit": Error(
        "models.timetable.bounds.aggregate:_fleet_needed",
        "+ last_turn)",
        "+ last_turn - 1)",
        "sketch",
        "fleet",
        3,
    ),
    "sketch's depots": Error(
        "models.timetable.bounds.aggregate:_fleet_needed",
        ".get(station, 0)",
        ".get(station, 1) - 1",
        "sketch",
        "fleet",
        7,
    ),
    "sketch's new units": Error(
        "models.timetable.bounds.aggregate:_fleet_needed", "<= units)", "<= units - 1)", "sketch", "fleet", 0
    ),
    "sketch's circuits": Error(
        "models.timetable.bounds.aggregate:_share_stations",
        "(end - first) * share",
        "(end - first + 1) * share",
        "sketch",
        "throat",
        0,
    ),
    "sketch's tracks": Error(
        "models.timetable.bounds.aggregate:_share_stations",
        "(dwell + stations",
        "(dwell + 2 + stations",
        "sketch",
        "tracks",
        0,
    ),
    "sketch's turns": Error(
        "models.timetable.bounds.aggregate:_share_stations",
        "arrivals - network.fleet[kind].size",
        "arrivals + 1",
        "sketch",
        "fleet+tracks+base",
        5,
    ),
    "shift relaxation": Error(
        "models.timetable.retiming.problem:ShiftingProblem._loosest.func",
        "steps &= others.get(leg, 0)",
        "pass",
        "sketch",
        "shift",
        0,
    ),
    # The order model
    "order model's queues": Error(
        "models.timetable.cp.order:_queue_size",
        "min(most, network",
        "min(most - 1, network",
        "order model",
        "plain",
        0,
    ),
    "order model's headways": Error(
        "models.timetable.cp.order:_OrderModel.keep_headways",
        "first.time - headway",
        "first.time - headway - 1",
        "order model",
        "plain",
        0,
    ),
    "order model's overtaking": Error(
        "models.timetable.cp.order:_OrderModel._new_order",
        ">= needed",
        "> needed",
        "order model",
        "overtake",
        16,
    ),
    "order model's single track": Error(
        "models.timetable.cp.order:_OrderModel.keep_single_track",
        "self.network.clearance",
        "self.network.clearance - 1",
        "order model",
        "single",
        1,
    ),
    "order model's tracks": Error(
        "models.timetable.cp.order:_OrderModel.keep_to_tracks",
        "left.time - group.gap",
        "left.time - group.gap - 1",
        "order model",
        "tracks",
        0,
    ),
    "order model's maximums": Error(
        "models.timetable.cp.order:_OrderModel.keep_maximums",
        "maximum - sum",
        "maximum - 1 - sum",
        "order model",
        "plain",
        1,
    ),
    "order model's large values": Error(
        "models.timetable.cp.order:_OrderModel.meet_needs",
        "need.minimum",
        "need.minimum + 1",
        "order model",
        "huge",
        0,
    ),
    "order model with a shift": Error(
        "models.timetable.retiming.problem:ShiftingProblem._state_order_model",
        "corner[-1] >= 0",
        "corner[-1] >= -1",
        "order model",
        "shift",
        3,
    ),
    # The solvers' bounds
    "LP plane": Error(
        "front.solvers.scalariser:Scalariser.plane",
        "limit * 1e4 + 1",
        "limit * 1e4 - 100",
        "plane",
        "plain",
        0,
    ),
    "MIP bound": Error(
        "front.solvers.scalariser:Scalariser._maximise", "limit + 0.01", "limit - 0.01", "program", "plain", 0
    ),
    "MIP's large values": Error(
        "front.solvers.score_rows:ScoreRows.hold", "ceil(floor)", "ceil(floor) + 1", "program", "huge", 0
    ),
    "transcription's rows": Error(
        "front.solvers.translation:Translation.__call__",
        "floor(high - constant)",
        "floor(high - constant) - (high > 1)",
        "transcription",
        "fleet",
        1,
    ),
    "transcription's scores": Error(
        "front.solvers.translation:Translation.__call__",
        "least - constant",
        "least - constant + 1",
        "transcription",
        "tracks",
        0,
    ),
    "Lagrangian": Error(
        "models.timetable.problem:TimetableProblem.price",
        "return relaxation.bound +",
        "return relaxation.bound - 0.1 +",
        "weighted sum",
        "fleet",
        0,
    ),
    "sums of parts": Error(
        "front.search.sums:most_gains", "@ worth).max()", "@ worth).max() - worth.min()", "hybrid", "parts", 1
    ),
    # The programs' rows
    "program's dwells": Error(
        "models.timetable.mip.program:TimeIndexed._continue_journeys",
        "choice.longest)",
        "max(choice.shortest, choice.longest - 1))",
        "program",
        "single",
        5,
    ),
    "program's headways": Error(
        "models.timetable.mip.program:TimeIndexed._keep_headways",
        "(members), headway)",
        "(members), headway + 1)",
        "program",
        "plain",
        0,
    ),
    "program's single track": Error(
        "models.timetable.mip.program:TimeIndexed._keep_single_track",
        "self.network.clearance",
        "self.network.clearance + 1",
        "program",
        "single",
        1,
    ),
    "program's minimums": Error(
        "models.timetable.mip.program:TimeIndexed._keep_minimums_and_maximums",
        "demand.minimum",
        "demand.minimum + 1",
        "program",
        "money+minimum",
        0,
    ),
    "program's maximums": Error(
        "models.timetable.mip.program:TimeIndexed._keep_minimums_and_maximums",
        "<= template.service.maximum",
        "<= max(1, template.service.maximum - 1)",
        "program",
        "plain",
        1,
    ),
    "program's regular service": Error(
        "models.timetable.mip.program:TimeIndexed._keep_longest_intervals",
        "begin + every)",
        "begin + every - 1)",
        "program",
        "regular",
        0,
    ),
    "program's tracks": Error(
        "models.timetable.mip.resource_rows:ResourceRows._hold", ".gap)", ".gap + 1)", "program", "tracks", 0
    ),
    "program's circuits": Error(
        "models.timetable.mip.resource_rows:ResourceRows._lock",
        "range(step + first, step + end)",
        "range(step + first, step + end + 1)",
        "program",
        "throat",
        0,
    ),
    "program's turnarounds": Error(
        "models.timetable.mip.resource_rows:ResourceRows._circulate_units",
        "turnaround(kind, station)",
        "turnaround(kind, station) + 1",
        "program",
        "fleet",
        3,
    ),
    "program's moves": Error(
        "models.timetable.retiming.problem:ShiftingProblem.program",
        "m - move in bad",
        "m - move in bad or m - move + 1 in bad",
        "program",
        "shift",
        0,
    ),
    "flow's capacities": Error(
        "models.flow.problem:FlowProblem.program", "<= capacity", "<= capacity - 1", "program", "flow+busy", 0
    ),
    "shared cars' program": Error(
        "models.shared_cars.program:_freight",
        "at_most(model, loads, orders.volume[order])",
        "at_most(model, loads, 0.95 * orders.volume[order])",
        "program",
        "shared-cars",
        0,
    ),
    "dedicated trains' program": Error(
        "models.dedicated_trains.program:_capacity",
        "room[slot]",
        "0.95 * room[slot]",
        "program",
        "dedicated-trains",
        0,
    ),
    "express boxes' program": Error(
        "models.hsr_express.program:_windows",
        "- ride.earliest",
        "- ride.earliest - 1",
        "program",
        "hsr-express",
        1,
    ),
    "short turns' program": Error(
        "models.short_turn.program:_shared_section",
        "case.given.headway",
        "case.given.headway + 1",
        "program",
        "short-turn",
        2,
    ),
    # The line models' relaxations
    "dedicated trains' sketch": Error(
        "models.line.programs:planes", "limit * (1 - 1e-9)", "limit * 1.01", "sketch", "dedicated-trains", 1
    ),
    "express boxes' sketch": Error(
        "models.hsr_express.problem:HsrExpressProblem.aggregate",
        "self.legs.highest,",
        "self.legs.highest.clip(max=1) - 1,",
        "sketch, single",
        "hsr-express",
        3,
    ),
    "express boxes' weighted sum": Error(
        "models.hsr_express.problem:HsrExpressProblem.price",
        "least + unserved -",
        "least + unserved + 0.5 -",
        "weighted sum",
        "hsr-express",
        1,
    ),
    "short turns' sketch": Error(
        "models.short_turn.aggregate:_options",
        "yield unevenness, trainsets",
        "yield unevenness, trainsets + 1",
        "sketch",
        "short-turn",
        0,
    ),
    # What is made of the bounds
    "gap": Error(
        "front.search.strategy:Strategy.gap", "float(gain /", "float(0.5 * gain /", "hybrid", "parts", 1
    ),
    "limits' proof": Error(
        "runs.margins:margins", "floor[-1] -= 1", "pass", "limits", "limits+fleet+money", 0
    ),
    "pareto_front's corners": Error(
        "front.archive.archive:Archive._split_corners",
        "raised[:, axis] = score + 1",
        "raised[:, axis] = score + 2",
        "pareto_front",
        "pyomo+either",
        6,
    ),
    "pareto_front's continuous values": Error(
        "front.general.linear:LinearProblem.program",
        "= own.lower, own.upper",
        "= own.lower, own.upper - 0.01 * (not own.whole)",
        "pareto_front",
        "pyomo+mixed",
        1,
    ),
}


@contextmanager
def planted(name):
    error = ERRORS[name]
    function = resolve_name(f"pareto_rail.{error.function}")
    source = textwrap.dedent(inspect.getsource(function))
    assert source.count(error.right) == 1, f"'{error.right}' must stand once in {error.function}"
    flags = __future__.annotations.compiler_flag
    module = compile(source.replace(error.right, error.wrong), f"<planted: {name}>", "exec", flags)
    original = function.__code__
    # The code is swapped within the function, so that every module that has imported it gets the error.
    function.__code__ = next(c for c in module.co_consts if getattr(c, "co_name", "") == original.co_name)
    try:
        yield
    finally:
        function.__code__ = original
