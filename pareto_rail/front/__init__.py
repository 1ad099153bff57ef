"""Multi-objective search and choice. Nothing here knows of railways."""
