"""The tuning constants of the timetable model over a horizon. None of them affects what a proof says."""

# Choice of methods

LARGE = 250_000
"""Terms in the time-indexed program beyond which HiGHS does not finish the root of a MIP in useful time."""
LARGE_WITH_SHIFT = 2_000_000
"""The same where existing trains may move. It is higher, as there is no rolling horizon to turn to."""
LARGE_WITH_GAPS = 50_000
"""The same where the gaps between existing trains bound all services, far more tightly than the LP does."""
ANNEALED_TERMS = 20_000
"""An annealing gets a second, or one for so many terms. A small railway gains more from many short ones."""
MOST_PARTS = 16
"""Independent groups of services beyond this many are merged, as each part has a search of its own."""
MOST_PIECES = 400
"""Likewise for the pieces of one group. A day of trains every ten minutes, both ways, has fewer."""
MOST_TALLIES, MOST_TALLIED_POINTS = 6, 3000
"""Pieces that are tied by their numbers of trains pay only if the whole front of each can be found."""
MOST_TRAIN_PAIRS = 40_000
"""The order model grows with the square of the trains on each section. Past this it no longer pays."""
MOST_SPAN_EDGES = 10
"""Capacity inequalities are stated for spans between so many first and last times, which keeps them few."""

# Beam search and evolution

BEAM_WIDTHS = (1, 2, 3, 1, 5, 2, 8, 3, 16)
"""A wider beam is not always better, so successive efforts try different widths."""
MOST_ADDITIONS = 60
"""The beam tries every addition at every step, so those that hold a train back are sampled beyond this."""
FEWEST_HELD_ADDITIONS = 4
"""So many of those are always tried, or a railway with many services would never see an overtaking."""
TRAINS_PER_CHILD = 300
"""About how many trains the local search for one child may insert, so that all children take as long."""
CROSSOVER_RATE = 0.3
"""Splicing two timetables wastes capacity at the joint, so most children come from mutation alone."""
DWELL_MUTATION_RATE = 0.4
"""The share of a mutated train's dwells that are drawn at random. The rest are as short as they can be."""
MEAN_HOLD_BACK = 5
"""The steps by which a mutation delays a departure: about a headway, which lets one train go first."""
UNDO_SHIFT_RATE = 0.3
"""How often a mutation moves an existing train back, so that the search also finds the small shifts."""

# Moves of existing trains

MOST_FILLINGS = 20_000
"""Orders of trains that are listed for one gap, in about a second. A wider gap gets a plain count."""
PRICE_BISECTIONS = 8
"""They find the price of a step's move to 1/256 of a train, below which the best moves no longer change."""

# Repair of conflicts

MOST_REPAIR_STEPS = 8000
"""Costs grow with the square of the horizon, and must fit in 32 bits."""
LEAST_REPAIR_MOVES, MOST_REPAIR_MOVES = 400, 8000
"""For one child. A move takes about a twentieth of a millisecond, and a last train may need thousands."""
WEIGHT_RISE, MOST_WEIGHT = 64, 1 << 14
"""A conflict at first costs as much as so many steps of waiting, and so much more each time that it stays.
With less, trains wait less but fewer fit."""
WEIGHT_MEMORY = 5000
"""The weights are halved after so many moves. With a far shorter memory, fewer trains were fitted."""
ROLLING_WORTH_BESIDE_REPAIR = 0.02
"""The rolling horizon then seldom gains, and its windows are slow. It waits until evolution has stalled."""
CROSSOVER_TIMES = 4
"""The times at which joining two parents is tried. Counting is cheap, and only the best child is repaired."""
LEAST_SPARED_TRAINS = 2
"""Dropped from a parent that has more of one kind than the aim. Now and then it is many more."""
FILLING_MOVES, MOST_FAILED_KINDS = 60, 3
"""Once a kind of train has failed to fit, a few others get a short try each."""
HURRY_ROUNDS = 4
"""How often each train looks for a quicker path."""
REMEMBERED_PATHS = 20_000
"""As arrays. Parents share most of their trains."""

# Sequences on one section

PAIR_TRANSFERS = (0, -0.25, 0.25, -1, 1)
"""Shares of its worth that a train gives to its partner. With 1, the scarcer direction bounds both."""

# Flights

MANY_TRAINS = 150
"""With fewer trains than this, the beam can try their orders one by one, and flights add nothing."""
FLIGHT_PATIENCE = 40
"""The search for one aim ends after so many fruitless changes for each kind of flight."""
NEAREST_FLIGHT_ORDERS = 6
"""The best orders of so many nearby aims are tried as a start. Each try costs as much as one change."""

# Rolling horizon

WINDOW_DEPARTURES = 500
"""About how many departures a window offers, over all services. HiGHS settles that many in a second."""
WINDOW_HEADWAYS = (3, 12)
"""The shortest and longest window, in headways: long enough to reorder trains, and short enough to solve."""
WINDOW_ADVANCE = 2 / 3
"""Windows overlap by the rest of their length, which lets each undo what the last did badly at its end."""
DEMAND_PRIORITY, AIM_PRIORITY = 16, 3
"""What a train is worth towards a demand and towards the aim, where any further train is worth 1."""
LATENESS_COST = 0.5
"""For the latest arrival of a window. It is less than a train, and frees units early."""
WINDOW_GAP = 0.3
"""A window's solve stops this near its bound, when no further train can fit."""

# Lagrangian relaxation

REPAIRS_PER_CALL = 3
"""Each repaired plan that is better also sizes the next steps better."""
DESCENT_SHARE = 0.7
"""Of a call's time. The rest is for the repairs."""
FIRST_PACE, LEAST_PACE, MOST_PACE = 0.1, 1e-3, 2.0
"""The factor of the volume algorithm's step. The subgradient method converges for factors up to 2."""
PACE_GROWTH, PACE_DECAY, FAILURES_BEFORE_DECAY = 1.1, 0.7, 20
"""The pace grows with each better bound, and falls after so many steps without one."""
LEAST_BLEND, MOST_BLEND = 0.004, 0.1
"""The weight of the newest routing in the average. It falls with the pace, so that the prices settle."""
COUPLING_SCALE = 30
"""A unit that lacks all day weighs in a step like so many overfull cliques."""
WORTH_IN_INTENSITY = 2
"""The best train's worth counts as so many headways of intensity, which is a neighbour on either side."""
