"""The solvers and path searches, each written once against the abstract data types.

The names here are what an author of another algorithm needs.
"""

from mincostflow.algorithms.interface import Algorithm, Answer, Run
from mincostflow.algorithms.potentials import find_potentials

__all__ = ["Algorithm", "Answer", "Run", "find_potentials"]
