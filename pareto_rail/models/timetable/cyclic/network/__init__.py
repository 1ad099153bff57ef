"""A repeating timetable's railway on the time grid. Times are steps, unless they are said to be seconds."""
