"""Recursive descent over tokens. Each rule hands its parts to `semantics` at once."""
