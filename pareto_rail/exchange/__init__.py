"""Timetables from other tools turned into scenarios, and plans written out for them."""

from pareto_rail.exchange.imported import Imported
from pareto_rail.exchange.importing import import_file

__all__ = ["Imported", "import_file"]
