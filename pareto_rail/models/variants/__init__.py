"""A scenario with options or buffer levels: many ordinary models, and one front over them all."""
