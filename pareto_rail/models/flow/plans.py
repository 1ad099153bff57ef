"""The plan of the flow model."""

from collections.abc import Sequence

FlowPlan = Sequence[int]
"""The number of trains of each service, in the scenario's order."""
