"""The order model, for a constraint solver."""
