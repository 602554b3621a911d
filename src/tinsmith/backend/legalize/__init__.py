"""Rewrites what a target lacks into what it has, or into calls to helper routines."""
