"""The run folder: make, open, check and resume it."""
