"""The simplex's short cuts change nothing that its proof rests on."""

import mincostflow as mcf
from benchmarks import cases, families
from benchmarks.shapes import allocation
from mincostflow.adt import NONE
from mincostflow.algorithms.simplex import pivot, solver


def test_a_glance_names_the_edge_that_the_whole_cycle_would(monkeypatch):
    glance, settled = pivot._blocked_nearby, []

    def compared(tree, tail, head):
        leaving = glance(tree, tail, head)
        if leaving != NONE:
            trail = pivot.new_trail(mcf.get_backend("dict"), len(tree.parent.to_list()))
            climb = pivot._climbed(tree, trail, tail, head)
            assert pivot._narrowest(tree, *climb, 1) == (0, leaving, True)
            settled.append(leaving)
        return leaving

    monkeypatch.setattr(pivot, "_blocked_nearby", compared)
    solution = mcf.solve(cases.to_network(families.road(size=20)), "network-simplex", "dict")
    assert 2 * len(settled) > solution.stats["pivots"]


def test_thinning_drops_edges_and_keeps_the_tree(monkeypatch):
    thin, dropped = solver.thinned, []

    def compared(edges, potential, slot_of):
        before = [slot != NONE and edges.origin[slot] for slot in slot_of.to_list()]
        fewer, slot_of = thin(edges, potential, slot_of)
        assert [slot != NONE and fewer.origin[slot] for slot in slot_of.to_list()] == before
        dropped.append(edges.used - fewer.used)
        return fewer, slot_of

    monkeypatch.setattr(solver, "thinned", compared)
    network = cases.to_network(allocation.clusters(size=80))
    mcf.verify(network, mcf.solve(network, "network-simplex", "dict"))
    assert min(dropped) > 0
