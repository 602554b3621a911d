"""Puts the stages together, and finds headers, libraries and helper routines."""
