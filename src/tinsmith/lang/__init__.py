"""The frontends. Each reaches the compiler through `tinsmith.cg` alone."""
