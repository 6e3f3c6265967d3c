"""Networks and flows in rows and columns.

A file becomes sheets in ``sources``, and a sheet is made of ``cells``. From there on the kind of
file plays no part, and ``reading`` takes these steps:

1. ``blocks`` say where each role's cells are. The user gives them, or else ``guessing`` proposes
   them, by the layout of the sheets and by the ``meaning`` of their words.
2. ``building`` reads the cells of each block, and ``assembling`` makes one network of them.

Each step writes what it did and what it doubts in an ``account``, as do the ``checks``.
"""
