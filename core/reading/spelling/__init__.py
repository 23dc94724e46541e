"""How people write column names, units, dates and gaps. Each function reads one piece of text."""
