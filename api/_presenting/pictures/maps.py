"""A solution on a map: dots by amount, lines by flow, and the labels for which there is room."""

import math
import textwrap
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np

from mincostflow._files.paths import Path
from mincostflow._presenting import findings
from mincostflow._presenting.pictures.figure import Picture, saved, text_width
from mincostflow._presenting.pictures.labelling import free_spots
from mincostflow._presenting.pictures.scene import Look, Subject
from mincostflow._presenting.wording import counted, node_text
from mincostflow._runtime.extras import need
from mincostflow.core.errors import InputError
from mincostflow.core.model.distances import Distances, grid_of
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.integers import Array

collections = need("matplotlib.collections", "Drawing")

_INK, _PALE, _ALARM = "#1f2933", "#66727f", "#c81e4e"
_DOTS = {Look.SUPPLY: "#2f8f4e", Look.DEMAND: "#e0a100", Look.TRANSIT: "#7b8794"}
_LINES = {
    Look.IDLE: "#d5dae0",
    Look.CARRYING: "#3b7cb8",
    Look.FULL: "#dd6b10",
    Look.CUT: _ALARM,
    Look.CYCLE: _ALARM,
}
_MOST_LINES, _MOST_IDLE, _MOST_ARROWS, _MOST_NOTES, _MOST_NAMES = 20_000, 150, 250, 30, 400
_NAME_SIZE, _NOTE_SIZE = 8.5, 7.5
# In inches: the longer side of the map, the least of the other, and the margins round it.
_SIDE, _LEAST_SIDE, _PADDING = 8.5, 4.0, 0.55
_LEFT, _RIGHT, _BOTTOM, _TOP = 0.8, 0.25, 1.0, 0.7
_POINTS = 72


class Chart(NamedTuple):
    """Where the nodes are, and what the axes mean."""

    places: Array
    """A row (x, y) for each node, with NaN for one that has no place."""
    axes: tuple[str, str] = ("", "")
    has_names: bool = True

    @property
    def stretch(self) -> float:
        """How much longer a unit of y is drawn than a unit of x. Rows count downwards."""
        if self.axes[1] != "latitude":
            return -1.0 if self.axes[1] == "row" else 1.0
        middle = (np.nanmin(self.places[:, 1]) + np.nanmax(self.places[:, 1])) / 2
        return 1 / max(math.cos(math.radians(middle)), 0.2)


def chart_for(
    network: Instance, positions: Mapping[Hashable, Any] | None, max_nodes: int
) -> Chart | None:
    """By the ``positions`` that were given, or else by the network's own points or places.

    Positions may leave out nodes only of a network with more than ``max_nodes``.
    """
    if positions is not None and network.nodes:
        return Chart(_places(network, positions, network.nodes > max_nodes))
    if network.pairs:
        return _of_points(network.pairs.distances)
    if network.places:
        places = _places(network, network.places, True)
        if 2 * np.isfinite(places[:, 0]).sum() > network.nodes:
            return Chart(places, ("longitude", "latitude"))
    return None


def _places(network: Instance, given: Mapping[Hashable, Any], may_lack: bool) -> Array:
    places = np.full((network.nodes, 2), np.nan)
    for node, label in enumerate(network.labels):
        try:
            x, y = map(float, given[label])
            places[node] = x, y
        except LookupError:
            if may_lack and (node < network.nodes - 1 or np.isfinite(places).any()):
                continue
        except (TypeError, ValueError):
            pass
        if not np.isfinite(places[node]).all():
            raise InputError(f"positions needs a pair (x, y) for {network.node_name(node)}")
    return places


def _of_points(distances: Distances) -> Chart:
    """The first two coordinates. Points on a line get a line for each side."""
    points = np.concatenate([distances.x, distances.y]).astype(float)
    if points.shape[1] == 1:
        height = np.repeat([np.ptp(points) / 3 or 1, 0], distances.shape)
        return Chart(np.column_stack([points, height]), ("place", ""), False)
    if distances.metric == "haversine":
        return Chart(points[:, ::-1], ("longitude", "latitude"), False)
    if grid_of(distances):
        return Chart(points[:, 1::-1], ("column", "row"), False)
    return Chart(points[:, :2], ("coordinate 0", "coordinate 1"), False)


def draw_map(
    network: Instance, result: Result, chart: Chart, path: Path | None, title: str
) -> Picture:
    """Areas and widths follow the amounts. Of very many lines, the heaviest are drawn."""
    subject = Subject(*findings.as_travelled(network, result))
    painter = _Painter(subject, chart)
    painter.lines()
    painter.dots()
    if chart.has_names:
        painter.labels()
    figure, width = painter.figure, painter.figure.get_figwidth()
    painter.axes.set_title(textwrap.fill(title, int(10.5 * width)), size=11, parse_math=False)
    figure.legend(loc="lower center", ncols=7, frameon=False, fontsize=_NAME_SIZE)
    if lacking := network.nodes - int(painter.is_placed.sum()):
        caption = f"Not shown: {counted(lacking, 'node')} without coordinates."
        figure.text(0.01, 0.36 / figure.get_figheight(), caption, size=_NOTE_SIZE, color=_PALE)
    return saved(figure, path)


class _Painter:
    def __init__(self, subject: Subject, chart: Chart) -> None:
        self.subject, self.network, self.places = subject, subject.network, chart.places
        self.is_placed = np.isfinite(chart.places[:, 0])
        low, high = np.nanmin(chart.places, axis=0), np.nanmax(chart.places, axis=0)
        stretch = np.array([1, chart.stretch])
        spans = (high - low) * abs(stretch)
        self.scale = stretch * (_SIDE - 2 * _PADDING) / (spans.max() or 1)
        """Inches for a unit of each coordinate."""
        self.size = np.maximum((high - low) * abs(self.scale) + 2 * _PADDING, _LEAST_SIDE)
        self.size[0] = max(self.size[0], 1.5 * _LEAST_SIDE)
        self.origin = (low + high) / 2 - self.size / 2 / self.scale
        self.spots = (chart.places - self.origin) * self.scale
        """In inches from the corner."""
        page = self.size + np.array([_LEFT + _RIGHT, _BOTTOM + _TOP])
        self.figure = Picture(figsize=tuple(page), dpi=130, layout="none")
        self.axes = self.figure.add_axes((*((_LEFT, _BOTTOM) / page), *(self.size / page)))
        limits = np.column_stack([self.origin, self.origin + self.size / self.scale])
        self.axes.set(xlim=limits[0], ylim=limits[1], xlabel=chart.axes[0], ylabel=chart.axes[1])
        self.axes.tick_params(labelsize=_NOTE_SIZE, colors=_PALE)
        self.axes.spines[:].set_color(_LINES[Look.IDLE])
        self.grain = min(1.0, 9 / math.sqrt(self.network.nodes))
        """Dots and lines are the smaller, the more there are."""
        least, most = 4.5 * self.grain, 22 * self.grain**1.2
        self.diameters = np.maximum(most * np.sqrt(_shares(self.network.supply)), least) / _POINTS
        self.noted = np.zeros(0, np.intp)

    def lines(self) -> None:
        network, subject = self.network, self.subject
        flow = Column.zeros(network.edges) if subject.flow is None else subject.flow
        used, weight = findings.largest_first(flow.values), _shares(flow)
        full = findings.full_edges(network, flow)
        idle = np.flatnonzero(flow.values == 0)
        groups = {
            Look.CARRYING: used[~np.isin(used, full)][:_MOST_LINES],
            Look.FULL: full[:_MOST_LINES],
            Look.CUT: subject.border[:_MOST_LINES],
            Look.CYCLE: subject.cycle,
            Look.IDLE: idle[: _MOST_LINES if len(idle) <= _MOST_IDLE or not len(used) else 0],
        }
        for look, edges in groups.items():
            edges = edges[self.is_placed[network.tail[edges]] & self.is_placed[network.head[edges]]]
            if not len(edges):
                continue
            is_alarm, is_idle = look in (Look.CUT, Look.CYCLE), look == Look.IDLE
            widths = 2.0 if is_alarm else self.grain * (0.6 + 4.5 * weight[edges])
            ends = np.stack([self.places[network.tail[edges]], self.places[network.head[edges]]], 1)
            style = {"color": _LINES[look], "zorder": 1 if is_idle else 2 + is_alarm}
            drawn = collections.LineCollection(ends, linewidths=widths, alpha=0.75, **style)
            self.axes.add_collection(drawn, autolim=False)
            self.axes.plot([], [], lw=1 if is_idle else 3, label=look.value, **style)
            if not is_idle:
                self.noted = np.union1d(self.noted, edges)
                if len(used) + len(edges) <= 2 * _MOST_ARROWS:
                    self._arrowheads(edges, np.broadcast_to(widths, len(edges)), style)

    def _arrowheads(self, edges: Array, widths: Array, style: dict[str, Any]) -> None:
        """Each stands two thirds along its line, if that is long enough."""
        start, end = self.spots[self.network.tail[edges]], self.spots[self.network.head[edges]]
        length, size = np.hypot(*(end - start).T), 0.035 + widths / _POINTS
        fits = length > 7 * size
        along = (end - start)[fits] * (size[fits] / length[fits])[:, None]
        base, across = (start + 0.66 * (end - start))[fits], 0.7 * along[:, ::-1] * (1, -1)
        corners = np.stack([base + along, base - along + across, base - along - across], axis=1)
        heads = collections.PolyCollection(corners / self.scale + self.origin, lw=0, **style)
        self.axes.add_collection(heads, autolim=False)

    def dots(self) -> None:
        supply, areas = self.network.supply.values, (self.diameters * _POINTS) ** 2
        sides = {Look.SUPPLY: supply > 0, Look.DEMAND: supply < 0, Look.TRANSIT: supply == 0}
        outline = {"edgecolors": "white", "linewidths": 0.5 * (self.grain > 0.5)}
        for look, side in sides.items():
            if len(nodes := np.flatnonzero(side & self.is_placed)):
                nodes = nodes[np.argsort(-areas[nodes], kind="stable")]
                style = {"c": _DOTS[look], "alpha": 0.9, "zorder": 4, **outline}
                self.axes.scatter(*self.places[nodes].T, areas[nodes], **style)
                self.axes.scatter([], [], 40, label=look.value, **style)
        if len(blocked := self.subject.inside):
            ring = {"facecolors": "none", "edgecolors": _ALARM, "linewidths": 1.6, "zorder": 5}
            self.axes.scatter(*self.places[blocked].T, areas[blocked] + 30, **ring)
            self.axes.scatter([], [], 50, label="blocked", **ring)

    def labels(self) -> None:
        """Names go first, by their nodes' importance, and then the amounts on a few lines."""
        network, subject = self.network, self.subject
        importance = self.diameters + np.isin(np.arange(network.nodes), subject.inside)
        if subject.flow is not None:
            weights = _shares(subject.flow)
            importance += 0.1 * np.bincount(network.tail, weights, network.nodes).clip(0, 2)
        placed = np.flatnonzero(self.is_placed)
        named = placed[np.argsort(-importance[placed], kind="stable")][:_MOST_NAMES]
        edges = self.noted[: _MOST_NOTES if len(self.noted) <= _MOST_NOTES else 0]
        texts = [(node_text(network, node, 24), _NAME_SIZE) for node in named]
        texts += [(subject.describe(edge)[0], _NOTE_SIZE) for edge in edges.tolist()]
        along = 0.58 * self.spots[network.tail[edges]] + 0.42 * self.spots[network.head[edges]]
        sizes = np.array([(text_width(*each), 1.15 * each[1] / _POINTS) for each in texts])
        spots = free_spots(
            np.concatenate([self.spots[named], along]),
            np.append(self.diameters[named] / 2, np.zeros(len(edges))),
            sizes + 0.04,
            len(named),
            self.size,
        )
        backing = {"boxstyle": "square,pad=0.05", "fc": "white", "ec": "none", "alpha": 0.7}
        style = {"ha": "center", "va": "center", "zorder": 6, "parse_math": False, "usetex": False}
        for at, spot in spots.items():
            (text, size), place = texts[at], spot / self.scale + self.origin
            colour = _INK if at < len(named) else _LINES[Look.CARRYING]
            if text:
                self.axes.text(*place, text, size=size, color=colour, bbox=backing, **style)


def _shares(amounts: Column) -> Array:
    """Each magnitude over the largest."""
    sizes = abs(amounts.values)
    return np.asarray(sizes / (sizes.max(initial=0) or 1), float)
