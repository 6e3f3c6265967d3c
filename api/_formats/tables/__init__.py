"""Networks and flows in rows and columns.

A file becomes sheets in ``sources``, and a sheet is made of ``cells``. From there on the kind of
file plays no part, and ``reading`` takes these steps:

1. ``choosing`` tells which sheet is which, and ``locating`` finds the table in each.
   One that is a matrix of costs is unfolded by ``grids``.
2. ``headers`` and ``meaning`` give columns their roles, and ``parsed`` reads their cells.
3. ``assembling`` makes the network, once ``naming`` and ``sides`` have said what its nodes are.
   ``modelling`` gives them their terms.

Each step writes what it did and what it doubts in an ``account``, as do the ``checks``.
"""
