"""A module for each resource. An endpoint parses, makes one call and returns."""
