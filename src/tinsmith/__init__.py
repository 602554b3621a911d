"""A native compiler toolkit. The names here are loaded on first use."""

__version__ = "0.1.0"
