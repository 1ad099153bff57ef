"""The constants of spreading. They express a preference, and none affects a score or a proof."""

SERVICE_WEIGHT, CATEGORY_WEIGHT = 1.0, 2.0
"""A passenger takes any train of a category, so its intervals matter more than those of one service."""
LINE_WEIGHT = 0.5
"""For all trains at either end of a shared stretch. Even intervals there share the slack out as buffer."""
LONGEST_INTERVAL, EXCESS_WEIGHT = 2, 3.0
"""In mean intervals. What a service or category has beyond this outweighs small gains in evenness."""
LEAST_GAIN = 1e-9
"""A smaller fall in unevenness is a rounding error."""

QUICK_PASSES = 8
"""Over all trains, while some interval is too long. Every point of a front pays for these."""
QUICK_TRACK_TESTS = 150
"""Trains whose tracks and trainsets the quick local search may test, which is slow beside the other tests."""
SWAP_REACH = 3
"""So many trains on either side count as nearby. Exchanges with others seldom help."""
TRIES_PER_TRAIN, FRUITLESS_ROUNDS = 60, 2
"""The random changes in one round of the thorough search, and the rounds without a gain that end it."""
THRESHOLD = 0.05
"""A round first accepts a rise of this share of one train's part in the unevenness."""
MEAN_SHIFT, MOST_PUSHED = 2, 8
"""The steps by which a random change shifts a train, and the trains that it may push along."""
NEARBY_RATE = 0.7
"""The share of random exchanges that are with a train nearby."""
LEAST_ROUND_GAIN = 0.001
"""A round that lowers the unevenness by a smaller share is fruitless: nobody would see the difference."""
GRACE_SECONDS = 0.5
"""By which a thorough pass may overrun to finish the quick pass with which it begins."""
