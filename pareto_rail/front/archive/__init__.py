"""What a search knows: solutions from below and bounds from above."""
