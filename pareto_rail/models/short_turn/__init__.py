"""Full-length and short-turn metro services, after a study of Shanghai Line 1."""

from pareto_rail.models.short_turn.model import read
from pareto_rail.models.short_turn.schema import ShortTurn as Schema

__all__ = ["Schema", "read"]
