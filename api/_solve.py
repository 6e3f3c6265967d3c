"""Minimum-cost flow in a network."""

from collections.abc import Callable
from typing import Any

from mincostflow._engine.clock import Progress
from mincostflow._engine.driver import Driver
from mincostflow._engine.options import member
from mincostflow._forms.edge_list import Earlier, EdgeList, start_for
from mincostflow._keywords import is_auto, options_of
from mincostflow._results.solution import Solution, parts_of
from mincostflow._results.step import Step, hints_at, resumption_at
from mincostflow.adt import Backend
from mincostflow.algorithms import Algorithm, ForestSearch, PathSearch, SearchMaker
from mincostflow.core.model.network import Network, instance_of
from mincostflow.core.model.result import Balance, Status


def solve(
    network: Network,
    algorithm: str | Algorithm = "auto",
    backend: str | Backend = "auto",
    *,
    balance: str = "exact",
    maximize: bool = False,
    tolerance: Any = None,
    start: Solution | Step | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    paths: str | PathSearch | SearchMaker = "dijkstra",
    forest_paths: str | ForestSearch | SearchMaker = "depth-first",
    schedule: str = "rounded",
    epsilon: Any = None,
    check: bool = False,
    observer: Callable[[Step], object] | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Solution:
    """Find a cheapest flow, or the proof that there is none.

    The flow keeps the bounds of every edge, and each node sends out its supply more than it takes
    in. The network is not changed.

    Args:
        network: The problem.
        algorithm: ``"auto"``, a name from ``available_algorithms``, or an ``Algorithm``.
        backend: The data structures to run on: ``"auto"``, a name from ``available_backends``, or a
            backend from ``assemble``.
        balance: What may be left at the nodes. With ``"exact"``, nothing. With ``"surplus"``,
            supply may stay, and with ``"shortage"``, demand may go unmet. ``"partial"`` ships as
            much as possible, at the least cost for that amount.
        maximize: Take the edges' costs as scores, and find the largest total.
        tolerance: The share of the total by which float amounts may miss. 0 forbids any miss. By
            default they may miss by what rounding explains, up to a millionth.
        start: A solution of this network from before its numbers changed, or before nodes and edges
            were added or removed. It may also be a ``Step``. The paper's algorithms then go on just
            where they were, if the network is the same, and ``"auto"`` is the step's algorithm.
        time_limit: Seconds after which the status is ``stopped``. Loading machine code is not
            counted, and with ``backend="compiled"`` nor is compiling it.
        threads: 1 keeps ``"auto"`` to one core. Otherwise it may race two algorithms.
        paths: The search for cheapest paths in the paper's algorithms: ``"dijkstra"``,
            ``"bellman-ford"``, a plug-in's name, a ``PathSearch``, or a ``SearchMaker``.
        forest_paths: The search in Orlin's forest: ``"depth-first"``, or a ``ForestSearch``.
        schedule: With ``"paper"``, the steps of Orlin's algorithm and of capacity scaling are as
            printed. Orlin's is then a fraction, and no longer ``"rounded"`` to a power of two.
        epsilon: The ε of Orlin's algorithm, below 1/2 and at most 1/N. By default 1 / max(3, N).
        check: Assert the algorithm's invariants at each step, and verify the answer. This is slow.
        observer: Called with each ``Step``. Returning ``True`` stops the run.
        progress: Called with a ``Progress`` many times a second.

    Returns:
        A solution with its certificate. An infeasible or unbounded problem raises nothing, so look
            at the ``status`` first.

    Raises:
        InputError: An argument is wrong, or two do not go together.
        BackendError: The backend cannot run the algorithm.
        InvariantError: A checked run broke an invariant, or a search returned a wrong path.
        CertificateError: The answer of a plug-in or of a checked run failed verification.

    Examples:
        >>> net = mcf.Network()
        >>> net.add_node("plant", supply=5)
        >>> net.add_node("shop", supply=-5)
        >>> rail = net.add_edge("plant", "shop", cost=1, capacity=3)
        >>> road = net.add_edge("plant", "shop", cost=2)
        >>> solution = mcf.solve(net)
        >>> solution.status == "optimal", solution.cost, solution.flows.tolist()
        (True, 7, [3, 2])
    """
    resumption = resumption_at(start) if isinstance(start, Step) else None
    if resumption and is_auto(algorithm):
        algorithm, epsilon = (
            resumption.algorithm,
            resumption.epsilon if epsilon is None else epsilon,
        )
        schedule = resumption.schedule if schedule == "rounded" else schedule
    options = options_of(
        algorithm=algorithm,
        backend=backend,
        tolerance=tolerance,
        time_limit=time_limit,
        threads=threads,
        paths=paths,
        forest_paths=forest_paths,
        schedule=schedule,
        epsilon=epsilon,
        check=check,
        observer=observer,
        progress=progress,
    )
    if resumption:
        options = options._replace(resumption=resumption)
    return Solution._of(Driver(options).drive(form_of(network, balance, maximize, start)))


def form_of(
    network: Network,
    balance: str = "exact",
    maximize: bool = False,
    start: Solution | Step | None = None,
) -> EdgeList:
    """The problem that these arguments pose."""
    mode, instance = member(Balance, "balance", balance), instance_of(network)
    form = EdgeList(instance.listed("solve"), mode, bool(maximize))
    if isinstance(start, Step):
        form.start = start_for(instance, *hints_at(start))
    elif start is not None:
        old, result = parts_of(start)
        form.start, earlier = start_for(instance, old, result), start._outcome.form
        is_alike = (old.nodes, old.edges, result.balance, result.maximize) == (
            instance.nodes,
            instance.edges,
            mode,
            form.maximize,
        )
        is_plain = result.status == Status.OPTIMAL and result.flow is not None and not old.terms
        if is_alike and is_plain and isinstance(earlier, EdgeList):
            form.earlier = Earlier(old, earlier.keeper)
    return form
