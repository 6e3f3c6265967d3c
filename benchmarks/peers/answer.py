"""What every peer returns."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from benchmarks.families import Instance

Status = Literal["optimal", "infeasible", "unbounded", "declined", "stopped", "crashed"]


class Answer(NamedTuple):
    """``seconds`` runs from the peer's built graph to its answer, or is the limit if it stopped.

    A peer declines a network that is outside its model or its range of numbers.
    """

    status: Status
    cost: int | None = None
    seconds: float = 0.0


Peer = Callable[[Instance], Answer]


class Unavailable(Exception):
    """Something that a measurement needs is not on this machine. The message says what to do."""
