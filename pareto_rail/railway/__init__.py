"""Networks, timetables, the rule checker and indicators. No solver is imported here."""
