"""Maximum flows, by Goldberg and Tarjan's push-relabel method."""

from mincostflow.algorithms.push_relabel.solver import NAME, push_relabel

__all__ = ["NAME", "push_relabel"]
