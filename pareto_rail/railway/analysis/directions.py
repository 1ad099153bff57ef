"""Totals split by the direction in which the trains run."""

from collections.abc import Sequence

from pareto_rail.railway.counting import Batch, totals
from pareto_rail.railway.network import Railway, Service

DIRECTIONS = ("down", "up")


def direction_of(railway: Railway, service: Service) -> str:
    """From its origin towards its terminus. A service that comes back counts by the way that it sets out."""
    origin, terminus = service.route[0], service.route[-1]
    return railway.direction((origin, service.route[1] if origin == terminus else terminus))


def runs_both_ways(railway: Railway) -> bool:
    return len({direction_of(railway, service) for service in railway.services.values()}) > 1


def totals_by_direction(railway: Railway, batches: Sequence[Batch]) -> dict[str, dict[str, float]]:
    """For `down` and for `up`: each category's total, and the `trains` and the `output` of all."""
    ways = {name: direction_of(railway, service) for name, service in railway.services.items()}
    return {way: totals(railway, [batch for batch in batches if ways[batch[0]] == way]) for way in DIRECTIONS}
