"""The keys of a railway scenario, and how they become a `Railway`."""
