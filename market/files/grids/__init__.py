"""Files to grids of cleaned cells, and what the text in a cell means."""
