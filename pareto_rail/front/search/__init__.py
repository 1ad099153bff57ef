"""The search strategies, which decide what to ask next."""
