"""`pareto_front`: the front of any linear Pyomo model."""
