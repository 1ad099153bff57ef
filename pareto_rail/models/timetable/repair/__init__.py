"""A compiled local search that lays trains with conflicts, and then routes the conflicts away."""
