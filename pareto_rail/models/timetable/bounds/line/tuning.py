"""How the prices of the line's relaxation move. Any prices give a bound, so none of this affects a proof."""

MOST_ROUNDS, ENOUGH_ROUNDS = 800, 400
"""More rounds gain little. With fewer than enough, it pays to start again with more time."""
FIRST_SOFTNESS, LAST_SOFTNESS = 0.2, 0.01
"""Choices so near the best, in mean prices of their section, are mixed with it. All steps shrink with it."""
PATH_SOFTNESS = 0.35
"""The same for paths, as a share of the softness times the worth of the best train."""
PACE, TRACK_PACE, LEVEL_PACE, PAIR_PACE = 0.1, 0.0007, 1.5, 0.2
"""The steps for an entry, for a track, for a whole section and for a pair. With twice these, prices swing."""
MOMENTUM, DAMPING = 0.97, 6
"""A price keeps most of its last step. The latest push counts so many times more, or prices would swing."""
LEAST_LEVEL = 1e-4
"""The steps of a section that limits nothing stay large enough for its prices to come back."""
MOST_EXCESS = 2
"""Many paths may want one entry at once. Only so many trains count, or its price would leap out of range."""
