"""The numbers that tune the search over variants. None changes what is proved."""

from pareto_rail.front.tuning import Opening

CACHED_BITS = 2**29
"""In one cache of sets of variants, which is 64 MB."""
MOST_COMPARED = 256
"""Subsets of the options that decide one aspect. Each takes a reading of the scenario, so beyond this many
a subset is compared only with those that differ from it in one option."""
LOADED_VARIANTS = 24
"""Whose programs and decoders a worker keeps. Most are asked a few questions, and then never again."""
CARRYING_SECONDS = 0.3
"""For moving one task's plans to cheaper variants. Each try is a full check of a plan."""

FRONT_OPENING = Opening(30, 5)
"""Of the search of one variant's whole front. It comes last, unless that front is large or has parts."""
UNFINISHED_FRONTS = 4
"""Such searches that one worker keeps to go on with. Each holds its programs, which may be large."""
LARGE_FRONT = 200
"""Expected points. Above this, a variant's own strategy finds them sooner than corners asked one by one."""
FEW_VARIANTS = 16
"""With large fronts, so many variants are searched whole before single corners get a turn."""
AIMS, ANCESTORS = 6, 4
"""In one task of a heuristic. Each ancestor must be checked on the variant, which is slow."""
LEAST_HALVINGS = 0.2
"""For a success: about an eighth of one corner's candidates. A quick relaxation that rules out thousands of
variants one by one would otherwise keep all the turns, and no better plan would be found."""
WEIGHED_CORNERS = 64
"""Whose candidates are counted before each task. The workers wait meanwhile."""
CEILING_SECONDS = 2
"""For the first bounds. One variant is enough where all options only help; each other option doubles them."""
HEURISTIC_HANDICAP = 4
"""A heuristic's time counts so many times. Its new points mostly save a little cost, which is easy while
plans have many options, and a solver gets to the few that are needed much sooner."""
