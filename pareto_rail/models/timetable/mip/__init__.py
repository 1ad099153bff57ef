"""The time-indexed integer program, and the rolling horizon that solves it in windows."""
