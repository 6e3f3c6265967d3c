"""Which way a problem between points is solved."""

from contextlib import suppress
from typing import Any

from mincostflow._engine import selection
from mincostflow._engine.form import Balanced, Context, Declined, Rounded
from mincostflow._forms.points.as_a_matrix import AsAMatrix
from mincostflow._forms.points.exact_pricing import ManyTies
from mincostflow._forms.points.in_boxes import InBoxes
from mincostflow._forms.points.on_a_grid import OnAGrid, grid_under
from mincostflow._forms.points.on_a_line import OnALine, has_ties_on_a_line, is_on_a_line
from mincostflow._forms.points.problem import Optimum, Points
from mincostflow._plugins.registry import ASSIGNMENT, POINTS
from mincostflow.core.errors import warn
from mincostflow.core.model import limits
from mincostflow.core.rounding.estimated_distances import estimated


class BalancedPoints(Balanced[Optimum]):
    def __init__(self, points: Points, needs_boxes: bool = False) -> None:
        self._points, self._needs_boxes = points, needs_boxes

    def rounded(self, context: Context) -> Rounded[Any, Optimum]:
        points, options = self._points, context.options
        if self._needs_boxes or selection.required(options, POINTS):
            return InBoxes(points)
        height, width = points.all_pairs.distances.shape
        has_ties = has_ties_on_a_line(points.all_pairs.distances)
        if height * width <= min(options.tuning.most_distances_held[-1], limits.limit("cells")):
            if has_ties:
                raise ManyTies
            points = points._replace(
                most_ties=(2 + options.tuning.ties_per_node) * (height + width)
            )
        elif has_ties:
            warn(
                "on a line, most plans tie but for the rounding of floats, and telling them apart "
                "takes quadratic time. Whole coordinates, as from np.rint(x * 1e9), need only a "
                "sort."
            )
        if not selection.required(options, ASSIGNMENT):
            if points.hub_gives is None and is_on_a_line(points.all_pairs.distances):
                return OnALine(points)
            if grid := grid_under(points):
                return OnAGrid(points, grid)
        if self._suits_a_matrix(context) and (estimates := estimated(points.all_pairs)):
            with suppress(Declined):
                return AsAMatrix(points, estimates, context)
        return InBoxes(points)

    def _suits_a_matrix(self, context: Context) -> bool:
        points, tuning = self._points, context.options.tuning
        distances, most = points.all_pairs.distances, tuning.most_distances_held
        (height, width), axes = distances.shape, distances.x.shape[1]
        if not (points.amounts[:height].any() and points.amounts[height:].any()):
            return False
        if selection.required(context.options, ASSIGNMENT):
            limits.require("cells", height * width, f"the matrix of {distances!r}")
            return True
        return height * width <= min(most[:axes][-1], limits.limit("cells"))
