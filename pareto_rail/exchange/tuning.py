"""The numbers by which an import guesses what a timetable does not state. Times are seconds."""

# The network
DIRECT = 1.3
"""A way up to this many times the straight line is as good as straight."""
WINDING = 3.0
"""The same, where some train is seen to call at both ends and at stations between."""
SLOWER = 1.6
"""The same without a map, where running times stand for distances."""
ON_SHAPE_KM, OFF_SHAPE_KM = 0.1, 0.6
"""A shape surely runs through a station this near, and surely misses one this far."""
BRANCHING_KM = 3.0
"""On shorter hops, as in a metro, a shape may pass close to the stations of other lines."""
RAILWAY_SPACING_KM = 2.0
"""Trams and metros stop more often than this."""

# The trains
THROUGH_WAIT = 20 * 60
"""A vehicle that stands longer between two trips starts a new train."""
COUPLED_HOPS, COUPLED_TIME = 2, 10 * 60
"""Portions of one route share this many hops, or this much time. Other trains must share a multiple."""
NIGHT = 6 * 3600
"""Until this time of the morning, a train may count as one of the day before."""

# The rules
URBAN_HEADWAY, PASSENGER_HEADWAY, MIXED_HEADWAY = 120, 240, 300
"""Usual planning values. Half of each is about the least that signals of that kind allow."""
CLEARANCE = 60
BUFFER = 60
CLOSE_PAIRS = 2
"""One pair of trains too close together may be a slip in the file, and proves no second line."""
STAYING = 0.25
"""The share of a section's trains that must call for a second line nearby to go on over it."""
MOST_CONFLICTS = 15_000
"""Fitting so many takes about half a minute. A large suburban network has a few thousand."""
MOST_CHECKED_CALLS = 200_000
"""Checking so many takes a few seconds. Beyond that the import leaves it to `check`."""
SHIFTS = (15, 30, 45, 60, 90, 120, 150, 180, 240, 300, 360, 480, 600)
"""How far an estimated passing time may move, either way, to keep clear of other trains."""
QUICKEST = 0.75
"""The share of its estimated time on a section that such a move must leave a train."""
CHANCE, CHANCE_IF_LIKELY = 0.035, 0.25
"""Track is single if opposing trains would miss each other by chance at most this often. More doubt is
allowed where trains are also seen to wait for each other, or are too few to pay for a second track."""
SPARSE_INTERVAL = 90 * 60
CHANCE_REACH = 120
"""That chance is measured by moving one direction up to this many minutes either way."""
CROSSING_WAIT = 2 * 60
"""A train that stands this long while an opposing one passes is taken to wait for it."""
LOOP_WAIT = 3 * 60
"""A halt this long suggests a loop to wait in."""

# The question
MAX_KINDS = 3
MAX_SPARE = 12
LONGEST_JOURNEY = 4 * 3600
"""Beyond this, a first sweep of whole journeys has too little time to find much."""
STRETCH_TIME = 80 * 60
"""The length of the stretch that is studied in place of such journeys."""
SPARE_TIME = 2 * 3600
"""How much longer the horizon is than the slowest journey."""
LONGEST_DWELL = 20 * 60
SLOWER_JOURNEY, DWELL_SLACK = 0.1, 2 * 60
"""On a main line an added train may stand longer, to fit between the others: by this share of its journey in
all, and by this much at one stop. With more, an express could fit by becoming as slow as a local."""
CYCLE_STARTS, CYCLES_TRIED = 15 * 60, 12
"""The cycles that are compared begin this far apart. So many of the best are searched for conflicts."""
NEARLY_PEAK = 0.9
"""A cycle with this share of the busiest one's traffic may stand for the peak."""
TIME_LIMIT = 25
