"""Networks in the plane, in space and on a torus, where paths are long."""

import numpy as np

from benchmarks.families import Instance, Integers, neighbours
from mincostflow._generators import grid, split


def depots(seed: int = 0, size: int = 300) -> Instance:
    """A grid of streets with ten equal supplies and as many demands, which any street can carry."""
    rng = np.random.default_rng(seed)
    tail, head, street = grid(size)
    length = rng.integers(10, 1_001, len(tail) // 2)[street]
    capacity = rng.choice([40, 60, 80, 100], len(tail) // 2)[street]
    supply = np.zeros(size * size, np.int64)
    supply[rng.choice(size * size, 20, replace=False)] = np.repeat([20, -20], 10)
    return Instance("depots", tail, head, length, capacity, supply)


def streets(seed: int = 0, size: int = 250) -> Instance:
    """Narrow lanes, some of them missing, between wide roads that join many uneven terminals."""
    rng = np.random.default_rng(seed)
    tail, head, street = grid(size)
    (row, column), across = np.divmod(tail, size), abs(tail - head) == 1
    is_road = np.where(across, row, column) % 10 == 0
    length = rng.integers(50, 301, len(tail) // 2)[street]
    kept = is_road | (rng.random(len(tail) // 2) < 0.7)[street]
    terminals = rng.choice(np.unique(tail[is_road]), 2 * (size // 4), replace=False)
    have, need = (split(rng.random(size // 4) ** 2, 50 * size) for _ in range(2))
    supply = np.zeros(size * size, np.int64)
    supply[terminals] = np.append(have, -need)
    capacity = np.where(is_road, 50 * size, rng.integers(10, 61, len(tail) // 2)[street])
    return Instance("streets", tail[kept], head[kept], length[kept], capacity[kept], supply)


def phase(seed: int = 0, size: int = 300) -> Instance:
    """Phase unwrapping: the residues of a noisy picture, and a ground node round the border."""
    tail, head, _, supply = _residues(np.random.default_rng(seed), size)
    return Instance("phase", tail, head, np.ones_like(tail), None, supply)


def uneven_phase(seed: int = 0, size: int = 300) -> Instance:
    """The same with a random cost for each cut between two pixels."""
    rng = np.random.default_rng(seed)
    tail, head, cut, supply = _residues(rng, size)
    return Instance("uneven_phase", tail, head, rng.integers(1, 101, len(cut))[cut], None, supply)


def blobs(seed: int = 0, size: int = 128) -> Instance:
    """The earth mover's distance between two smooth pictures, over eight neighbours a pixel."""
    rng = np.random.default_rng(seed)
    tail, head, _ = grid(size)
    cells = np.arange(size * size).reshape(size, size)
    upper = np.append(cells[:-1, :-1], cells[:-1, 1:])
    lower = np.append(cells[1:, 1:], cells[1:, :-1])
    cost = np.repeat([100, 141], [len(tail), 2 * len(upper)])
    places = np.column_stack(np.divmod(cells.ravel(), size)) / size
    gaps = ((places - rng.random((2, 5, 1, 2))) ** 2).sum(axis=-1)
    before, after = (split(mass, 100 * size * size) for mass in np.exp(-40 * gaps).sum(axis=1))
    tail, head = np.concatenate([tail, upper, lower]), np.concatenate([head, lower, upper])
    return Instance("blobs", tail, head, cost, None, before - after)


def torus(seed: int = 0, size: int = 8_192) -> Instance:
    """Like GOTO: one source and sink across a grid on a torus, whose longer edges are narrower.

    A dear path through all nodes can carry the whole supply.
    """
    rng = np.random.default_rng(seed)
    rows = round(size ** (1 / 3))
    columns = size // rows
    source, sink = 0, rows * columns - 1
    node = np.arange(rows * columns)[:, None]
    column, row = np.divmod(node, rows)
    ahead, aside = np.arange(1, 6), np.arange(1, 3)
    along = np.where(column + ahead < columns, node + rows * ahead, sink)
    along_room = rng.integers(1, 1 + 1_000 // 3 ** (ahead - 1), along.shape)
    round_about = column * rows + (row + aside) % rows
    tail = np.concatenate([np.repeat(node, 5), np.repeat(node, 2), np.full(rows, source)])
    head = np.concatenate([along.ravel(), round_about.ravel(), np.arange(rows)])
    total = 1_000 * rows
    capacity = np.concatenate(
        [along_room.ravel(), np.full(round_about.size, 1_000), [total] * rows]
    )
    cost = np.append(
        rng.integers(10_001, size=along.size), rng.integers(9, size=2 * len(node) + rows)
    )
    supply = np.zeros(len(node), np.int64)
    supply[[source, sink]] = total, -total
    return Instance(
        "torus",
        np.append(tail, np.arange(sink)),
        np.append(head, np.arange(sink) + 1),
        np.append(cost, np.full(sink, 10_000 // rows)),
        np.append(capacity, np.full(sink, total)),
        supply,
    )


def cube(seed: int = 0, size: int = 27_000) -> Instance:
    """A grid in three dimensions, whose one face supplies the opposite one through narrow edges."""
    rng, side = np.random.default_rng(seed), round(size ** (1 / 3))
    tail, head = neighbours((side,) * 3)
    supply = np.zeros((side,) * 3, np.int64)
    supply[0], supply[-1] = 10, -10
    cost, capacity = rng.integers(1, 100, len(tail) // 2), rng.integers(10, 40, len(tail) // 2)
    return Instance("cube", tail, head, np.tile(cost, 2), np.tile(capacity, 2), supply.ravel())


def _residues(rng: np.random.Generator, size: int) -> tuple[Integers, Integers, Integers, Integers]:
    """Tails, heads, the undirected edge behind each, and supplies. The last node is the ground."""
    noise = rng.normal(0, np.linspace(0.1, 0.2, size + 1), (size + 1, size + 1))
    across, down = (np.rint(np.diff(noise, axis=axis)).astype(np.int64) for axis in (1, 0))
    residue = (np.diff(across, axis=0) - np.diff(down, axis=1)).ravel()
    tail, head, cut = grid(size)
    border = np.flatnonzero(np.bincount(tail) < 4)
    ground, outer = np.full(len(border), size * size), len(tail) // 2 + np.arange(len(border))
    return (
        np.concatenate([tail, border, ground]),
        np.concatenate([head, ground, border]),
        np.concatenate([cut, outer, outer]),
        np.append(residue, -residue.sum()),
    )
