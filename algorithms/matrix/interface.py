"""What an algorithm on a matrix is given, and what it gives back."""

from typing import NamedTuple

from mincostflow.adt import TotalMap
from mincostflow.adt.keys import Lookup


class Matrix(NamedTuple):
    """Cells go row by row. As nodes, the columns are numbered after the rows."""

    height: int
    width: int
    cost: Lookup
    has_hub: bool
    """Whether the last row costs nothing, and stands for what the columns go without."""


class Support(NamedTuple):
    """An optimum: the cells that carry something, and potentials that prove it."""

    size: int
    cell: TotalMap
    potential: TotalMap
