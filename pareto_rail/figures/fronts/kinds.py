"""Which figures can show a front, and which of them is easiest to read."""

from collections.abc import Callable

from pareto_rail.decision.choice import Choice
from pareto_rail.decision.investment import has_options
from pareto_rail.decision.points import Points
from pareto_rail.figures.fronts.bars import MOST_ROWS, bars
from pareto_rail.figures.fronts.grid import fits_grid, grid
from pareto_rail.figures.fronts.investment import investment
from pareto_rail.figures.fronts.objectives import slices, space, staircase
from pareto_rail.figures.fronts.parallel import parallel
from pareto_rail.figures.style import Figure
from pareto_rail.wording.words import Words

FrontFigure = Callable[[Words, Choice], Figure]


def front_figures(points: Points) -> dict[str, FrontFigure]:
    """By name. The first shows the most values as numbers, and is always flat."""
    count = len(points.objectives)
    every: list[tuple[FrontFigure, bool]] = [
        (investment, count > 1 and has_options(points)),
        (staircase, count == 2),
        (bars, count > 1 and len(points) <= MOST_ROWS),
        (grid, fits_grid(points)),
        (slices, count == 3),
        (parallel, True),
        (space, count == 3),
    ]
    return {draw.__name__: draw for draw, suits in every if suits}
