"""Maximum flows and minimum cuts."""

from collections.abc import Hashable
from typing import Any

from mincostflow._engine.driver import Driver
from mincostflow._engine.options import DEFAULTS
from mincostflow._forms.edge_list import start_for
from mincostflow._forms.two_terminals import TwoTerminals
from mincostflow._keywords import options_of
from mincostflow._results.maximum_flow import MaxFlow
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.network import Network, instance_of

__all__ = ["MaxFlow", "max_flow"]


def max_flow(
    network: Network,
    source: Hashable = None,
    sink: Hashable = None,
    *,
    cheapest: bool = False,
    **solve_options: Any,
) -> MaxFlow:
    """Find the most that can flow from a source to a sink, and a minimum cut that proves it.

    Capacities and lower bounds hold. The nodes' supplies are ignored: every other node passes on
    what it gets. To ship as much of the supplies as possible, use ``solve(balance="partial")``.

    ``"auto"`` takes Boykov and Kolmogorov's algorithm for networks that look like the graph cuts of
    images, and push-relabel for all others.

    Args:
        network: The edges, with their capacities. One without a capacity takes any amount.
        source: The label of the node where the flow starts. By default it is the first of
            ``network.terminals``, which a DIMACS ``p max`` file sets.
        sink: The label of the node where it ends, by default the second of those.
        cheapest: Of all maximum flows, find one of least cost. Otherwise costs play no part.
        **solve_options: Those of ``solve``, but for ``balance`` and ``maximize``. A ``start`` is an
            earlier result of this function.

    Returns:
        The flow with its ``value``, and the source's side of a minimum ``cut``. The ``status`` is
            ``unbounded`` if a path has no capacity, and ``infeasible`` if the lower bounds cannot
            be met.

    Raises:
        InputError: A terminal is missing or no node, the two are the same, an option is wrong, or
            the network has terms that bear on the answer, such as capacities of nodes.

    Examples:
        >>> net = mcf.Network()
        >>> main = net.add_edge("well", "pump", capacity=5)
        >>> old = net.add_edge("pump", "town", cost=7, capacity=4)
        >>> new = net.add_edge("pump", "town", cost=2, capacity=4)
        >>> most = mcf.max_flow(net, "well", "town")
        >>> most.value, most.cut, most.cut_edges == [main]
        (5, frozenset({'well'}), True)
        >>> mcf.max_flow(net, "well", "town", cheapest=True).flows.tolist()
        [5, 1, 4]
    """
    for option in sorted(solve_options.keys() & {"balance", "maximize"}):
        raise InputError(f"max_flow has no option {option!r}: it belongs to solve")
    start = solve_options.pop("start", None)
    driver = Driver(options_of(**solve_options) if solve_options else DEFAULTS)
    return MaxFlow._of(driver.drive(form_of(network, source, sink, cheapest, start)))


def form_of(
    network: Network,
    source: Hashable = None,
    sink: Hashable = None,
    cheapest: bool = False,
    start: MaxFlow | None = None,
) -> TwoTerminals:
    """The problem that these arguments pose."""
    instance = instance_of(network).listed("max_flow").for_max_flow(cheapest)
    defaults = network.terminals or (None, None)
    first = _terminal(instance, "source", defaults[0] if source is None else source)
    last = _terminal(instance, "sink", defaults[1] if sink is None else sink)
    if first == last:
        raise InputError(
            f"the source and the sink must differ: both are {instance.node_name(first)}"
        )
    form = TwoTerminals(instance, first, last, bool(cheapest))
    if start is not None:
        if not isinstance(start, MaxFlow):
            raise InputError(f"start must be the result of max_flow, not {brief(start)}")
        form.start = start_for(instance, *start._outcome.certified)
    return form


def _terminal(network: Instance, role: str, label: Hashable) -> int:
    try:
        return network.number_of(label)
    except KeyError:
        if label is None:
            raise InputError(f"name the {role}, as the network has no terminals") from None
        raise InputError(f"the {role} {brief(label)} is no node of the network") from None
