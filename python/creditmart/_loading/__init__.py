"""Finding out how to read a data file."""
