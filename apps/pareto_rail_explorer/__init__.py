"""The explorer: a Dash app that leads from a front to a decision."""

FIRST_EXAMPLE = "caltrain-hour"
"""What `demo` opens, and the start page lists first: a real line in a repeating hour."""
