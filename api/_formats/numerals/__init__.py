"""Exact numbers from text and to text, for every format."""
