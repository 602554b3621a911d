"""The passes on loops."""
