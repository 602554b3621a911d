"""The linker: resolves symbols, lays sections out and relocates them. Start at `steps`."""
