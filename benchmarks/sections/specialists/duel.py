"""One call of ours against one of a peer."""

from collections.abc import Callable
from math import isclose
from typing import Any

from benchmarks.figures import Figure, compare
from benchmarks.measure import Disagreement
from benchmarks.settings import Settings
from benchmarks.timing import fastest


def against(
    name: str,
    ours: Callable[..., Any],
    peer: str,
    theirs: Callable[[], Any],
    settings: Settings,
    value: Callable[[Any], float] = float,
) -> Figure:
    """``value`` reads the optimum from each answer. Ours takes options, to fill the cache first."""
    ours(backend="compiled")
    (own, our_time), (other, their_time) = fastest(settings.repeats, ours, theirs)
    own, other = value(own), value(other)
    if not isclose(own, other, rel_tol=1e-5):
        raise Disagreement(f"{name}: the optima differ: ours is {own}, that of {peer} {other}")
    return compare(name, our_time, peer, their_time)


def sizes(settings: Settings, quick: int, *usual: int) -> tuple[int, ...]:
    return (quick,) if settings.quick else usual
