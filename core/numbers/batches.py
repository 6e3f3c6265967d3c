"""Long passes over arrays, in pieces that stay in the cache and let a solve be stopped."""

from collections.abc import Iterator

from mincostflow.adt.meter import checkpoint

BATCH = 16_384


def batches(count: int) -> Iterator[slice]:
    """At least one slice, and together they cover ``count`` places."""
    yield slice(0, BATCH)
    for start in range(BATCH, count, BATCH):
        checkpoint()
        yield slice(start, start + BATCH)
