"""Fast, exact minimum-cost flows, each answer with a certificate.

Examples:
    >>> import mincostflow as mcf
    >>> net = mcf.Network()
    >>> net.add_node("plant", supply=5)
    >>> net.add_node("shop", supply=-5)
    >>> edge = net.add_edge("plant", "shop", cost=1.7)
    >>> solution = mcf.solve(net)
    >>> solution.cost
    8.5
    >>> mcf.verify(net, solution)
"""

import importlib
from typing import TYPE_CHECKING, Any

from mincostflow._runtime import forking as _forking
from mincostflow._runtime import moved as _moved

if TYPE_CHECKING:
    from mincostflow import networkx as networkx
    from mincostflow import ortools as ortools
    from mincostflow import testing as testing
    from mincostflow import theory as theory
    from mincostflow import trace as trace
    from mincostflow._batch import solve_many
    from mincostflow._compare import Comparison, compare
    from mincostflow._engine.clock import Progress
    from mincostflow._formats import read, read_solution, write
    from mincostflow._formats.tables.account import Reading, TableReading, reading_of
    from mincostflow._generators import generate
    from mincostflow._interop.frames import from_frame
    from mincostflow._interop.graphs import from_networkx, to_networkx
    from mincostflow._max_flow import MaxFlow, max_flow
    from mincostflow._plugins.registry import (
        PluginWarning,
        available_algorithms,
        available_backends,
        get_algorithm,
        get_backend,
    )
    from mincostflow._presenting.changes import Change, Changes
    from mincostflow._presenting.routes import Route
    from mincostflow._results.solution import Solution
    from mincostflow._results.step import Step
    from mincostflow._sensitivity.what_if import Margin
    from mincostflow._solve import solve
    from mincostflow._transport import Assignment, Transport, assignment, transport
    from mincostflow._transport_many import assignment_many, transport_many
    from mincostflow._verify import verify
    from mincostflow.core.errors import (
        BackendError,
        CertificateError,
        FlowError,
        InputError,
        InvariantError,
        LimitError,
        MissingExtraError,
        ReadingWarning,
        StatusError,
        ToleranceWarning,
    )
    from mincostflow.core.model.distances import Distances
    from mincostflow.core.model.network import Network
    from mincostflow.core.model.records import Arrays, Edge, Node
    from mincostflow.core.model.result import Balance, Status
    from mincostflow.core.model.tiers import Tiers
    from mincostflow.impls import assemble

__version__ = "0.1.0"

_forking.install()
_moved.install()

__all__ = [
    "Arrays",
    "Assignment",
    "BackendError",
    "Balance",
    "CertificateError",
    "Change",
    "Changes",
    "Comparison",
    "Distances",
    "Edge",
    "FlowError",
    "InputError",
    "InvariantError",
    "LimitError",
    "Margin",
    "MaxFlow",
    "MissingExtraError",
    "Network",
    "Node",
    "PluginWarning",
    "Progress",
    "Reading",
    "ReadingWarning",
    "Route",
    "Solution",
    "Status",
    "StatusError",
    "Step",
    "TableReading",
    "Tiers",
    "ToleranceWarning",
    "Transport",
    "assemble",
    "assignment",
    "assignment_many",
    "available_algorithms",
    "available_backends",
    "compare",
    "from_frame",
    "from_networkx",
    "generate",
    "get_algorithm",
    "get_backend",
    "max_flow",
    "read",
    "read_solution",
    "reading_of",
    "solve",
    "solve_many",
    "to_networkx",
    "transport",
    "transport_many",
    "verify",
    "write",
]

# Names load on first use. That keeps the start of a small solve short, and lets the command take
# charge of Ctrl-C before anything slow is imported.
_LAZY = {
    "_engine.clock": ("Progress",),
    "_results.step": ("Step",),
    "_plugins.registry": (
        "PluginWarning",
        "available_algorithms",
        "available_backends",
        "get_algorithm",
        "get_backend",
    ),
    "_presenting.changes": ("Change", "Changes"),
    "_presenting.routes": ("Route",),
    "_results.solution": ("Solution",),
    "_solve": ("solve",),
    "_verify": ("verify",),
    "core.errors": (
        "BackendError",
        "CertificateError",
        "FlowError",
        "InputError",
        "InvariantError",
        "LimitError",
        "MissingExtraError",
        "ReadingWarning",
        "StatusError",
        "ToleranceWarning",
    ),
    "core.model.distances": ("Distances",),
    "core.model.network": ("Network",),
    "core.model.records": ("Arrays", "Edge", "Node"),
    "core.model.tiers": ("Tiers",),
    "_sensitivity.what_if": ("Margin",),
    "core.model.result": ("Balance", "Status"),
    "impls": ("assemble",),
    "_transport": ("Assignment", "Transport", "assignment", "transport"),
    "_transport_many": ("assignment_many", "transport_many"),
    "_batch": ("solve_many",),
    "_compare": ("Comparison", "compare"),
    "_formats": ("read", "read_solution", "write"),
    "_formats.tables.account": ("Reading", "TableReading", "reading_of"),
    "_generators": ("generate",),
    "_interop.frames": ("from_frame",),
    "_interop.graphs": ("from_networkx", "to_networkx"),
    "_max_flow": ("MaxFlow", "max_flow"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in ("networkx", "ortools", "testing", "theory", "trace"):
            return importlib.import_module(f"{__name__}.{name}")
        for module, names in _LAZY.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
