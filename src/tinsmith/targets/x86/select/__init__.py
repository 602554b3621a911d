"""Picks the x86-64 instructions for each IR value."""
