"""Maximum flows, from the arrays to the value."""

from collections.abc import Iterator

import numpy as np

import mincostflow as mcf
from benchmarks.cuts import SHAPES, Pipes, frames
from benchmarks.figures import Figure, compare
from benchmarks.measure import Disagreement
from benchmarks.peers.race import load
from benchmarks.settings import Settings
from benchmarks.timing import fastest

SCALE = 10**6
"""OR-Tools gets floats as whole multiples of one over this."""

SMALL_CALLS = 200


def maximum_flows(settings: Settings) -> Iterator[Figure]:
    """max_flow against OR-Tools, whole calls; it gets floats rounded to six decimals"""
    for name, (make, quick_size) in SHAPES.items():
        if settings.wants(name):
            pipes = make(settings.seed, quick_size) if settings.quick else make(settings.seed)
            yield _measured(name, [pipes], settings.repeats)
    for size in (2, 4) if settings.wants("frames") else ():
        many = [frames(settings.seed + call, size) for call in range(SMALL_CALLS)]
        name = f"{SMALL_CALLS} frames of {len(many[0].tail)} edges"
        yield _measured(name, many, settings.repeats)


def _measured(name: str, problems: list[Pipes], repeats: int) -> Figure:
    load("OR-Tools")
    from benchmarks.peers.or_tools_max_flow import largest_value

    scale = SCALE if problems[0].capacity.dtype.kind == "f" else 1
    rounded = [p._replace(capacity=np.rint(p.capacity * scale).astype(np.int64)) for p in problems]
    for pipes, whole in zip(problems, rounded, strict=True):
        most, value = _solved(pipes), largest_value(whole)
        mcf.verify(most.network, most)
        if abs(most.exact_value * scale - value) > (len(pipes.tail) if scale > 1 else 0):
            values = f"mincostflow {most.value}, OR-Tools {value / scale}"
            raise Disagreement(f"{name}: the values differ: {values}")
    (_, ours), (_, theirs) = fastest(
        repeats,
        lambda: [_solved(pipes).value for pipes in problems],
        lambda: list(map(largest_value, rounded)),
    )
    details = {"edges": len(pipes.tail), "stats": dict(most.stats)}
    return compare(name, ours, "OR-Tools", theirs, note=most.stats["algorithm"], details=details)


def _solved(pipes: Pipes) -> mcf.MaxFlow:
    network = mcf.Network.from_arrays(pipes.tail, pipes.head, capacity=pipes.capacity)
    return mcf.max_flow(network, pipes.source, pipes.sink)
