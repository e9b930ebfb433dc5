"""Cell values: from a cell's text to a date, a figure, a name or a code."""
