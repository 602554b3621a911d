"""What every package needs: diagnostics, source positions, files, triples and limits."""
