"""The timetable model, written from docs/scenario.md and docs/resources.md with no code of the product."""
