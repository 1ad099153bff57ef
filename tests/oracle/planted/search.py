"""Errors in the search, the flow model and the line models."""

from tests.oracle.planted.error import Error

ERRORS = {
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
    "sums of parts": Error(
        "front.search.parts:PartSums.most_gains",
        "np.array(best) - points @ weights",
        "np.array(best) - points @ weights - weights.min()",
        "hybrid",
        "parts",
        1,
    ),
    "flow's capacities": Error(
        "models.flow.problem:FlowProblem.program", "<= capacity", "<= capacity - 1", "program", "flow+busy", 0
    ),
    "shared cars' program": Error(
        "models.shared_cars.program:_freight",
        'at_most(model, "order_volume", loads, orders.volume[order])',
        'at_most(model, "order_volume", loads, 0.95 * orders.volume[order])',
        "program",
        "shared-cars",
        0,
    ),
    "dedicated trains' program": Error(
        "models.dedicated_trains.program:_capacity",
        "capacity[slot]",
        "0.95 * capacity[slot]",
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
        "models.hsr_express.problem:HsrExpressProblem.weighted_sum_bound",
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
