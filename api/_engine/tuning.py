"""The thresholds at which the engine changes its method. None of them can change an answer.

They are a value among the options, so that a test can send a small problem the way of a large one.
The defaults are rough break-even points on the inputs in ``benchmarks/``, on two x86-64 cores.
"""

from typing import Any, NamedTuple


class Tuning(NamedTuple):
    """*Work* is what algorithms report to their observer, in units of about one edge read."""

    one_run: bool = True
    """Whether a form may settle a small problem, or a small change, in one run of the backend."""
    small_network: int = 500
    """Up to this many nodes and edges, rounding and repair take longer than wide words do."""
    many_long_bounds: int = 50_000
    """More bounds with many digits than this are rounded, or each would become a Python integer."""
    wide_work_per_edge: int = 500
    """A repair in wide words that has done this much work has taken about as long as iterative
    refinement would, and gives way to that."""
    assignment_passes: int = 100
    """Augmenting paths give way to the simplex after this many passes over the matrix ..."""
    least_assignment_work: int = 20_000_000
    """... or after this much work, if that is more."""
    ties_per_node: int = 16
    """With more nearly tight cells, those are solved as a matrix of their last digits first."""
    sparse_passes: int = 3
    """On a square sparse matrix, they give way to the auction after this many passes."""
    fewest_edges_for_trees: int = 10_000
    """A maximum flow with as many edges may get a trial of search trees ..."""
    tree_passes: int = 15
    """... which give way to push-relabel after this many passes over them."""
    kept_bytes: int = 2**24
    """A buffer for rounded costs of up to this size is kept for the next call, since touching
    fresh pages takes longer than an easy assignment does."""
    fewest_edges_for_a_tree: int = 10_000
    """With as many edges, the simplex starts from a flow on a spanning tree if that is deep."""
    long_path: int = 16
    """From this many edges between supply and demand, paths that crowd favour cost scaling."""
    most_distances_held: tuple[int, ...] = (2**18, 2**19, 2**20, 2**23, 2**25, 2**26)
    """Up to so many distances are held as a matrix: with one axis, with two, and so on, where the
    last serves any more. The more axes there are, the less do boxes prune."""
    multiscale: Any = None
    """Other settings for transport between points than that algorithm's defaults."""
