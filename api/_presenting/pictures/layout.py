"""Where the boxes and arrows of a picture go, in inches.

Flow runs from left to right through columns. Between two columns of boxes is one of waypoints, so
every arrow has a place of its own for its note, and passes between boxes rather than behind them.
"""

import math
import random
from collections import Counter
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from mincostflow._presenting.pictures.scene import Arrow
from mincostflow.core.numbers.integers import Array

LOOP_HEIGHT = 0.36

_MOST_COLUMNS = 11
_GAP = 0.42
_PAGE = 9.0
_ATTEMPTS = 6
_SWEEPS = 12


@dataclass(frozen=True)
class Layout:
    centres: Array
    waypoints: dict[int, Array]
    """By arrow, from tail to head. Loops have none."""


def arrange(sizes: Array, arrows: list[Arrow], note_widths: list[float]) -> Layout:
    """Lay out each connected part, and set the parts in rows."""
    loops = Counter(arrow.tail for arrow in arrows if arrow.tail == arrow.head)
    sizes = sizes + [(0, 2 * LOOP_HEIGHT * loops[box]) for box in range(len(sizes))]
    links = {index: arrow for index, arrow in enumerate(arrows) if arrow.tail != arrow.head}
    column = _columns(len(sizes), list(links.values()))
    centres = np.zeros_like(sizes)
    waypoints: dict[int, Array] = {}
    x = y = row_height = 0.0
    page = _PAGE
    for boxes in _parts(len(sizes), list(links.values())):
        own = {index: arrow for index, arrow in links.items() if arrow.tail in boxes}
        is_ring = len(boxes) > 2 and all(
            sorted(getattr(arrow, end) for arrow in own.values()) == boxes
            for end in ("tail", "head")
        )
        if is_ring or column[boxes].max() >= _MOST_COLUMNS:
            part = _on_circle(_walk(sorted(boxes, key=column.__getitem__), own), sizes, own)
        else:
            part = _Layers(boxes, column, sizes, own, note_widths).layout()
        halves = sizes[boxes] / 2
        corners = [part.centres[boxes] - halves, part.centres[boxes] + halves]
        points = np.concatenate([*corners, *part.waypoints.values()])
        (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
        page = max(page, right - left)
        if x + right - left > page:
            x, y, row_height = 0.0, y - row_height - _GAP * 0.7, 0.0
        shift = np.array([x - left, y - top])
        centres[boxes] = part.centres[boxes] + shift
        waypoints |= {index: way + shift for index, way in part.waypoints.items()}
        x, row_height = x + right - left + _GAP * 1.5, max(row_height, top - bottom)
    return Layout(centres, waypoints)


def at_positions(positions: Array, sizes: Array, arrows: list[Arrow]) -> Layout:
    """The user's own coordinates, scaled so that the nearest boxes have room for an arrow."""
    distances = [math.dist(*pair) for pair in combinations(positions.tolist(), 2)]
    apart = [distance for distance in distances if distance] or [1.0]
    scale = min((sizes[:, 0].max() + 0.9) / min(apart), 1.2 * _PAGE / max(apart))
    centres = (positions - positions.min(axis=0)) * scale
    links = {index: arrow for index, arrow in enumerate(arrows) if arrow.tail != arrow.head}
    return Layout(centres, _fanned(centres, links))


def _fanned(centres: Array, links: dict[int, Arrow]) -> dict[int, Array]:
    """A waypoint halfway along each arrow, side by side for those between the same two boxes."""
    bundles: dict[tuple[int, ...], list[int]] = {}
    for index, arrow in links.items():
        bundles.setdefault(tuple(sorted((arrow.tail, arrow.head))), []).append(index)
    waypoints = {}
    for ends, bundle in bundles.items():
        one, other = centres[list(ends)]
        dx, dy = (other - one) / (math.dist(one, other) or 1)
        for place, index in enumerate(bundle):
            offset = (place - (len(bundle) - 1) / 2) * np.array([-dy * 0.6, dx * 0.3])
            waypoints[index] = np.array([(one + other) / 2 + offset])
    return waypoints


def _walk(boxes: list[int], links: dict[int, Arrow]) -> list[int]:
    """The boxes depth first along the heaviest arrows, so that a route's boxes are neighbours."""
    lightest_first = sorted(links.values(), key=lambda arrow: arrow.weight)
    order, waiting = [], boxes[::-1]
    while waiting:
        if (box := waiting.pop()) not in order:
            order.append(box)
            waiting += [arrow.head for arrow in lightest_first if arrow.tail == box]
    return order


def _on_circle(boxes: list[int], sizes: Array, links: dict[int, Arrow]) -> Layout:
    radius = (sizes[boxes, 0].max() + 0.95) / (2 * math.sin(math.pi / len(boxes)))
    angles = math.pi - 2 * math.pi * np.arange(len(boxes)) / len(boxes)
    centres = np.zeros_like(sizes)
    centres[boxes] = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    waypoints = _fanned(centres, links)
    for index, arrow in links.items():
        if 1 < abs(boxes.index(arrow.tail) - boxes.index(arrow.head)) < len(boxes) - 1:
            waypoints[index] *= 0.8  # a short chord would graze the boxes that it passes
    return Layout(centres, waypoints)


def _parts(count: int, links: list[Arrow]) -> list[list[int]]:
    """The connected parts, largest first."""
    part = list(range(count))
    for arrow in links:
        kept, merged = part[arrow.tail], part[arrow.head]
        part = [kept if own == merged else own for own in part]
    parts = [[box for box in range(count) if part[box] == name] for name in dict.fromkeys(part)]
    return sorted(parts, key=len, reverse=True)


def _columns(count: int, links: list[Arrow]) -> Array:
    """A column for each box. The lightest arrow of a cycle is the one that runs backwards."""
    reaches, forward = np.eye(count, dtype=bool), np.zeros((count, count), bool)
    for arrow in sorted(links, key=lambda arrow: -arrow.weight):
        left, right = (arrow.tail, arrow.head)[:: -1 if reaches[arrow.head, arrow.tail] else 1]
        forward[left, right] = True
        reaches[reaches[:, left]] |= reaches[right]
    order, column = np.argsort(reaches.sum(axis=0)), np.zeros(count, int)
    for box in order:
        column[box] = column[forward[:, box]].max(initial=-1) + 1
    for box in order[::-1]:
        if forward[box].sum() > forward[:, box].sum():
            column[box] = column[forward[box]].min() - 1
    return column


class _Layers:
    """Boxes and waypoints are both slots. Each slot is drawn towards its neighbours."""

    def __init__(
        self,
        boxes: list[int],
        column: Array,
        sizes: Array,
        links: dict[int, Arrow],
        note_widths: list[float],
    ) -> None:
        self.boxes = len(sizes)
        self.layer = {box: 2 * int(column[box]) for box in boxes}
        self.size = {box: (sizes[box, 0], sizes[box, 1] + 0.24) for box in boxes}
        self.chains: dict[int, list[int]] = {}
        self.steps: list[tuple[int, int, float]] = []
        for index, arrow in links.items():
            start, end = self.layer[arrow.tail], self.layer[arrow.head]
            chain = self.chains[index] = []
            for layer in range(start, end, 1 if start < end else -1)[1:]:
                chain.append(self.boxes + len(self.layer))
                self.layer[chain[-1]] = layer
                self.size[chain[-1]] = (0, 0.1 + 0.08 * arrow.weight)
            if arrow.note:
                self.size[chain[len(chain) // 2]] = (note_widths[index], 0.26)
            pull = (2 if arrow.note else 1) + 2 * arrow.weight
            for pair in pairwise([arrow.tail, *chain, arrow.head]):
                left, right = sorted(pair, key=self.layer.__getitem__)
                self.steps.append((left, right, pull))
        self.neighbours: dict[int, list[tuple[int, float]]] = {slot: [] for slot in self.layer}
        for left, right, pull in self.steps:
            self.neighbours[left].append((right, pull))
            self.neighbours[right].append((left, pull))
        self.stacks = [
            [slot for slot in self.layer if self.layer[slot] == layer]
            for layer in sorted(set(self.layer.values()))
        ]

    def layout(self) -> Layout:
        y = min(map(self._heights, range(_ATTEMPTS)), key=self._crossings)
        tallest = max(sum(self.size[slot][1] for slot in stack) for stack in self.stacks)
        gap = max(_GAP, min(0.25 * tallest, 0.8 * _PAGE / len(self.stacks) - 0.5))
        place: dict[int, tuple[float, float]] = {}
        x = 0.0
        for stack in self.stacks:
            width = max(self.size[slot][0] for slot in stack)
            place |= {slot: (x + width / 2, -y[slot]) for slot in stack}
            x += width + gap
        centres = np.array([place.get(box, (0, 0)) for box in range(self.boxes)], float)
        ways = {
            key: np.array([place[slot] for slot in chain]) for key, chain in self.chains.items()
        }
        return Layout(centres, ways)

    def _heights(self, attempt: int) -> dict[int, float]:
        """The first sweeps look one way, which untangles; the last look both, which straightens."""
        shuffle = random.Random(attempt)
        y = {slot: shuffle.random() if attempt else float(slot) for slot in self.layer}
        for sweep in range(2 * _SWEEPS):
            side = 1 if sweep % 2 else -1
            for stack in self.stacks[::-side]:
                wish = {}
                for slot in stack:
                    near = [
                        (other, pull)
                        for other, pull in self.neighbours[slot]
                        if sweep >= _SWEEPS or self.layer[other] - self.layer[slot] == side
                    ] or [(slot, 1.0)]
                    wish[slot] = sum(y[o] * pull for o, pull in near) / sum(p for _, p in near)
                order = sorted(stack, key=lambda slot: (round(wish[slot], 6), self._pull(slot, y)))
                spread = _spread([wish[s] for s in order], [self.size[s][1] for s in order])
                y.update(zip(order, spread, strict=True))
        return y

    def _pull(self, slot: int, y: dict[int, float]) -> float:
        return sum(y[other] for other, _ in self.neighbours[slot])

    def _crossings(self, y: dict[int, float]) -> float:
        return sum(
            pull * other_pull
            for (a, b, pull), (c, d, other_pull) in combinations(self.steps, 2)
            if self.layer[a] == self.layer[c] and (y[a] - y[c]) * (y[b] - y[d]) < 0
        )


def _spread(wishes: list[float], heights: list[float]) -> list[float]:
    """The places nearest to the wishes at which the slots, in this order, do not overlap."""
    offsets = np.cumsum(heights) - np.array(heights) / 2
    blocks: list[tuple[float, int]] = []
    for total in (wishes - offsets).tolist():
        count = 1
        while blocks and blocks[-1][0] / blocks[-1][1] > total / count:
            earlier = blocks.pop()
            total, count = total + earlier[0], count + earlier[1]
        blocks.append((total, count))
    return list(offsets + [total / count for total, count in blocks for _ in range(count)])
