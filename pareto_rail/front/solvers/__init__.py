"""HiGHS and CP-SAT, with answers that are safe to take as proofs."""
