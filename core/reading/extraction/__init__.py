"""From a table to series: choose the columns, then read their cells."""
