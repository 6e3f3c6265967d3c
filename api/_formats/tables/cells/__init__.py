"""A sheet of cells, and the labels and numbers that they spell."""
