"""Spread the trains of a timetable evenly over the horizon, without changing what it scores."""
