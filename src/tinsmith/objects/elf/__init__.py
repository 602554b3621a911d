"""ELF: relocatable files written and read, and the symbols of shared libraries."""
