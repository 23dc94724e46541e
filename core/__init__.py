"""Statistics and file reading: arrays and bytes in, values out."""
