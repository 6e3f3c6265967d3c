"""Exact numbers in bulk: columns, integer arrays that never wrap, and decimal spellings."""
