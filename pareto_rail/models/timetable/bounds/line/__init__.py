"""Bound a whole line by the sequences on all its sections, tied together by prices."""
