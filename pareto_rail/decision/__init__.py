"""Choosing a point from a finished front. It is no part of the search."""
