"""A synthetic wind series to try windfit on."""
