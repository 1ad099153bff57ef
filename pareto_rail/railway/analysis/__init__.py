"""What a finished timetable is like: how full, how punctual, and why no more fits. Results are data."""
