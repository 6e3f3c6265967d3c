"""Blocks: each role is a range of cells or a constant, and they broadcast as numpy's arrays do.

``syntax`` reads and prints them, ``binding`` finds their sheets, ``completing`` adds what goes
without saying, and ``unfolding`` and ``parsing`` turn one into the part of a network that it holds.
"""
