"""Simulated annealing over whole days with a fleet."""
