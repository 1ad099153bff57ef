"""Repeating timetables: periodic event scheduling, with its bounds and its heuristics."""
