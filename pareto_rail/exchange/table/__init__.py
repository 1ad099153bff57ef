"""Timetables in CSV and xlsx, as planners keep them."""
