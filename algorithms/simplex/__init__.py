"""Network simplex."""

from mincostflow.algorithms.simplex.solver import NETWORK_SIMPLEX

__all__ = ["NETWORK_SIMPLEX"]
