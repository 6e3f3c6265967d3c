"""Flows from the rows of a matrix to its columns. Every pair is an edge, and no ends are stored."""
