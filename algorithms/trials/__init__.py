"""Algorithms that are far ahead on some networks, and that give up early on the others."""
