"""Relaxations, which give bounds."""
