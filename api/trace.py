"""A run of Orlin's algorithm, step by step, beside what the paper proves about it."""

import numbers
import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from mincostflow._keywords import epsilon_of, is_auto
from mincostflow._presenting.wording import counted
from mincostflow._results.solution import Solution
from mincostflow._results.step import Step, in_users_unit
from mincostflow._solve import solve
from mincostflow.adt import Event
from mincostflow.algorithms.checks.bounds import Bounds, orlin_bounds, phi
from mincostflow.algorithms.orlin import Epsilon
from mincostflow.core.errors import InputError, StatusError, brief
from mincostflow.core.model.network import Network
from mincostflow.core.numbers.spelling import Exact

__all__ = ["Bounds", "Point", "RunningTime", "Trace", "bounds", "record", "running_time"]


class Point(NamedTuple):
    """A step in short."""

    event: Event
    gamma: Exact
    phi: int
    components: int


class RunningTime(NamedTuple):
    """The paper's sum over the iterations of a run, and its bound on that."""

    measured: float
    bound: float


@dataclass(frozen=True)
class Trace:
    """A recorded run. ``nodes`` and ``edges`` are counted once capacities are removed."""

    solution: Solution
    nodes: int
    edges: int
    points: tuple[Point, ...] = field(repr=False)
    steps: tuple[Step, ...] = field(default=(), repr=False, compare=False)
    """One for each point. They can be read, drawn and started from, and are not pickled."""
    epsilon: Fraction | None = None
    """As it was chosen."""

    @property
    def bounds(self) -> Bounds:
        """What the paper proves for a network of this size."""
        return orlin_bounds(self.nodes, self.edges, Epsilon.of(self.nodes, self.epsilon))

    @property
    def measured(self) -> dict[str, int]:
        """What the run needed, under the names that ``bounds`` has for the most it could."""
        steps = Counter(point.event for point in self.points)
        sending = (Event.START, Event.MAINTAIN_FOREST)
        return {
            "phases": steps[Event.PHASE],
            "merges": steps[Event.MERGE],
            "components": self.nodes + steps[Event.MERGE],
            "augmentations": steps[Event.AUGMENTATION],
            "phi": max((point.phi for point in self.points if point.event in sending), default=0),
        }

    def running_time(self, **times: float) -> RunningTime:
        """Work out the time of this run in the paper's model.

        Args:
            **times: The keywords of the function ``running_time``, from ``outer_condition`` to
                ``forest_body``.

        Returns:
            The sum over the iterations that took place, and the bound on it.
        """
        counts, most = self.measured, self.bounds._asdict()
        return RunningTime(_total_time(counts, **times), _total_time(most, **times))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"steps": ()}

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """Plot γ, Φ and the components over the run, and its counts beside their bounds.

        Args:
            path: A PNG, SVG or PDF file to save the picture in.

        Returns:
            The matplotlib figure.

        Raises:
            StatusError: The run has no steps.
            MissingExtraError: matplotlib is not installed.
        """
        from mincostflow._presenting.pictures.trace import plot

        if not self.points:
            raise StatusError(f"there is nothing to plot: {self.solution} needed no step")
        size = f"{counted(self.nodes, 'node')} and {counted(self.edges, 'edge')}"
        title = f"Orlin's algorithm on {size} without capacities: {self.solution.status}"
        return plot(self.points, self.measured, self.bounds, self.running_time(), title, path)


def record(network: Network, **solve_options: Any) -> Trace:
    """Solve with Orlin's algorithm, and keep each of its steps.

    If the balance mode needs two runs, this keeps the last. If the total supply settles the answer,
    nothing runs and there are no steps.

    Args:
        network: The problem.
        **solve_options: Those of ``solve``, but for ``algorithm`` and ``observer``. The default
            backend is ``persistent``, on which keeping a step copies nothing.

    Returns:
        The steps and the solution, with the run's counts and their proven bounds.

    Raises:
        InputError: An option is wrong.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 1], [1, 2], cost=1, supply=[1000, -999, -1])
        >>> run = mcf.trace.record(net)
        >>> run.measured["merges"], run.bounds.merges
        (1, 2)
    """
    for option in sorted(solve_options.keys() & {"algorithm", "observer"}):
        raise InputError(f"record has no option {option!r}: it observes Orlin's algorithm")
    points: list[Point] = []
    steps: list[Step] = []
    nodes = edges = 0

    def observe(step: Step) -> None:
        nonlocal nodes, edges
        event, state = step
        if event == Event.START:
            nodes, edges = state.network.nodes, state.network.edges
            points.clear()
            steps.clear()
        if event != Event.ROUND:
            potential = phi(state.flow.balance.to_list(), state.step, state.epsilon)
            components = len(set(state.forest.representative.to_list()))
            points.append(Point(event, in_users_unit(step, state.step) or 0, potential, components))
            steps.append(step.kept())

    if is_auto(solve_options.get("backend", "auto")):
        solve_options["backend"] = "persistent"
    solution = solve(network, "orlin", observer=observe, **solve_options)
    epsilon = epsilon_of(solve_options.get("epsilon"))
    return Trace(solution, nodes, edges, tuple(points), tuple(steps), epsilon)


def bounds(nodes: int, edges: int, epsilon: Any = None) -> Bounds:
    """Work out what the paper proves about the counts of Orlin's algorithm.

    Removing its capacity turns an edge into a node and two edges.

    Args:
        nodes: The number of nodes, once capacities are removed.
        edges: The number of edges, once capacities are removed.
        epsilon: The ε of the run, by default 1 / max(3, nodes).

    Returns:
        The most phases, merges, components and augmentations, and the largest Φ.

    Raises:
        InputError: A count is below 1, or ε is out of range.

    Examples:
        >>> mcf.trace.bounds(4, 3)
        Bounds(k=5, ell=9, phases=63, merges=3, components=7, augmentations=73, phi=8)
    """
    for name, count in (("nodes", nodes), ("edges", edges)):
        if not isinstance(count, numbers.Integral) or count < 1:
            raise InputError(f"{name} must be a whole number of at least 1, not {brief(count)}")
    return orlin_bounds(int(nodes), int(edges), Epsilon.of(int(nodes), epsilon_of(epsilon)))


def running_time(
    nodes: int,
    edges: int,
    *,
    outer_condition: float = 1,
    outer_body: float = 1,
    send_condition: float = 1,
    send_body: float = 1,
    forest_condition: float = 1,
    forest_body: float = 1,
    epsilon: Any = None,
) -> float:
    """Work out the paper's bound on the running time of Orlin's algorithm.

    Args:
        nodes: The number of nodes, once capacities are removed.
        edges: The number of edges, once capacities are removed.
        outer_condition: The most time that the condition of the outer loop takes: t_OC.
        outer_body: The same for its body: t_OB.
        send_condition: The same for the condition of send-flow: t_SC.
        send_body: The same for its body: t_SB.
        forest_condition: The same for the condition of maintain-forest: t_FC.
        forest_body: The same for its body: t_FB.
        epsilon: The ε of the run, by default 1 / max(3, nodes).

    Returns:
        The bound, in the unit of those times.

    Raises:
        InputError: A count is below 1, or ε is out of range.

    Examples:
        >>> mcf.trace.running_time(4, 3)
        406
    """
    return _total_time(
        bounds(nodes, edges, epsilon)._asdict(),
        outer_condition,
        outer_body,
        send_condition,
        send_body,
        forest_condition,
        forest_body,
    )


def _total_time(
    counts: Mapping[str, int],
    outer_condition: float = 1,
    outer_body: float = 1,
    send_condition: float = 1,
    send_body: float = 1,
    forest_condition: float = 1,
    forest_body: float = 1,
) -> float:
    """Each loop tests its condition once more than it runs its body."""
    return (
        counts["phases"] * (outer_condition + outer_body + send_condition + forest_condition)
        + counts["merges"] * (forest_condition + forest_body)
        + counts["augmentations"] * (send_condition + send_body)
        + send_condition
        + outer_condition
    )
