"""Networks and solutions to and from files. Each format's module loads when it is first used."""

from mincostflow._formats.reading import read, read_solution
from mincostflow._formats.writing import write

__all__ = ["read", "read_solution", "write"]
