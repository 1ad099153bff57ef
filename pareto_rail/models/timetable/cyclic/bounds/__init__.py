"""Relaxations of a repeating timetable. They lose no plan, and so give bounds."""
