"""The periodic event scheduling problem (PESP) of Serafini and Ukovich (1989), with optional trains."""
