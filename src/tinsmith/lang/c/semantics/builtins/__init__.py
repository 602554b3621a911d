"""The functions that exist without a declaration."""
