"""The numbers that tune the search, each with its reason.

They decide how soon a front is found, and never what is claimed of it. The tolerances on which proofs rest
are not tuning, and stand beside the code that they protect.
"""

from typing import NamedTuple

from pareto_rail.front.operators.kinds import OperatorKind

# The operators of each method


class Opening(NamedTuple):
    """How an operator starts, before the search has seen it work."""

    prior_seconds: float
    """It is taken to have spent this long without success. So the smallest goes first."""
    task_seconds: float
    """The time limit of its first task."""


EVOLVE_OPERATORS = {
    OperatorKind.CONSTRUCT: Opening(0, 1.5),
    OperatorKind.EVOLVE: Opening(0.8, 0.7),
}
"""Evolution needs the constructed solutions as its first population."""
SUM_OPERATORS = {OperatorKind.AGGREGATE_BOUND: Opening(0.01, 1)}
"""A problem whose parts are searched apart needs only cheap bounds on the sums of their points."""
_SHARED_OPERATORS = {
    **SUM_OPERATORS,
    OperatorKind.SEQUENCE_BOUND: Opening(0.005, 5),
    OperatorKind.DECOMPOSITION_BOUND: Opening(5, 6),
    OperatorKind.WEIGHTED_SUM_BOUND: Opening(0, 6),
    OperatorKind.IMPROVE: Opening(1.5, 6),
    OperatorKind.SETTLE: Opening(50, 15),
}
HYBRID_OPERATORS = {
    **EVOLVE_OPERATORS,
    **_SHARED_OPERATORS,
    # Loading pymoo takes as long as a small front does.
    OperatorKind.EVOLVE: Opening(2, 0.7),
    OperatorKind.FORMULATION_BY_CP_SAT: Opening(0.2, 2),
    OperatorKind.PROGRAM_BY_CP_SAT: Opening(0.8, 5),
    OperatorKind.ANNEAL: Opening(1, 4),
    OperatorKind.LAGRANGIAN_BOUND: Opening(4, 5),
    OperatorKind.LP_BOUND: Opening(0.6, 5),
    OperatorKind.EPSILON_CONSTRAINT: Opening(1, 3),
    OperatorKind.REFERENCE_POINT: Opening(1, 3),
    OperatorKind.PAYOFF_TABLE: Opening(2, 6),
}
"""Cheap solutions and cheap bounds come first, so that the integer program sees only what they leave open."""
EPSILON_OPERATORS = {
    OperatorKind.PAYOFF_TABLE: Opening(0, 6),
    **_SHARED_OPERATORS,
    OperatorKind.EPSILON_CONSTRAINT: Opening(0.1, 3),
    OperatorKind.REFERENCE_POINT: Opening(0.05, 3),
    OperatorKind.FORMULATION_BY_HIGHS: Opening(0.3, 2),
    OperatorKind.LP_BOUND: Opening(0.6, 5),
}
"""With no decoder, the payoff table gives the first solutions and the range of each objective."""
POLISH_OPENING = Opening(0, 0.5)
"""Polishing competes with no other operator, and short tasks reach more points."""
LATER_FORMULATION_PRIOR = 0.5
"""Each further formulation adds this share to its prior seconds, as a model lists its best one first."""
QUICK_PROGRAM_FACTOR = 3
"""A program that solves in a moment goes first, and gets so many times the seconds that it may finish."""

# Choosing the next operator

MEMORY = 0.7
"""The share of an operator's record that is kept at a success, so that recent tasks count most."""
MEMORY_AT_FAILURE = 0.5
"""The share of its successes that is kept at a failure, so that an exhausted operator soon gives way."""
MOST_SUCCESSES = 10
"""Counted for one task. One lucky task must not win an operator all the later turns."""
ANNEALING_WORTH, SAMPLE_ANNEALING_WORTH = 3, 10
"""A success of annealing counts so many times, as it gains many trains. A sample has evolution to outbid."""
SETTLING_WORTH = 50
"""The same for a model's own decompositions, whose bounds narrow the gaps even if they close no corner."""
LEAST_FAILURE_SECONDS = 0.02
"""Charged for a task without success, or an operator that fails at once would keep its turn."""
LEAST_TRIED_SECONDS = 0.01
"""Recorded for a task that timed out, since 0 means that it was never tried."""
RETRY_FACTOR = 3
"""A task that timed out gets so many times as long. All earlier tries then cost under half of the last."""
TIME_LIMIT_GROWTH = 1.3
"""After a fruitless time-out all of an operator's tasks get longer, as they tend to be equally hard."""
ERRORS_FORGIVEN = 3
"""In a row. One crash may be chance, but an operator that keeps failing is dropped."""
STALL_TASKS = 20
"""Heuristics alone give up after so many fruitless tasks, or as many as they had before, if that is more."""
PIECE_SECONDS = 60
"""Nearly every piece is settled corner by corner within this time. Slower operators wait until then."""
TASKS_BEFORE_RESCUE = 2
"""If so many heuristic tasks find no solution, `evolve` asks a solver whether there is one."""
SUM_SECONDS_FACTOR = 5
"""Time spent on the sums of parts counts so many times, as it only narrows gaps."""

# The run's time

POLL_SECONDS = 0.1
"""The longest wait for a result, so that Ctrl-C and the time limit take effect at once."""
RETURN_SECONDS = 0.3
"""Tasks end so long before the deadline, so that what they have found still counts."""
FIRST_SOLVE_SHARE = 0.5
"""Of the time left, for a step that others must follow."""
LEAST_AGGREGATE_SECONDS = 1
"""For one solve of the aggregate relaxation, which is never asked the same question again."""
POLISH_RESERVE_SHARE, MOST_POLISH_RESERVE = 0.06, 8
"""The share of a time limit that is kept for polishing, and its most seconds. Points matter more."""
POLISH_SHARE, LEAST_POLISH_SECONDS = 0.2, 3
"""Polishing may add this share to the time of the search, or these seconds, which a user hardly notices."""
SPREAD_RESERVE_SHARE, MOST_SPREAD_RESERVE = 0.04, 6
"""The share of a time limit that is kept for thorough spreading, and its most seconds."""
SPREAD_SHARE, LEAST_SPREAD_SECONDS, MOST_SPREAD_SECONDS = 0.1, 0.2, 20
"""Thorough spreading may add this share to the time of the search, within these limits."""
THOROUGHLY_SPREAD = 8
"""The recommended point and its neighbours. Each must then be checked again."""
QUICK_SPREAD_SECONDS, QUICK_SPREAD_SHARE = 0.5, 0.04
"""For one plan, and for all together as a share of a time limit. Only plans with much waiting need them."""
REMEMBERED_PIECES = 500
"""Quickly spread plans of parts. It is about as many as the sums of one front are made of."""
LEAST_SHARED_CHECKING = 0.5
"""If checking the last plans takes more seconds than this, the workers do it."""
CHECK_TASKS, CHECK_PATIENCE = 10, 5
"""Each worker gets about so many tasks of that. One is waited for so many times as long as it should take."""
MOST_INFEASIBILITY_SECONDS = 15
"""For testing one minimum as the cause of infeasibility. The answer only improves an error message."""
INFEASIBILITY_SHARES = 2
"""One such test may take so many even shares of the time left, as most end early."""

# The size of one task

FIRST_FULL_CONSTRUCTIONS, FULL_CONSTRUCTION_EVERY = 3, 4
"""When the whole front is constructed anew, which costs little more than aiming at a few corners."""
CONSTRUCTION_CORNERS = 6
"""Aimed at by one of the other constructions, which share their first steps."""
AGGREGATE_CORNERS = 20
"""In one task. Each takes milliseconds, which is no more than sending a task to a worker."""
EVOLUTION_AIMS, NEAR_ANCESTORS, RANDOM_ANCESTORS = 12, 12, 6
"""Evolution works round one corner. Some ancestors come from anywhere, to keep the population varied."""
POPULATION = 36
"""Small, so that a task of under a second sees several generations."""
SLOW_OFFSPRING, SLOW_BREEDING_FACTOR, SLOW_BREEDING_WORTH = 6, 3, 4
"""Where each child is a search of its own: the children of a generation, the factor on a task's seconds, and
how many times a success counts, as it gains several trains at several points."""
NSGA3_PARTITIONS = {3: 7, 4: 4, 5: 3, 6: 2}
"""By number of objectives. They give about one reference direction for each member of the population."""
SINGLE_OBJECTIVE_EVERY = 4
"""One Lagrangian bound in so many is on one objective. The others are on the total, which gaps measure."""
LAGRANGIAN_DECIMALS = 2
"""Weights are rounded, so that the same ones come again and their multipliers can be improved further."""
WEIGHT_VECTORS, LEAST_WEIGHT_SHARE = 12, 0.03
"""Weighted sums that outline a front. No weight is 0, or the solutions could be weakly dominated."""
MOST_WHOLE_WEIGHTS = 200
"""Vectors of them, for planes. With three objectives, the weights then go up to 4."""
DECOMPOSITION_SHARE = 0.25
"""Of a search's seconds, at most. Its planes nearly always narrow some gap, but give no better plan."""
POINTS_FOR_PLANES, LEAST_NARROWING = 30, 0.005
"""Such a plane is a success if it cuts the gaps of so many points by this share."""
POLISH_BATCH = 2
"""Solutions in one task. Few, so that the workers share them evenly."""
LARGEST_AUGMENTED_OBJECTIVE = 1e8
"""Beyond this, the terms that break ties in an epsilon-constraint step are below the solver's tolerances."""

# Samples

MOST_POINTS = 10_000
"""A front that is expected to be larger is sampled, as each point needs a checked plan and its files."""
SAMPLE_POINTS = 100
"""Enough to show the shape of a front, and few enough to prove."""
MOST_PIECE_POINTS = 2000
"""A piece whose front is expected to be larger is sampled too, as it would not be settled in time."""
EXPLORING_SHARE = 0.4
"""Of the time limit, or twice that while points are lacking. The rest improves and proves the sample."""
REFERENCE_POINTS_PER_POINT, EXPLORED_PER_POINT = 4, 2
"""How many are prepared, and how many are used at least, as several may lead to the same point."""
AIM_AHEAD = 0.003
"""An aim lies this share of each objective's range beyond the known front: better, yet within reach."""
NEIGHBOURS, NEIGHBOURHOOD = 20, 0.05
"""`--around` adds so many points, within this share of each objective's range: a close-up of the front."""
SAMPLE_CONSTRUCTION_AIMS, SAMPLE_CONSTRUCTION_CORNERS = 8, 2
"""In one construction: many while exploring with little effort, and few when improving with much."""
EARLY_BOUND_TASKS, EARLY_BOUND_POINTS = 3, 8
"""A few bounds while exploring give the gaps some meaning early on."""
SAMPLE_AGGREGATE_POINTS = 20
"""In one task. Fewer than of corners, as each point always takes two solves."""
MOST_AGGREGATE_WEIGHT = 100
"""Where units differ. Larger weights would make sums that a solver no longer counts exactly."""
MOST_SPREAD = 800
"""Spreading takes quadratic time, so reference points beyond this many fall at random."""
CANDIDATES_PER_REFERENCE_POINT = 8
"""Random candidates, of which the farthest are taken. More would spread them only a little better."""

# Limits on the coordinator's own work, during which the workers wait

MOST_TABLE_CELLS, MOST_CELLS_OF_TABLES = 1_500_000, 60_000_000
"""In one table of sums, and in those of all parts, which then take about a second and 150 MB."""
SMALL_TABLE = 10_000
"""So many cells cost nothing. A larger table is used only if it has fewer cells than there are sums."""
MOST_SUMMED_PAIRS, MOST_PAIRS_FOR_GAPS = 2_000_000, 200_000
"""Where no table fits, pairs of points are tried: up to so many for a sample, and so many for its gaps."""
SUPPORTING_WEIGHTS = 1000
"""Beyond that, only the best sums for so many weights are found: ten for each point of a sample."""
BOUND_TEST_BLOCK, SUM_BLOCK = 2_000_000, 200_000
"""Pairs of a vector and a bound, and sums of points, in one array. This keeps memory to tens of megabytes."""

# HiGHS

INTERIOR_POINT_ROWS = 4000
"""From so many rows, an LP is solved sooner by the interior-point method than by simplex."""
PLAIN_BRANCHING_VARIABLES, PLAIN_BRANCHING_SECONDS = 1000, 2
"""Up to so many variables, plain branching from a warm start is mostly quickest, and gets so long a try."""
PLAIN_BRANCHING_REWARD = 0.1
"""A failed try costs one credit and a success earns this, so tries end if over one in eleven fails."""
