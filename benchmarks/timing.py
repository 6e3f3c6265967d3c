"""The one rule for repeating a measurement, which holds for us and for the peers alike."""

from collections.abc import Callable, Iterator
from time import perf_counter
from typing import Any

# Long runs vary little, and repeating them would take most of the suite's time.
BUDGET_SECONDS = 3.0


def rounds(repeats: int) -> Iterator[int]:
    """Count up to ``repeats``, but start no round once the budget is spent."""
    deadline = perf_counter() + BUDGET_SECONDS
    for index in range(repeats):
        yield index
        if perf_counter() > deadline:
            return


def fastest(repeats: int, *calls: Callable[[], Any]) -> list[tuple[Any, float]]:
    """For each call, its last result and the fewest seconds it took, within a budget of its own.

    The calls take turns, so that a change in the machine's load reaches them all.
    """
    results: list[Any] = [None] * len(calls)
    times: list[list[float]] = [[] for _ in calls]
    for _ in range(repeats):
        for index, call in enumerate(calls):
            if sum(times[index]) <= BUDGET_SECONDS:
                start = perf_counter()
                results[index] = call()
                times[index].append(perf_counter() - start)
    return list(zip(results, map(min, times), strict=True))
