"""Exactly feasible networks in fractions, and the same with their amounts rounded to floats."""

from fractions import Fraction

import numpy as np

import mincostflow as mcf

DEAREST = 20
"""Of the costs that are not prohibitive."""


def _digits(dice):
    decimals = dice.choice([8, 9, 12])
    return lambda amount: round(float(amount), decimals)


def _guarded(dice):
    total = dice.randint(1, 50)
    return lambda amount: float(amount * total) / (total + 1e-8)


ROUNDINGS = {
    "float64": lambda dice: float,
    "float32": lambda dice: lambda amount: np.float32(float(amount)),
    "float32 cast up": lambda dice: lambda amount: float(np.float32(float(amount))),
    "decimals": _digits,
    "guarded division": _guarded,
}


def draw(dice):
    """The exact network, in which a total of about 1 moves, and the rounded one.

    Groups of nodes balance on their own. What joins them is prohibitive, or missing.
    """
    nodes = dice.randint(2, 10) if dice.random() < 0.99 else dice.randint(100, 200)
    groups, dense = dice.randint(1, 1 + nodes // 3), dice.random() < 0.5
    bounds = dice.choice([0, 0.3, 1])
    supply, edges = [0] * nodes, []
    for _ in range(dice.randint(1, 2 * nodes)):
        tail = dice.randrange(nodes)
        head = dice.randrange(tail % groups, nodes, groups)
        if dense and (tail < nodes // 2) <= (head < nodes // 2):
            continue
        flow = dice.choice([0, 1, 1, dice.randint(1, 9)])
        capacity = flow + dice.choice([0, 0, 1]) if dice.random() < bounds else None
        lower = flow if dice.random() < bounds / 5 else 0
        edges.append((tail, head, dice.randint(0, DEAREST), capacity, lower))
        supply[tail] += flow
        supply[head] -= flow
    prices = dice.choice([[], [1e4], [1e9], [1e18], [1e9, 1e300]])
    for _ in range(2 * nodes * bool(prices)):
        edges.append((dice.randrange(nodes), dice.randrange(nodes), dice.choice(prices), None, 0))
    total = sum(max(amount, 0) for amount in supply) + sum(edge[-1] for edge in edges)
    style = ROUNDINGS[dice.choice(list(ROUNDINGS))]
    if nodes > 10 and style is not _guarded:
        # So many coarse roundings could come to more than a millionth.
        style = ROUNDINGS["float64"]
    offered, wanted, bound = (dice.choice([style(dice), float]) for _ in range(3))

    exact, rounded = mcf.Network(), mcf.Network()
    for node, amount in enumerate(supply):
        share = Fraction(amount, total or 1)
        exact.add_node(node, share)
        rounded.add_node(node, (offered if amount > 0 else wanted)(share))
    for tail, head, cost, *limits in edges:
        shares = [None if limit is None else Fraction(limit, total or 1) for limit in limits]
        exact.add_edge(tail, head, cost, *shares)
        rounded.add_edge(tail, head, cost, *(share and bound(share) for share in shares))
    return exact, rounded
