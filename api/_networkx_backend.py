"""What networkx loads for ``backend="mincostflow"``, and not before."""

import functools
from collections.abc import Callable
from typing import Any

from mincostflow import networkx as drop_in


def _dispatched(function: Callable[..., Any]) -> Any:
    @functools.wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        graph = arguments[0] if arguments else options.get("G", options.get("flowG"))
        # networkx keeps the "converted" graph, and on the next call warns that it may be stale.
        cache = getattr(graph, "__networkx_cache__", None) or {}
        cache.get("backends", {}).pop("mincostflow", None)
        return function(*arguments, **options)

    return staticmethod(call)


class Interface:
    """Graphs stay as they are and are read at each call, so no answer is for an old graph."""

    capacity_scaling = _dispatched(drop_in.capacity_scaling)
    cost_of_flow = _dispatched(drop_in.cost_of_flow)
    max_flow_min_cost = _dispatched(drop_in.max_flow_min_cost)
    maximum_flow = _dispatched(drop_in.maximum_flow)
    maximum_flow_value = _dispatched(drop_in.maximum_flow_value)
    min_cost_flow = _dispatched(drop_in.min_cost_flow)
    min_cost_flow_cost = _dispatched(drop_in.min_cost_flow_cost)
    minimum_cut = _dispatched(drop_in.minimum_cut)
    minimum_cut_value = _dispatched(drop_in.minimum_cut_value)
    network_simplex = _dispatched(drop_in.network_simplex)

    @staticmethod
    def convert_from_nx(graph: Any, *_: Any, **__: Any) -> Any:
        return graph

    @staticmethod
    def convert_to_nx(result: Any, **_: Any) -> Any:
        return result
