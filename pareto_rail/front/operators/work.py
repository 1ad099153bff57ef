"""Earlier names of the kinds of work, which `tests/oracle/product.py` imports."""

from pareto_rail.front.operators.bounds import AggregateBound as Sketch
from pareto_rail.front.operators.bounds import LpBound as Plane
from pareto_rail.front.operators.bounds import WeightedSumBound as Price
from pareto_rail.front.operators.epsilon_constraint import CornerFeasibility as Decide
from pareto_rail.front.operators.epsilon_constraint import EpsilonConstraint as Maximise
from pareto_rail.front.operators.heuristics import Construct, Evolve, Improve

__all__ = ["Construct", "Decide", "Evolve", "Improve", "Maximise", "Plane", "Price", "Sketch"]
