"""The optimizer: one file for each pass, and one list that orders them."""
