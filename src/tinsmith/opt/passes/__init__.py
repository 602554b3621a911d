"""One file for each pass. `opt.pipeline` puts them in order."""
