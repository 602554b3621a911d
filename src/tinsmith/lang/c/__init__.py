"""The C frontend."""
