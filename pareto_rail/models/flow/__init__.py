"""The flow model (Liao 2021, model 5-1): trains under section and station capacities, without times."""

from pareto_rail.models.flow.model import FlowModel, read

__all__ = ["FlowModel", "read"]
