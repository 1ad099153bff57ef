"""Timetables that are built without a solver."""
