"""Figures of the plan behind one point."""
