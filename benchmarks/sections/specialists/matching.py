"""Assignments that are sparse, or far from square."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import mincostflow as mcf
from benchmarks.figures import Figure
from benchmarks.sections.calls import peer_module
from benchmarks.sections.specialists.duel import against, sizes
from benchmarks.settings import Settings

Dice = np.random.Generator

_SCALE = 10**6
"""OR-Tools gets floats as whole multiples of one over this."""


def assignments(settings: Settings) -> Iterator[Figure]:
    """Sparse and wide assignments, from the matrix to the pairs"""
    if not settings.wants("assignment"):
        return
    dice, graphs = np.random.default_rng(settings.seed), peer_module("scipy.sparse.csgraph")

    def measured(name: str, cost: Any, peer: str, theirs: Callable[[], Any], **own: Any) -> Figure:
        ours = partial(_pairs, cost, **own)
        return against(name, ours, peer, theirs, settings, partial(_total, cost))

    for count in sizes(settings, 200, 200, 2_000, 20_000, 100_000):
        cost = _tracks(dice, count, 8, 0.15)
        theirs = partial(graphs.min_weight_full_bipartite_matching, cost)
        yield measured(f"{count:,} easy tracks", cost, "scipy", theirs)
    for count in sizes(settings, 300, 200, 2_000, 20_000, 100_000):
        cost = _tracks(dice, count, 16, 2)
        yield measured(f"{count:,} drifting tracks", cost, "OR-Tools", _by_or_tools(cost))
        cost = _random(dice, count, 16)
        yield measured(f"{count:,} rows at random", cost, "OR-Tools", _by_or_tools(cost))
    for count, degree in [(300, 3)] if settings.quick else [(2_000, 3), (100_000, 3), (100_000, 8)]:
        pairs = dice.integers(count, size=(2, count * degree))
        cost = peer_module("scipy.sparse").csr_array(
            (np.ones(count * degree), pairs), (count, count)
        )
        cost.data[:] = 1
        theirs = partial(_matched, graphs.maximum_bipartite_matching, cost)
        yield measured(
            f"matching of {count:,} × {degree}", cost, "scipy", theirs, balance="partial"
        )
    by_lapx = partial(peer_module("lap").lapjvr, extend_cost=True, return_cost=False)
    for shape in [(20, 600)] if settings.quick else [(500, 4_000), (4_000, 500)]:
        cost = dice.random(shape)
        yield measured(f"dense, {shape[0]:,} × {shape[1]:,}", cost, "lapx", partial(by_lapx, cost))


def _pairs(cost: Any, **options: Any) -> Any:
    return tuple(mcf.assignment(cost, **options))


def _total(cost: Any, answer: Any) -> float:
    return answer if isinstance(answer, float) else float(cost[answer[0], answer[1]].sum())


def _matched(match: Callable[..., Any], cost: Any) -> float:
    return float((match(cost, "column") >= 0).sum())


def _tracks(dice: Dice, count: int, nearest: int, drift: float) -> Any:
    """Points that move by ``drift`` times their spacing. Each true move is among the pairs."""
    before, order = dice.random((count, 2)), dice.permutation(count)
    after = (before + dice.normal(0, drift / count**0.5, before.shape))[order]
    columns, own = (
        peer_module("scipy.spatial").KDTree(after).query(before, nearest)[1],
        order.argsort(),
    )
    is_missed = (columns != own[:, None]).all(axis=1)
    columns[is_missed, -1] = own[is_missed]
    cost = np.linalg.norm(before[:, None] - after[columns], axis=2) * count**0.5
    entries = cost.ravel(), columns.ravel(), nearest * np.arange(count + 1)
    return peer_module("scipy.sparse").csr_array(entries, (count, count))


def _random(dice: Dice, count: int, degree: int) -> Any:
    columns = dice.integers(count, size=(count, degree))
    columns[:, 0] = dice.permutation(count)
    places = np.arange(count).repeat(degree), columns.ravel()
    return peer_module("scipy.sparse").csr_array(
        (dice.random(columns.size), places), (count, count)
    )


def _by_or_tools(cost: Any) -> Callable[[], float]:
    cells, tools = cost.tocoo(), peer_module("ortools.graph.python.linear_sum_assignment")
    ends = cells.row.astype(np.int32), cells.col.astype(np.int32)
    whole = np.rint(cells.data * _SCALE).astype(np.int64)

    def total() -> float:
        solver = tools.SimpleLinearSumAssignment()
        solver.add_arcs_with_cost(*ends, whole)
        solver.solve()
        return float(solver.optimal_cost() / _SCALE)

    return total
