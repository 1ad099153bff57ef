"""Repeating timetables made without a solver."""
