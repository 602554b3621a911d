"""Relocation kinds: what they all share, and one file an architecture."""
