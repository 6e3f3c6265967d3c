"""A solution as a matplotlib figure. One unit of its axes is one inch."""

import textwrap
from collections import Counter
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from mincostflow._files.paths import Path
from mincostflow._presenting.pictures.figure import Picture, saved, text_width
from mincostflow._presenting.pictures.layout import LOOP_HEIGHT, Layout, arrange, at_positions
from mincostflow._presenting.pictures.maps import chart_for, draw_map
from mincostflow._presenting.pictures.scene import Arrow, Box, Look, Scene, require_room, scene_of
from mincostflow._runtime.extras import need
from mincostflow.core.errors import InputError
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result
from mincostflow.core.numbers.integers import Array

lines, patches = need("matplotlib.lines", "Drawing"), need("matplotlib.patches", "Drawing")

_INK, _ALARM, _PALE = "#1f2933", "#c81e4e", "#66727f"
_FILLS = {Look.SUPPLY: "#d5efdc", Look.DEMAND: "#fdeec4", Look.TRANSIT: "#f1f3f5"}
_STROKES = {
    Look.IDLE: "#c3cad1",
    Look.PLAIN: "#9aa5b1",
    Look.FLOW: "#3b7cb8",
    Look.FULL: "#dd6b10",
    Look.CUT: _ALARM,
    Look.CYCLE: _ALARM,
    Look.PATH: "#dd6b10",
    Look.CARRYING: "#3b7cb8",
    Look.FOREST: "#1b8a5a",
    Look.ACTIVE: "#3b7cb8",
    Look.DEACTIVATED: "#c3cad1",
}
_DASHED = (Look.IDLE, Look.DEACTIVATED)
_THIN = (*_DASHED, Look.PLAIN, Look.ACTIVE)
_NAME_SIZE, _NOTE_SIZE, _TITLE_SIZE = 10, 8.5, 11.5
_MARGIN, _LINE, _LEAST_WIDTH = 0.3, 0.22, 6.5
_DPI, _MOST_PIXELS = 130, 5000


def draw(
    network: Instance,
    result: Result,
    path: Path | None,
    positions: Mapping[Hashable, Any] | None,
    max_nodes: int,
    title: str,
) -> Picture:
    """A map if the nodes have coordinates, and else a diagram of what matters most."""
    require_room(max_nodes)
    if chart := chart_for(network, positions, max_nodes):
        return draw_map(network, result, chart, path, title)
    return draw_scene(network, scene_of(network, result, max_nodes), path, None, title)


def draw_scene(
    network: Instance,
    scene: Scene,
    path: Path | None,
    positions: Mapping[Hashable, Any] | None,
    title: str,
) -> Picture:
    sizes = np.array([_size(box) for box in scene.boxes]).reshape(-1, 2)
    if not scene.boxes:
        layout = Layout(sizes, {})
    elif positions is None:
        layout = arrange(
            sizes, scene.arrows, [text_width(a.note, _NOTE_SIZE) for a in scene.arrows]
        )
    else:
        layout = at_positions(_positions(network, scene, positions), sizes, scene.arrows)
    return saved(_paint(scene, sizes, layout, title), path)


def _positions(network: Instance, scene: Scene, given: Mapping[Hashable, Any]) -> Array:
    points = []
    for box in scene.boxes:
        try:
            x, y = map(float, given[network.labels[box.node]])
        except (LookupError, TypeError, ValueError):
            x = y = np.nan
        if not np.isfinite([x, y]).all():
            raise InputError(f"positions needs a pair (x, y) for {network.node_name(box.node)}")
        points.append((x, y))
    return np.array(points)


def _size(box: Box) -> tuple[float, float]:
    width = max(text_width(box.name, _NAME_SIZE), text_width(box.note, _NOTE_SIZE), 0.16)
    return width + 0.22, 0.46 if box.note else 0.32


def _paint(scene: Scene, sizes: Array, layout: Layout, title: str) -> Picture:
    curves = _curves(scene.arrows, sizes, layout)
    notes = [
        spot + np.array([[-0.5, 0], [0.5, 0]]) * text_width(arrow.note, _NOTE_SIZE)
        for arrow, (_, spot) in zip(scene.arrows, curves, strict=True)
    ]
    corners = [layout.centres - sizes / 2, layout.centres + sizes / 2]
    points = np.concatenate([*corners, *notes, *(curve for curve, _ in curves)])
    points = points if len(points) else np.zeros((1, 2))
    (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
    width = max(right - left, _LEAST_WIDTH, text_width(scene.caption, _NOTE_SIZE))
    left -= (width - (right - left)) / 2
    per_line = int(0.92 * width * len(title) / (text_width(title, _TITLE_SIZE) or 1))
    heading = textwrap.wrap(title.replace(" → ", "\xa0→\xa0"), max(per_line, 1))
    top += _LINE * (len(heading) + 1)
    bottom -= _LINE * (3 if scene.caption else 2)

    inches = width + 2 * _MARGIN, top - bottom + 2 * _MARGIN
    figure = Picture(figsize=inches, dpi=min(_DPI, _MOST_PIXELS / max(inches)), layout="none")
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=(left - _MARGIN, left + width + _MARGIN), ylim=(bottom - _MARGIN, top + _MARGIN))
    axes.set_axis_off()
    for arrow, (curve, spot) in zip(scene.arrows, curves, strict=True):
        _paint_arrow(axes, arrow, curve, spot)
    for box, centre, size in zip(scene.boxes, layout.centres, sizes, strict=True):
        _paint_box(axes, box, centre, size)
    _write(axes, (left, top), "\n".join(heading), _TITLE_SIZE, ha="left", va="top")
    _write(axes, (left, bottom), scene.caption, _NOTE_SIZE, color=_PALE, ha="left")
    _paint_legend(axes, scene, (left, bottom + (_LINE if scene.caption else 0)))
    return figure


def _write(axes: Any, spot: Any, text: str, size: float, **style: Any) -> None:
    if text:
        style = {"color": _INK, "ha": "center", "va": "center", "zorder": 6} | style
        axes.text(*spot, text, size=size, parse_math=False, usetex=False, **style)


def _paint_box(axes: Any, box: Box, centre: Array, size: Array) -> None:
    outline = {"ec": _ALARM, "lw": 2.2} if box.is_marked else {"ec": _PALE, "lw": 0.8}
    outline["ls"] = "--" if box.incomplete else "-"
    shape = (centre - size / 2, *size, "round,pad=0,rounding_size=0.08")
    axes.add_patch(patches.FancyBboxPatch(*shape, fc=_FILLS[box.look], zorder=5, **outline))
    x, y = centre
    _write(axes, (x, y + (0.075 if box.note else -0.005)), box.name, _NAME_SIZE)
    _write(axes, (x, y - 0.105), box.note, _NOTE_SIZE)


def _paint_arrow(axes: Any, arrow: Arrow, curve: Array, spot: Array) -> None:
    colour, faint = _STROKES[arrow.look], arrow.look in _THIN
    thickness = 1.2 + 5 * arrow.weight if arrow.weight else 0.9 if faint else 2.4
    style = {"color": colour, "zorder": 1 if faint else 2 if arrow.look == Look.FLOW else 3}
    length = 0.08 + 0.017 * thickness
    beyond = np.flatnonzero(np.hypot(*(curve - curve[-1]).T) >= length)
    if len(beyond):
        shaft, tip = curve[: beyond[-1] + 2], curve[-1]
        dx, dy = (tip - shaft[-2]) * 0.42
        barbs = shaft[-2] + np.array([[-dy, dx], [dy, -dx]])
        dashes = (0, (4, 2.5)) if arrow.look in _DASHED else "-"
        axes.plot(*shaft.T, lw=thickness, ls=dashes, solid_capstyle="butt", **style)
        axes.add_patch(patches.Polygon([tip, *barbs], lw=0, **style))
    backing = {"boxstyle": "round,pad=0.18", "fc": "white", "ec": colour, "lw": 0.6}
    _write(
        axes,
        spot,
        f"↔ {arrow.note}".strip() if arrow.two_way else arrow.note,
        _NOTE_SIZE,
        bbox=backing,
        color=_PALE if faint else _INK,
    )


def _paint_legend(axes: Any, scene: Scene, spot: tuple[float, float]) -> None:
    looks = {box.look for box in scene.boxes} | {arrow.look for arrow in scene.arrows}
    keys = [
        patches.Patch(fc=fill, ec=_PALE, lw=0.8, label=look.value)
        for look, fill in _FILLS.items()
        if look in looks - {Look.TRANSIT}
    ]
    if any(box.is_marked for box in scene.boxes):
        keys.append(patches.Patch(fc="white", ec=_ALARM, lw=2, label=scene.marked_as))
    for look, colour in _STROKES.items():
        if look in looks - {Look.PLAIN}:
            stroke = {"lw": 1 if look in _THIN else 3, "ls": "--" if look in _DASHED else "-"}
            keys.append(lines.Line2D([], [], color=colour, label=look.value, **stroke))
    if keys:
        place = {"loc": "center left", "bbox_to_anchor": spot, "bbox_transform": axes.transData}
        spacing = {"borderpad": 0, "borderaxespad": 0, "columnspacing": 1.2, "handlelength": 1.5}
        style = {"frameon": False, "fontsize": _NOTE_SIZE, "labelcolor": _INK}
        axes.legend(handles=keys, ncols=len(keys), **place, **spacing, **style)


def _curves(arrows: list[Arrow], sizes: Array, layout: Layout) -> list[tuple[Array, Array]]:
    """For each arrow, points along it from box to box, and the spot for its note."""
    curves = []
    loops: Counter[int] = Counter()
    for index, arrow in enumerate(arrows):
        ends = [arrow.tail, arrow.head]
        start, end = layout.centres[ends]
        if arrow.tail == arrow.head:
            loops[arrow.tail] += 1
            height = sizes[arrow.tail, 1] / 2 + LOOP_HEIGHT * loops[arrow.tail]
            angles, half_width = np.linspace(0, 2 * np.pi, 200), 0.14 + 0.12 * loops[arrow.tail]
            offsets = [-half_width * np.sin(angles), height * (1 - np.cos(angles)) / 2]
            curve, spot = start + np.column_stack(offsets), start + np.array([0, height])
        else:
            waypoints = layout.waypoints[index]
            curve, spot = (
                _smooth(np.array([start, *waypoints, end])),
                waypoints[len(waypoints) // 2],
            )
        outside = np.ones(len(curve), bool)
        for box, gap in zip(ends, (-0.03, 0.015), strict=True):
            outside &= (abs(curve - layout.centres[box]) > sizes[box] / 2 + gap).any(axis=1)
        curves.append((curve[outside] if outside.any() else curve[:1], spot))
    return curves


def _smooth(points: Array) -> Array:
    """A Catmull-Rom spline through the points."""
    slopes, t = np.gradient(points, axis=0), np.linspace(0, 1, 80, endpoint=False)[:, None]
    pieces = [
        (1 + 2 * t) * (1 - t) ** 2 * points[at]
        + t * (1 - t) ** 2 * slopes[at]
        + t**2 * (3 - 2 * t) * points[at + 1]
        + t**2 * (t - 1) * slopes[at + 1]
        for at in range(len(points) - 1)
    ]
    return np.concatenate(pieces)
