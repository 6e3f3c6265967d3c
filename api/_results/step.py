"""A step of a run, read back through the reductions into the user's own terms."""

import os
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mincostflow._engine.steps import Moment, Resumption, Watch
from mincostflow.adt import Event
from mincostflow.algorithms.interface import FullView
from mincostflow.core.errors import InputError, StatusError
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.leftovers import left_by
from mincostflow.core.model.result import Result, Status
from mincostflow.core.model.views import ByEdge, ByNode
from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.spelling import Exact, as_text, ratio


class _Pair(NamedTuple):
    event: Event
    state: Any


class Step(_Pair):
    """One step of a run: its ``event``, and the algorithm's own ``state`` after it.

    The other attributes are in terms of your network, in exact numbers, and are ``None`` where the
    algorithm or the event has no such thing. They are worked out when first read. Unless all the
    backend's containers are persistent, that must be before the observer returns.
    """

    _moment: Moment | None = None

    def kept(self) -> "Step":
        """This step, made readable for good. Unless the state is persistent, that copies it."""
        if self._moment and not self._moment.is_lasting:
            _ = self._view
        return self

    @cached_property
    def _view(self) -> FullView | None:
        view = self._moment.view if self._moment else None
        return view if view is None or isinstance(view, FullView) else FullView(*view)

    @property
    def _watch(self) -> Watch:
        assert self._moment and self._moment.watch
        return self._moment.watch

    @cached_property
    def _flow(self) -> Column | None:
        if self._view is None:
            return None
        flow = self._watch.scaling.flow_outwards(Column.of_exact(self._view.flow))
        if self._watch.expansion:
            return self._watch.expansion.flow_outwards(flow)
        return flow.take(slice(self._watch.network.edges))

    @cached_property
    def flows(self) -> Sequence[Exact] | None:
        """By edge index. Where capacities are reduced away, a flow can exceed one until the end."""
        return None if self._flow is None else ByEdge(self._watch.network.by_index(self._flow))

    @cached_property
    def balances(self) -> Mapping[Hashable, Exact] | None:
        """By label, the supply that ``flows`` leaves at each node: the paper's b′."""
        if self._flow is None:
            return None
        network = self._watch.network
        return ByNode(network, left_by(network, self._flow), exact=True)

    @property
    def _moves(self) -> list[tuple[int, bool]] | None:
        if self._view is None or self._view.path is None:
            return None
        return list(self._watch.own(self._view.path))

    @property
    def path(self) -> list[Hashable] | None:
        """The labels of the nodes along which this step sent flow, in its direction.

        The path jumps where one node's supply or demand took the place of another's.
        """
        if (moves := self._moves) is None:
            return None
        nodes: list[int] = []
        for edge, forwards in moves:
            start, end = self._ends(edge)[:: 1 if forwards else -1]
            nodes += [end] if nodes[-1:] == [start] else [start, end]
        return [self._watch.network.labels[node] for node in nodes]

    @property
    def path_edges(self) -> list[int] | None:
        """The edges of ``path`` by index, which tells parallel ones apart."""
        if (moves := self._moves) is None:
            return None
        return self._watch.network.indices_of(edge for edge, _ in moves)

    @property
    def amount(self) -> Exact | None:
        """What went along ``path``."""
        return in_users_unit(self, self._view and self._view.amount)

    @property
    def gamma(self) -> Exact | None:
        """The paper's γ: the step of capacity scaling and of Orlin's algorithm."""
        return in_users_unit(self, self._view and self._view.gamma)

    @property
    def phi(self) -> int | None:
        """The paper's Φ, which bounds the augmentations that Orlin's algorithm has left at γ."""
        return None if self._view is None else self._view.phi

    @property
    def forest(self) -> list[tuple[Hashable, Hashable]] | None:
        """The edges of Orlin's forest, each as the labels of its tail and its head."""
        if self._view is None or self._view.forest is None:
            return None
        labels, ends = self._watch.network.labels, map(self._ends, self._edges(self._view.forest))
        return [(labels[tail], labels[head]) for tail, head in ends]

    @property
    def active_edges(self) -> list[int] | None:
        """By index, the edges that Orlin's algorithm has not deactivated."""
        if self._view is None or self._view.active is None:
            return None
        return self._watch.network.indices_of(sorted(set(self._edges(self._view.active))))

    @property
    def representatives(self) -> dict[Hashable, Hashable] | None:
        """By label, the node that holds all the balance of that node's component in the forest.

        That is ``None`` if a balance mode or a model has added it.
        """
        if self._view is None or self._view.representatives is None:
            return None
        labels = self._watch.network.labels
        own = (labels[node] if node < len(labels) else None for node in self._view.representatives)
        return dict(zip(labels, own, strict=False))

    def draw(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        positions: Mapping[Hashable, Any] | None = None,
        max_nodes: int = 30,
        title: str | None = None,
    ) -> Any:
        """Draw the balances, the path, the forest and the active edges.

        Args:
            path: A PNG, SVG or PDF file to save the picture in.
            positions: A pair (x, y) by label, which makes the picture a map.
            max_nodes: A larger network is reduced to the path, the forest and the edges in use.
            title: The text above the picture.

        Returns:
            The matplotlib figure.

        Raises:
            StatusError: The algorithm shows no flow in its steps.
            MissingExtraError: matplotlib is not installed.
        """
        from mincostflow._presenting.pictures.step import Stage, draw

        view, flow = self._view, self._flow
        if view is None or flow is None:
            raise StatusError("this algorithm shows no flow in its steps, so there is no picture")
        stage = Stage(
            flow,
            dict(self._moves or ()),
            self._edges(view.forest or ()),
            None if view.active is None else self._edges(view.active),
            view.representatives,
        )
        title = ", ".join(self._facts()) if title is None else title
        return draw(self._watch.network, stage, path, positions, max_nodes, title)

    def _edges(self, edges: Sequence[int]) -> list[int]:
        return [edge for edge, _ in self._watch.own(edges)]

    def _ends(self, edge: int) -> tuple[int, int]:
        return int(self._watch.network.tail[edge]), int(self._watch.network.head[edge])

    def _facts(self) -> list[str]:
        facts = [str(getattr(self.event, "name", self.event)).lower().replace("_", "-")]
        with suppress(StatusError):
            if self.amount is not None:
                facts[0] += f" of {as_text(self.amount)}"
            numbers = (("γ", self.gamma), ("Φ", self.phi))
            facts += [f"{name} = {as_text(value)}" for name, value in numbers if value is not None]
        return facts

    def __repr__(self) -> str:
        return f"<Step: {', '.join(self._facts())}>"

    def __getstate__(self) -> None:
        return None


def step_at(moment: Moment) -> Step:
    step = Step(moment.event, moment.state)
    step._moment = moment
    return step


def in_users_unit(step: Step, amount: Any) -> Exact | None:
    """An amount of the step's state, in the unit of the user's supplies."""
    if amount is None:
        return None
    return ratio(amount.numerator, amount.denominator * step._watch.scaling.amount_unit)


def hints_at(step: Step) -> tuple[Instance, Result]:
    """The network of a step, and its flow and potentials as a start."""
    view, flow = step._view, step._flow
    if view is None or flow is None:
        raise InputError(
            "start is a step that holds no flow: it is unpickled, or has only its event"
        )
    network, unit, potential = step._watch.network, step._watch.scaling.cost_unit, None
    if view.potential is not None:
        potential = Column(
            np.array(view.potential[: network.nodes], object), unit
        ).in_lowest_terms()
    return network, Result(Status.STOPPED, flow, potential)


def resumption_at(step: Step) -> Resumption | None:
    """For a step of one of the paper's algorithms."""
    if step._view is None or step._view.checkpoint is None:
        return None
    watch = step._watch
    return Resumption(
        step._view.checkpoint,
        watch.algorithm,
        watch.scaling.network,
        watch.run.schedule,
        watch.run.epsilon,
    )
