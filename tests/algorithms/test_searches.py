"""Searches from outside: what they must do, and what happens when they do not."""

import dataclasses

import pytest

import mincostflow as mcf
from mincostflow import testing
from mincostflow.adt import NONE
from mincostflow.algorithms import Algorithm, bellman_ford, depth_first, dijkstra
from mincostflow.core.residual import tail_of
from mincostflow.testing._networks import lopsided_network
from tests.networks import answer, steps

PAPERS = ["ssp", "capacity-scaling", "orlin"]
NETWORK = lopsided_network(3, 9)


def printed(network, flow, query, search, observer):
    """The paper's: Bellman-Ford on the true costs, to the last partner and not the nearest."""
    for _ in range(network.nodes):
        for node in range(network.nodes):
            arc = network.arcs.first_edge(node) if search.distance.contains(node) else NONE
            while arc != NONE:
                there = search.distance.lookup(node, 0) + query.direction * network.cost[arc]
                if query.admits(network, flow, arc) and search.improves(network.head[arc], there):
                    search = search.reaching(network.head[arc], there, arc)
                arc = network.arcs.next_edge(arc)
    for node in range(network.nodes):
        if search.distance.contains(node) and query.accepts(flow.balance[node]):
            search = search._replace(partner=node)
    return search


def breadth_first(network, forest, origin, goal, search):
    line, via, taken, added = search.line.set(0, origin), search.via, 0, 1
    while not via.contains(goal):
        for arc in forest.each_edge(line[taken]):
            other = network.head[arc]
            if other != origin and not via.contains(other):
                via, line, added = via.update(other, arc), line.set(added, other), added + 1
        taken += 1
    return search._replace(line=line, via=via)


def any_path(network, flow, query, search, observer):
    line, added = [query.origin], search
    for node in line:
        for arc in network.arcs.each_edge(node):
            if query.admits(network, flow, arc) and network.head[arc] not in line:
                line.append(network.head[arc])
                added = added.reaching(line[-1], 0, arc)
    return added._replace(partner=next((v for v in line if query.accepts(flow.balance[v])), NONE))


def unsettled(change):
    return lambda *given: change(dijkstra(*given)._replace(settled=False), *given[:3])


def without_last_arc(found, *_):
    return found if found.partner == NONE else found._replace(via=found.via.delete(found.partner))


def one_node_short(found, network, *_):
    arc = found.via.lookup(max(found.partner, 0), NONE)
    return found if arc == NONE else found._replace(partner=tail_of(network, arc))


def ignoring_room(network, flow, query, search, observer):
    return printed(network, flow, query._replace(width=0), search, observer)


BROKEN = [
    (any_path, "is a cheapest one", "not a cheapest one"),
    (unsettled(lambda found, *_: found._replace(partner=NONE)), "can be reached", "no partner"),
    (unsettled(without_last_arc), "joins its ends", "do not lead back"),
    (unsettled(one_node_short), "ends at a partner", "is no partner"),
    (ignoring_room, "allowed arcs", "enough room|do not lead back"),
]


@pytest.mark.parametrize("search", [dijkstra, bellman_ford, printed])
def test_a_sound_search_passes_the_kit(search):
    testing.check_search(search, backends=["persistent"], networks=6)


@pytest.mark.parametrize("search", [depth_first, breadth_first])
def test_a_sound_forest_search_passes_the_kit(search):
    testing.check_forest_search(search, backends=["persistent"], networks=6)


@pytest.mark.parametrize("algorithm", PAPERS)
def test_a_cheapest_path_to_any_partner_keeps_the_papers_invariants(algorithm):
    for network in (NETWORK, *map(testing.random_network, range(10))):
        solution = mcf.solve(network, algorithm, paths=printed, check=True)
        assert answer(solution) == answer(mcf.solve(network))


def test_both_searches_compile():
    options = {"paths": printed, "forest_paths": breadth_first}
    native, plain = (mcf.solve(NETWORK, backend=name, **options) for name in ("compiled", "dict"))
    assert native.stats["algorithm"] == "orlin" and native.stats["merges"] > 0
    assert (steps(native), list(native.flows)) == (steps(plain), list(plain.flows))


@pytest.mark.parametrize(("search", "law", "refusal"), BROKEN)
def test_a_broken_search_fails_the_kit_and_a_solve(search, law, refusal):
    with pytest.raises(testing.ConformanceError, match=law):
        testing.check_search(search, backends=[])
    with pytest.raises(mcf.InvariantError, match=refusal):
        mcf.solve(NETWORK, "ssp", paths=search)


def test_the_kit_refuses_a_false_promise_of_settled_distances():
    with pytest.raises(testing.ConformanceError, match="settled distances are exact"):
        testing.check_search(lambda *given: printed(*given)._replace(settled=True), backends=[])


def test_the_kit_refuses_a_forest_search_that_stops_short():
    def lazy(network, forest, origin, goal, search):
        found = depth_first(network, forest, origin, goal, search)
        return found._replace(via=found.via.delete(goal))

    with pytest.raises(testing.ConformanceError, match="joins its ends"):
        testing.check_forest_search(lazy, backends=[])


def test_a_search_that_cannot_compile_is_named():
    def printing(network, flow, query, search, observer):
        return dijkstra(network, flow, query, search, observer) if open("x") else search

    with pytest.raises(mcf.BackendError, match="printing"):
        mcf.solve(NETWORK, "ssp", "compiled", paths=printing)


def test_a_search_is_refused_by_an_algorithm_that_would_not_call_it():
    with pytest.raises(mcf.InputError, match=r"network-simplex would never call .* paths"):
        mcf.solve(NETWORK, "network-simplex", paths=printed)
    with pytest.raises(mcf.InputError, match=r"ssp would never call .* forest_paths"):
        mcf.solve(NETWORK, "ssp", forest_paths=breadth_first)


def test_a_renamed_algorithm_keeps_its_options_and_its_invariants():
    renamed = dataclasses.replace(mcf.get_algorithm("orlin"), name="mine")
    assert (
        mcf.solve(NETWORK, renamed, schedule="paper", check=True).stats["invariants"] == "checked"
    )

    def lying(*given):
        return any_path(*given)._replace(settled=True)

    with pytest.raises(mcf.InvariantError, match=r"IO-6|O-potentials"):
        mcf.solve(NETWORK, renamed, paths=lying, check=True)


def test_a_borrowed_name_brings_no_options_and_no_invariants():
    impostor = Algorithm("orlin", mcf.get_algorithm("network-simplex").solve)
    assert mcf.solve(NETWORK, impostor, check=True).stats["invariants"].startswith("none")
    with pytest.raises(mcf.InputError, match="schedule"):
        mcf.solve(NETWORK, impostor, schedule="paper")
