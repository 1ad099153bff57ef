"""The timetable model when existing trains may move."""
