"""The object model, and the file formats that hold it."""
