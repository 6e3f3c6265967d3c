"""Checking a result against a network that the caller gives."""

import warnings
from typing import Any

import numpy as np

from mincostflow._engine.options import tolerance_of
from mincostflow._presenting.adjustments import tolerance_text
from mincostflow._results.maximum_flow import MaxFlow
from mincostflow._results.plans import Transport
from mincostflow._results.shipment import Goal, goal_of, shipment_of
from mincostflow._results.solution import Solution, parts_of, solution_of
from mincostflow.core.errors import CertificateError, InputError, ToleranceWarning, brief
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.lineage import survivors
from mincostflow.core.model.network import Network, instance_of, network_of
from mincostflow.core.model.result import Status
from mincostflow.core.numbers.spelling import Exact, as_text
from mincostflow.core.reductions.max_flow import Maximum


def verify(
    network: Network, solution: Solution | MaxFlow | Transport, *, tolerance: Any = None
) -> None:
    """Check in exact arithmetic that a result proves its status for a network.

    An optimal solution without potentials, as other solvers give, gets them from a search, or is
    refused with a cycle that would make it cheaper. A stopped solution claims nothing and passes.

    Args:
        network: The problem.
        solution: The result of ``solve``, ``max_flow``, ``transport``, ``assignment`` or
            ``read_solution``, or a ``Solution`` that you have built.
        tolerance: The most that the solution's adjustments to float amounts may come to, as a share
            of the total. 0 allows none. Without it the solution's own tolerance holds, and if a
            file has granted itself one and used it, a ``ToleranceWarning`` says so.

    Raises:
        CertificateError: The proof fails. The message names a node or an edge.
        InputError: An argument is of the wrong kind.

    Examples:
        >>> net = mcf.Network.from_arrays([0, 0], [1, 1], cost=[1, 4], supply=[1, -1])
        >>> mcf.verify(net, mcf.solve(net))
        >>> mcf.verify(net, mcf.Solution(net, "optimal", flows=[0, 1]))
        Traceback (most recent call last):
        mincostflow.core.errors.CertificateError: the flow is not the cheapest: ...
    """
    most = tolerance_of(tolerance)
    verified(network, solution, most)
    if most is None and isinstance(solution, Solution) and solution._is_from_a_file:
        _, result = parts_of(solution)
        if result.tolerance is not None and result.adjustment:
            only = f"the solution holds only {tolerance_text(result.adjustment, result.tolerance)}"
            warnings.warn(f"{only}. To bound that, give tolerance=.", ToleranceWarning, 2)


def verified(
    network: Network, claim: Solution | MaxFlow | Transport, tolerance: Exact | None = None
) -> Solution | MaxFlow:
    """The claim as a result for this network, once that has been verified."""
    if isinstance(claim, MaxFlow):
        moved: Solution | MaxFlow = _moved_maximum(instance_of(network), claim)
    else:
        solution = claim.solution if isinstance(claim, Transport) else claim
        if goal := goal_of(solution):
            return verified_maximum(network, solution, goal, tolerance)
        moved = _moved_solution(network, solution)
    moved.verify(tolerance=tolerance)
    return moved


def _require_same_indices(solved: Instance, network: Instance) -> None:
    """Edges are matched in order, so that a result also holds for its network read from a file.

    In another state of the same network, that must not move a flow from one index to another.
    """
    if network.numbering is None or np.array_equal(solved.edge_indices, network.edge_indices):
        return
    if survivors(solved, network) is not None:
        index = np.setxor1d(solved.edge_indices, network.edge_indices)[0]
        only = f"only one of the two has edge {index}"
        raise CertificateError(f"the solution is for another network: {only}")


def _moved_solution(network: Network, solution: Solution) -> Solution:
    """The solution as one for a network that may number the same nodes in another order."""
    instance, (solved, result) = instance_of(network), parts_of(solution)
    is_alike = solved.nodes == instance.nodes and solved.first_other_label(instance) is None
    if result.status == Status.STOPPED:
        return solution
    _require_same_indices(solved, instance)
    if is_alike:
        return solution_of(instance, result, solution.stats, solution._outcome.backend)
    try:
        return solution.replace(network=network)
    except InputError as error:
        raise CertificateError(f"the solution is for another network: {error}") from None


def _moved_maximum(network: Instance, claim: MaxFlow) -> MaxFlow:
    """Likewise, for a maximum flow."""
    solved, found = claim._network, claim._found
    network = network.for_max_flow(found.cheapest)
    if found.status != Status.STOPPED:
        _require_same_indices(solved, network)
    if found.status != Status.STOPPED and solved.labels != network.labels:
        for label in set(solved.labels) ^ set(network.labels):
            only = f"only one of the two has the node {brief(label)}"
            raise CertificateError(f"the maximum flow is for another network: {only}")
        order = [solved.number_of(label) for label in network.labels]
        found = found.but(
            source=network.number_of(claim.source),
            sink=network.number_of(claim.sink),
            cut=None if found.cut is None else found.cut[order],
            potential=None if found.potential is None else found.potential.take(order),
        )
    return MaxFlow(network, found, claim.stats)


def verified_maximum(
    network: Network, solution: Solution, goal: Goal, tolerance: Exact | None = None
) -> MaxFlow:
    """The maximum flow that saved flows prove to be."""
    try:
        moved = solution.replace(network=network)
        shipment = shipment_of(moved, goal)
    except (InputError, KeyError) as error:
        why = error if isinstance(error, InputError) else f"this one has no node {error}"
        raise CertificateError(f"the maximum flow is for another network: {why}") from None
    most = _with_cut(moved, goal)
    most.verify(tolerance=tolerance)
    shipment.replace().verify()
    return most


def _with_cut(solution: Solution, goal: Goal) -> MaxFlow:
    """Saved flows as a maximum flow. If they came without a cut, one is found."""
    from mincostflow._max_flow import max_flow

    network, result = parts_of(solution)
    assert result.flow is not None
    value, cut = goal.value_of(network, result.flow), result.cut
    if cut is None:
        most = max_flow(network_of(network), goal.source, goal.sink)
        most.verify()
        if most.status != Status.OPTIMAL:
            raise CertificateError(f"the problem has no maximum flow. {most.explain()}")
        if value < most.exact_value:
            values = f"{as_text(most.exact_value)}, and these flows have {as_text(value)}"
            raise CertificateError(f"a maximum flow has the value {values}")
        cut = most._found.cut
    found = Maximum(result.status, *goal.ends(network), flow=result.flow, value=value, cut=cut)
    found = found.but(adjustment=result.adjustment, tolerance=result.tolerance)
    return MaxFlow(network, found, solution.stats)
