"""The front over many variants of one problem, each with its own cost, without solving them all."""
