"""Goldberg and Tarjan's cost scaling."""

from mincostflow.algorithms.cost_scaling.solver import COST_SCALING

__all__ = ["COST_SCALING"]
