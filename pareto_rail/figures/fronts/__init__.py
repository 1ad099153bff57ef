"""Figures of a whole front."""
