"""Networks and flows in rows and columns.

A file becomes sheets in ``sources``, and a sheet is made of ``cells``. From there on the kind of
file plays no part: ``headers`` knows what columns are called, ``locating`` finds the tables, and
``reading`` makes the network.
"""
