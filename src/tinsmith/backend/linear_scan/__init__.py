"""Register allocation for a whole function, after Wimmer and Mössenböck's linear scan (2005)."""
