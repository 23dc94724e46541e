"""Turn the bytes of a wind file into a series."""
