"""The kinds of task that find solutions and bounds."""
