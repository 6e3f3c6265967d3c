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
