"""The checker of maximum flows. Like that of cheapest flows, it only checks."""

import numpy as np

from mincostflow.core.errors import CertificateError
from mincostflow.core.model.instance import Instance
from mincostflow.core.model.result import Result, Status
from mincostflow.core.numbers.spelling import as_text
from mincostflow.core.reductions.max_flow import Maximum, sending
from mincostflow.core.theory import certificate
from mincostflow.core.theory.claim import adjusted


def check(network: Instance, claim: Maximum) -> None:
    """Raise ``CertificateError`` unless ``claim`` proves its status for ``network``."""
    if claim.status == Status.STOPPED:
        return
    network = sending(network, claim.source, claim.sink, claim.value or 0)
    network = adjusted(network, claim.as_result())
    if claim.status == Status.INFEASIBLE:
        _no_value_is_feasible(network, claim)
        return
    certificate.check_feasible(network, Result(claim.status, claim.flow))
    assert claim.flow is not None
    if claim.status == Status.UNBOUNDED and not claim.cycle:
        _path_is_unbounded(network, claim)
        return
    _cut_is_full(network, claim)
    if claim.cheapest or claim.status == Status.UNBOUNDED:
        cost = network.cost_of(claim.flow)
        result = Result(claim.status, claim.flow, claim.potential, cycle=claim.cycle, cost=cost)
        certificate.check(network, result)


def _no_value_is_feasible(network: Instance, claim: Maximum) -> None:
    """A set with both terminals or neither has no supply, whatever the value."""
    if claim.cut is not None and claim.cut[claim.source] != claim.cut[claim.sink]:
        raise CertificateError(
            f"the cut separates {network.node_name(claim.source)} from "
            f"{network.node_name(claim.sink)}, so it does not rule out every value"
        )
    certificate.check(network, Result(Status.INFEASIBLE, cut=claim.cut))


def _cut_is_full(network: Instance, claim: Maximum) -> None:
    inside = claim.cut
    if inside is None or not inside[claim.source] or inside[claim.sink]:
        raise CertificateError(
            f"a maximum flow needs a cut with {network.node_name(claim.source)} "
            f"and without {network.node_name(claim.sink)}"
        )
    leaving = inside[network.tail] & ~inside[network.head]
    entering = inside[network.head] & ~inside[network.tail]
    for edge in np.flatnonzero(leaving & ~network.bounded)[:1].tolist():
        raise CertificateError(f"{network.edge_name(edge)} leaves the cut, and has no capacity")
    assert claim.flow is not None
    for crossing, bound in ((leaving, network.capacity), (entering, network.lower)):
        edges = np.flatnonzero(crossing)
        pairs = zip(claim.flow.take(edges).to_exact(), bound.take(edges).to_exact(), strict=True)
        for edge, (carried, limit) in zip(edges.tolist(), pairs, strict=True):
            if carried != limit:
                raise CertificateError(
                    f"{network.edge_name(edge)} lets more flow out of the cut: "
                    f"it carries {as_text(carried)}, and could carry {as_text(limit)}"
                )


def _path_is_unbounded(network: Instance, claim: Maximum) -> None:
    node = claim.source
    for edge in claim.path or ():
        if not 0 <= edge < network.edges:
            raise CertificateError(f"the path has edge {edge}, which the network has not")
        if network.bounded[edge]:
            raise CertificateError(f"{network.edge_name(edge)} in the path has a capacity")
        if network.tail[edge] != node:
            name = network.node_name(node)
            raise CertificateError(f"{network.edge_name(edge)} in the path does not leave {name}")
        node = int(network.head[edge])
    if node != claim.sink:
        raise CertificateError(f"the path ends at {network.node_name(node)}, and not at the sink")
