"""Networks that are expanded over time."""

import numpy as np

from benchmarks.families import UNBOUNDED, Instance


def tracks(seed: int = 0, size: int = 600) -> Instance:
    """Up to 50 tracks from a source to a sink, through ``size`` frames of objects and clutter.

    Detection i is the edge from node 2i to 2i + 1, and links to the four nearest in the next frame.
    """
    rng, objects, crowd = np.random.default_rng(seed), 50, 70
    places = rng.random((size, crowd, 2))
    places[:, :objects] = places[0, :objects] + rng.normal(0, 0.01, (size, objects, 2)).cumsum(0)
    score = rng.normal(np.where(np.arange(crowd) < objects, -300, 50), 150, (size, crowd))
    gaps = np.linalg.norm(places[:-1, :, None] - places[1:, None], axis=-1)
    nearest = np.argsort(gaps, axis=-1)[..., :4]
    later = (nearest + crowd * np.arange(1, size)[:, None, None]).ravel()
    link = 4_000 * np.take_along_axis(gaps, nearest, axis=-1).ravel()

    entry = 2 * np.arange(size * crowd)
    source, sink = (np.full(len(entry), 2 * len(entry) + end) for end in range(2))
    tail = np.concatenate([source, entry, entry + 1, np.repeat(entry[:-crowd] + 1, 4), source[:1]])
    head = np.concatenate([entry, entry + 1, sink, 2 * later, sink[:1]])
    toll = np.full(len(entry), 1_000)
    cost = np.rint(np.concatenate([toll, score.ravel(), toll, link, [0]])).astype(np.int64)
    capacity = np.repeat([1, objects], [len(tail) - 1, 1])
    supply = np.repeat([0, objects, -objects], [2 * len(entry), 1, 1])
    return Instance("tracks", tail, head, cost, capacity, supply)


def lots(seed: int = 0, size: int = 5_000) -> Instance:
    """Lot sizing over ``size`` periods at ten plants, which make, store and pass on one product.

    The last node is the source. Overtime there is dear, and has no limit.
    """
    rng, plants = np.random.default_rng(seed), 10
    node = np.arange(size * plants)
    season = 1 + 0.5 * np.sin(node // plants / 60)
    demand = (season * rng.integers(20, 81, len(node))).astype(np.int64)
    source, neighbour = np.full(len(node), len(node)), node - node % plants + (node + 1) % plants
    tail = np.concatenate([source, source, node, node[:-plants]])
    head = np.concatenate([node, node, neighbour, node[plants:]])
    counts = [len(node)] * 3 + [len(node) - plants]
    cost = rng.integers(np.repeat([100, 900, 5, 1], counts), np.repeat([200, 1_000, 20, 4], counts))
    capacity = np.repeat([55, UNBOUNDED, 30, UNBOUNDED], counts)
    return Instance("lots", tail, head, cost, capacity, np.append(-demand, demand.sum()))


def fleet(seed: int = 0, size: int = 300) -> Instance:
    """Vehicles at 60 stations wait, move empty, or take paying trips, over ``size`` periods."""
    rng, stations = np.random.default_rng(seed), 60
    node = np.arange(size * stations)
    sink, places = len(node), rng.random((stations, 2))
    periods = 1 + (6 * np.linalg.norm(places[:, None] - places, axis=-1)).astype(np.int64)
    start = np.append(np.repeat(node, 3), rng.choice(node, 3 * len(node)))
    popular = rng.random(stations) ** 2
    goal = np.append(
        rng.integers(stations, size=3 * len(node)),
        rng.choice(stations, 3 * len(node), p=popular / popular.sum()),
    )
    taken, is_trip = periods[start % stations, goal], np.arange(len(start)) >= 3 * len(node)
    arrival = (start // stations + taken) * stations + goal
    fare = np.where(is_trip, -rng.integers(20, 61, len(start)), 10) * taken
    seats = np.where(is_trip, rng.integers(1, 4, len(start)), UNBOUNDED)
    return Instance(
        "fleet",
        np.append(node, start),
        np.minimum(np.append(node + stations, arrival), sink),
        np.append(np.zeros_like(node), fare),
        np.append(np.full(len(node), UNBOUNDED), seats),
        np.repeat([10, 0, -10 * stations], [stations, sink - stations, 1]),
    )
