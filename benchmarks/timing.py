"""The one rule for repeating a measurement, which holds for us and for the peers alike."""

from collections.abc import Callable, Iterator
from time import perf_counter
from typing import TypeVar

Result = TypeVar("Result")

# Long runs vary little, and repeating them would take most of the suite's time.
BUDGET_SECONDS = 3.0


def rounds(repeats: int) -> Iterator[int]:
    """Count up to ``repeats``, but start no round once the budget is spent."""
    deadline = perf_counter() + BUDGET_SECONDS
    for index in range(repeats):
        yield index
        if perf_counter() > deadline:
            return


def fastest(call: Callable[[], Result], repeats: int) -> tuple[Result, float]:
    """The last result of ``call``, and the fewest seconds it took."""
    times = []
    for _ in rounds(repeats):
        start = perf_counter()
        result = call()
        times.append(perf_counter() - start)
    return result, min(times)
