"""Maximum flows by two search trees that are kept from one augmentation to the next.

It suits networks in which most nodes adjoin a terminal and paths are short, as in the graph cuts
of computer vision. Its time has no polynomial bound. See Boykov and Kolmogorov, *An Experimental
Comparison of Min-Cut/Max-Flow Algorithms for Energy Minimization in Vision* (2004).
"""

from mincostflow.algorithms.search_trees.solver import BOYKOV_KOLMOGOROV

__all__ = ["BOYKOV_KOLMOGOROV"]
