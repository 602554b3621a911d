"""Type layout and call classification, with one file for each convention."""
