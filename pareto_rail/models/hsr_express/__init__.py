"""Express boxes on high-speed passenger trains, after Mi, Lu, Yang and Qi (2025)."""

from pareto_rail.models.hsr_express.model import read
from pareto_rail.models.hsr_express.schema import HsrExpress as Schema

__all__ = ["Schema", "read"]
