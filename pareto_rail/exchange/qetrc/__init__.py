"""Diagram files of qETRC and of its forerunner pyETRC."""
