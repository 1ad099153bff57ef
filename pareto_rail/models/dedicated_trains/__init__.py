"""Freight trains between metro trains, after Di, Zuo and Luo (2024)."""

from pareto_rail.models.dedicated_trains.model import read
from pareto_rail.models.dedicated_trains.schema import DedicatedTrains as Schema

__all__ = ["Schema", "read"]
