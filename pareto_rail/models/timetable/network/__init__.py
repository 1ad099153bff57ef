"""The railway on its time grid, as every solver sees it."""
