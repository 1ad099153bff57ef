"""Holds the product's claims against true fronts of small random cases. See "Checks" in docs/extending.md."""
