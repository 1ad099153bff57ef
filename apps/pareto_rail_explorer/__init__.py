"""The explorer: a Dash app that leads from a front to a decision."""
