import json

import pytest

import mincostflow as mcf
from tests.api.formats.content import content

GRAPH = {
    "directed": True,
    "nodes": [{"id": "a", "demand": -2}, {"id": "b", "demand": 2}],
    "edges": [{"source": "a", "target": "b", "weight": 3}],
}


@pytest.mark.parametrize("key", ["edges", "links"])
def test_networkx_and_we_read_each_others_files(key, file, tmp_path):
    nx = pytest.importorskip("networkx")
    graph = nx.MultiDiGraph()
    graph.add_nodes_from([((0, 1), {"demand": -5, "name": "plant"}), (2, {"demand": 5})])
    graph.add_edge((0, 1), 2, weight=3, capacity=float("inf"))
    graph.add_edge((0, 1), 2, capacity=2)
    network = mcf.read(file(json.dumps(nx.node_link_data(graph, edges=key))))
    assert content(network) == ({(0, 1): 5, 2: -5}, [((0, 1), 2, 3, None, 0), ((0, 1), 2, 0, 2, 0)])
    mcf.write(network, tmp_path / "again.json")
    again = nx.node_link_graph(json.loads((tmp_path / "again.json").read_text()), edges="edges")
    assert nx.min_cost_flow_cost(again) == 9


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("true", "false", "not directed"),
        ('"id": "b"', '"id": "a"', "'a' is listed twice"),
        ('"target": "b"', '"target": "B"', r"\"edges\"\[0\], key 'target': 'B' is not among"),
        ("3}", "NaN}", "not a finite number"),
        ("3}", "null}", "it is null"),
        ("3}", '3, "weight": 4}', "the key 'weight' twice"),
        ("3}", '3, "cost": 4}', "each of 'weight', 'cost'"),
        ("3}", '3, "capacity": -1}', "below the lower bound"),
        ("3}]}", "3", "line 1, column .*cut short"),
    ],
)
def test_a_doubtful_graph_is_refused(old, new, message, file):
    with pytest.raises(mcf.InputError, match=f"graph.json.*{message}"):
        mcf.read(file(json.dumps(GRAPH).replace(old, new), "graph.json"))


def with_nodes(*amounts):
    """A file's text, from a (supply, demand) for each node, in which ``None`` leaves a key out."""
    nodes = [
        {
            key: value
            for key, value in zip(("id", "supply", "demand"), (node, *pair), strict=True)
            if value is not None
        }
        for node, pair in enumerate(amounts)
    ]
    return json.dumps({"nodes": nodes, "edges": []})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("amounts", "supplies"),
    [
        ([(2, -2), (-2, 2)], [2, -2]),
        ([(2, -2), (None, 2)], [2, -2]),
        ([(2, None), (-2, 2)], [2, -2]),
        ([(3, -3), (0, 2)], [3, -2]),
        ([(2, None), (None, 2)], [2, -2]),
        ([(2, 0), (-2, 0)], [2, -2]),
        ([(5, 3), (0, 2)], [2, -2]),
        ([(None, -2), (3, None), (None, 5)], [2, 3, -5]),
    ],
)
def test_a_balance_that_is_stated_twice_counts_once(amounts, supplies, file):
    assert list(content(mcf.read(file(with_nodes(*amounts))))[0].values()) == supplies


@pytest.mark.parametrize(
    ("amounts", "supplies"),
    [
        ([(9, -2), (None, 2)], [2, -2]),
        ([(9, -3), (None, 2)], [3, -2]),
        ([(7, 2), (None, -2)], [-2, 2]),
        ([(7, None), (None, -2), (None, 2)], [0, 2, -2]),
        ([(7, None), (None, -1), (None, 1 - 1e-16)], [0, 1, -1 + 1e-16]),
    ],
)
def test_networkxs_demand_overrules_a_supply_with_a_warning(amounts, supplies, file):
    path = file(with_nodes(*amounts), "graph.json")
    with pytest.warns(mcf.ReadingWarning, match=r"graph.json: \"nodes\"\[0\], key 'supply'"):
        assert mcf.read(path).to_arrays().supply.tolist() == supplies
    assert mcf.read(path, columns={"demand": None}).supply(0) == amounts[0][0]


@pytest.mark.parametrize(("multigraph", "key"), [(False, {}), (True, {"key": 0})])
def test_an_edge_that_networkx_would_merge_is_a_doubt(multigraph, key, file):
    graph = GRAPH | {"multigraph": multigraph, "edges": [GRAPH["edges"][0] | key] * 2}
    with pytest.warns(mcf.ReadingWarning, match=r"\"edges\"\[1\] repeats \"edges\"\[0\]"):
        assert mcf.read(file(json.dumps(graph))).edge_count == 2
