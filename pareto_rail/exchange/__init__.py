"""Timetables from other tools turned into scenarios, and plans written out for them."""

from pareto_rail.exchange.importing import Imported, import_file

__all__ = ["Imported", "import_file"]
