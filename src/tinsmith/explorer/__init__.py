"""Shows a module's source, its IR after each pass and its assembly, as one web page."""
