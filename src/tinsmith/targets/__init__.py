"""One folder for each family of machines."""
