"""Turns checked trees into calls of `cg`. Nothing here runs after the first error."""
