"""Long passes over arrays, in pieces that stay in the cache and let a solve be stopped."""

from collections.abc import Iterator

import numpy as np

from mincostflow.adt.meter import checkpoint
from mincostflow.core.numbers.integers import Array

BATCH = 16_384


def batches(count: int, items: int = 1) -> Iterator[slice]:
    """At least one slice, and together they cover ``count`` places of so many ``items`` each."""
    step = max(1, BATCH // items)
    yield slice(0, step)
    for start in range(step, count, step):
        checkpoint()
        yield slice(start, start + step)


def gathered(values: Array, places: Array) -> Array:
    """``values[places]``. numpy would first copy all places into its own type of index."""
    found = np.empty(len(places), values.dtype)
    for batch in batches(len(places)):
        values.take(places[batch], out=found[batch], mode="clip")
    return found
