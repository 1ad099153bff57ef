"""The numbers that tune the search over variants. None changes what is proved."""

from pareto_rail.front.tuning import Opening

CACHED_BITS = 2**29
"""In one cache of sets of variants, which is 64 MB."""
MOST_COMPARED = 256
"""Subsets of the options that decide one aspect. Each takes a reading of the scenario, so beyond this many
a subset is compared only with those that differ from it in one option."""
LOADED_VARIANTS = 24
"""Whose programs and decoders a worker keeps. Most variants are asked a few questions and then never again."""
CARRYING_SECONDS = 0.3
"""For moving one task's plans to cheaper variants. Each try is a full check of a plan."""

FRONT_OPENING = Opening(30, 5)
"""Of the search of one variant's whole front. It is a last resort, unless that front is large or has parts."""
LARGE_FRONT = 200
"""Expected points. Above this, a variant's own strategy finds them sooner than corners asked one by one."""
FEW_VARIANTS = 16
"""With large fronts, so many variants are searched whole before single corners get a turn."""
AIMS, ANCESTORS = 6, 4
"""In one task of a heuristic. Each ancestor must be checked on the variant, which is slow."""
