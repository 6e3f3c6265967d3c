"""Seeded planners' models that mix all terms, and a linear program written straight from one."""

import random
from collections import defaultdict

import numpy as np

import mincostflow as mcf

MODES = ("exact", "surplus", "shortage", "partial")


def random_model(seed, unit=1, terms=0.35):
    """Costs are few and amounts small, so that most optima are degenerate."""
    draw = random.Random(seed)

    def sometimes(value, chance=terms):
        return value if draw.random() < chance else None

    net, nodes = mcf.Network(), draw.randint(2, 6)
    supplies = [draw.choice([0, 0, 1, 2, 4, -1, -2, -4]) for _ in range(nodes)]
    if draw.random() < 0.6:
        supplies[0] -= sum(supplies)
    rewards = [sometimes(draw.choice([-2, 0, 1, 1, 2])) for _ in range(nodes)]
    for node, supply in enumerate(supplies):
        net.add_node(
            f"n{node}",
            supply * unit,
            capacity=sometimes(draw.randint(0, 8) * unit),
            cost=rewards[node],
            production_cost=sometimes(draw.randint(-1, 3)),
            min_production=sometimes(draw.randint(0, max(supply, 0)) * unit),
            shortage_cost=sometimes(draw.randint(0, 9)),
            surplus_cost=sometimes(draw.randint(-1, 3)),
        )
    for _ in range(draw.randint(nodes, 4 * nodes)):
        tail, head = draw.randrange(nodes), draw.randrange(nodes)
        cost, capacity = draw.choice([-1, 0, 0, 1, 1, 2, 2, 3]), sometimes(draw.randint(0, 5), 0.6)
        may_return = (rewards[tail] or 0) + (rewards[head] or 0) >= 0
        two_way = may_return and cost >= 0 and draw.random() < terms
        lower = 0 if two_way else sometimes(draw.randint(-2 * may_return, 1), 0.2) or 0
        if lower < 0 and draw.random() < 0.2:
            capacity = -1
        if lower >= 0 and draw.random() < terms:
            amounts = [draw.randint(1, 2) * unit for _ in range(draw.randint(1, 3))]
            rates = cost + np.cumsum([0, *(draw.randint(0, 2) for _ in amounts)])
            cost = mcf.Tiers(zip([*amounts, sometimes(unit, 0.5)], rates.tolist(), strict=True))
        capacity = None if capacity is None else max(capacity, lower) * unit
        net.add_edge(f"n{tail}", f"n{head}", cost, capacity, lower * unit, two_way=two_way)
    return net, draw.choice(MODES)


class Program:
    """A variable for each tier of each way of an edge, and for what each node makes or takes."""

    def __init__(self, net, mode):
        self.costs, self.bounds, self.rows, self.constant = [], [], [], 0
        self.flow, self.made = defaultdict(dict), {}
        arriving, leaving = defaultdict(list), defaultdict(list)
        for index, edge in enumerate(net.edges()):
            tiers = edge.cost if isinstance(edge.cost, mcf.Tiers) else [(None, edge.cost)]
            back = tiers if edge.two_way else [(-edge.lower, -edge.cost)] if edge.lower < 0 else []
            for sign, way in ((1, tiers), (-1, back)):
                for amount, rate in way:
                    variable = self.variable(rate, 0, amount)
                    self.flow[index][variable] = sign
                    start, end = (edge.tail, edge.head)[::sign]
                    leaving[start].append(variable)
                    arriving[end].append(variable)
            least = edge.lower if not edge.two_way else edge.capacity and -edge.capacity
            self.rows.append((self.flow[index], least, edge.capacity))
        for label in net.nodes:
            self.add_node(net.node(label), mode, arriving[label], leaving[label])
        self.mode = mode

    def variable(self, cost, least, most):
        self.costs.append(cost)
        self.bounds.append((least, most))
        return len(self.costs) - 1

    def add_node(self, node, mode, arriving, leaving):
        gives, size = node.supply > 0, abs(node.supply)
        price = node.surplus_cost if gives else node.shortage_cost
        is_free = price is not None or mode in ("partial", "surplus" if gives else "shortage")
        cost = (node.production_cost or 0) * gives - (price or 0)
        own = self.variable(cost, (node.min_production or 0) if is_free else size, size)
        self.constant += (price or 0) * size
        if gives:
            self.made[own] = 1
        handled = [*arriving, own] if gives else arriving
        balance = defaultdict(int)
        for variable in handled:
            self.costs[variable] += node.cost or 0
            balance[variable] += 1
        for variable in leaving if gives else [*leaving, own]:
            balance[variable] -= 1
        self.rows += [(balance, 0, 0), (dict.fromkeys(handled, 1), None, node.capacity)]

    def least(self, costs, rows):
        from scipy.optimize import LinearConstraint, milp

        def ends(pairs):
            return (
                [float(sign * np.inf if pair[at] is None else pair[at]) for pair in pairs]
                for at, sign in ((-2, -1), (-1, 1))
            )

        matrix = [[row[0].get(at, 0) for at in range(len(costs))] for row in rows]
        constraints, bounds = LinearConstraint(matrix, *ends(rows)), tuple(ends(self.bounds))
        found = milp(np.array(costs, float), constraints=constraints, bounds=bounds)
        return found.fun if found.success else None

    def solve(self, *more):
        """The status and the cost, with some more rows."""
        rows, every = list(self.rows), range(len(self.costs))
        shipped = self.least([-self.made.get(at, 0) for at in every], rows)
        if shipped is None:
            return "infeasible", None
        rows += [(self.made, -shipped - 1e-9, None)] * (self.mode == "partial")
        cost = self.least(self.costs, [*rows, *more])
        return ("unbounded", None) if cost is None else ("optimal", cost + float(self.constant))
