"""From text to a table whose columns are described but not yet read."""
