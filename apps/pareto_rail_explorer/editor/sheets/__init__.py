"""The editor's pages, each drawn from a draft."""
