"""Freight cars in metro trains, after Jia and Zhang (2023)."""

from pareto_rail.models.shared_cars.model import read
from pareto_rail.models.shared_cars.schema import SharedCars as Schema

__all__ = ["Schema", "read"]
