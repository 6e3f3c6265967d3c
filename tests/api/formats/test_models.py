"""A planner's model in tables, frames and JSON."""

import io
import json
import warnings

import networkx as nx
import pandas as pd
import polars as pl
import pytest

import mincostflow as mcf
from tests.models import random_model

pytestmark = pytest.mark.filterwarnings("error")

HUB = "from,to,cost\nA,Hub,1\nHub,B,1\nA,B,5\n"
NODES = "node,supply\nA,700\nB,-700\n"


def content(net):
    nodes = {label: net.node(label) for label in net.nodes}
    return nodes, [(*edge, edge.two_way) for edge in net.edges()]


@pytest.fixture(params=["file", "pandas", "polars"])
def read(request, tmp_path):
    def from_files(edges, nodes, **options):
        (tmp_path / "e.csv").write_text(edges, encoding="utf-8")
        (tmp_path / "n.csv").write_text(nodes, encoding="utf-8")
        return mcf.read(tmp_path / "e.csv", nodes=tmp_path / "n.csv", **options)

    def from_frames(*texts, **options):
        library = pd if request.param == "pandas" else pl
        return mcf.from_frame(*(library.read_csv(io.StringIO(text)) for text in texts), **options)

    return from_files if request.param == "file" else from_frames


@pytest.mark.parametrize("extension", ["csv", "tsv", "xlsx", "json"])
def test_a_model_and_its_proof_survive_a_round_trip(tmp_path, extension):
    for seed in range(25):
        net, mode = random_model(seed, unit=1.125 if seed % 2 else 1)
        mcf.write(net, tmp_path / f"net.{extension}")
        with warnings.catch_warnings(action="ignore", category=mcf.ReadingWarning):
            twin = mcf.read(tmp_path / f"net.{extension}")
        assert content(twin) == content(net), seed
        solution = mcf.solve(net, backend="dict", balance=mode)
        mcf.write(solution, tmp_path / "plan.json")
        mcf.verify(twin, mcf.read_solution(tmp_path / "plan.json", twin))
        if solution.status == "optimal":
            mcf.write(solution, tmp_path / f"plan.{extension}", sensitivity=extension != "json")


@pytest.mark.parametrize(
    ("header", "row", "term"),
    [
        ("Capacity", "Hub", "capacity"),
        ("Max throughput", "Hub", "capacity"),
        ("Kapazität", "Hub", "capacity"),
        ("Cost", "Hub", "cost"),
        ("Handling cost", "Hub", "cost"),
        ("Umschlagkosten", "Hub", "cost"),
        ("Unit cost", "A", "production_cost"),
        ("Production cost", "A", "production_cost"),
        ("Coût de production", "A", "production_cost"),
        ("Min", "A", "min_production"),
        ("Minimum production", "A", "min_production"),
        ("Must-run", "A", "min_production"),
        ("Holding cost", "A", "surplus_cost"),
        ("Surplus penalty", "A", "surplus_cost"),
        ("Penalty", "B", "shortage_cost"),
        ("Unmet demand cost", "B", "shortage_cost"),
    ],
)
def test_a_column_of_nodes_goes_by_its_words(read, header, row, term):
    rows = (
        f"{node},{supply},{'4' * (node == row)}\n"
        for node, supply in (("A", 9), ("Hub", 0), ("B", -9))
    )
    node = read(HUB, f"Node,Supply,{header}\n{''.join(rows)}").node(row)
    assert {
        name: value for name, value in zip(node._fields[2:], node[2:], strict=True) if value
    } == {term: 4}


@pytest.mark.parametrize(
    "header", ["Fixed cost", "Min stock", "Storage capacity", "Max (days)", "Price"]
)
def test_a_column_that_is_no_term_is_not_passed_over_in_silence(read, header):
    with pytest.warns(mcf.ReadingWarning, match="not used"):
        network = read(HUB, f"Node,Supply,{header}\nA,9,\nB,-9,4\n")
    assert mcf.solve(network).cost == 18


def test_a_term_that_cannot_apply_is_a_doubt(read):
    with pytest.warns(mcf.ReadingWarning, match="'Hub' has no supply, so this is not used"):
        read(HUB, "Node,Supply,Production cost\nA,9,\nHub,0,4\nB,-9,\n")


def test_one_column_has_the_capacities_of_plants_and_of_hubs(read):
    nodes = "Site,Capacity,Demand,Cost\nA,12,,2\nHub,4,,1\nB,,10,\n"
    with pytest.warns(mcf.ReadingWarning) as told:
        assert mcf.solve(read(HUB, nodes), balance="surplus").cost == 10 * 2 + 4 * 3 + 6 * 5
    assert "'Hub' has edges in and out" in str(told[-1].message)
    assert read(HUB, nodes, columns={"supply": "Capacity"}).supply("Hub") == 4


def test_the_user_names_or_dismisses_the_column_of_a_term(read):
    nodes = "Node,Supply,Capacity,Docks\nA,10,,\nHub,0,4,2\nB,-10,,\n"
    assert mcf.solve(read(HUB, nodes, columns={"node_capacity": None})).cost == 20
    with pytest.warns(mcf.ReadingWarning, match="'Capacity' is not used"):
        assert mcf.solve(read(HUB, nodes, columns={"node_capacity": "Docks"})).cost == 44
    with pytest.raises(mcf.InputError, match="no column 'Gates' for the node_capacity"):
        read(HUB, nodes, columns={"node_capacity": "Gates"})


def test_netting_is_a_doubt_where_a_term_applies_to_the_amounts(read):
    with pytest.warns(mcf.ReadingWarning, match="netted"):
        read(HUB, "Node,Supply,Demand,Production cost\nA,9,2,1\nB,,7,\n")


def test_a_wrong_term_is_refused_with_its_place(read):
    with pytest.raises(
        mcf.InputError, match=r"row \d, column .Min.: the least production of node 'A'"
    ):
        read(HUB, "Node,Supply,Min\nA,9,10\nB,-9,\n")


@pytest.mark.parametrize(
    ("header", "one", "both"),
    [
        ("Two-way", "no", "yes"),
        ("two_way", "False", "True"),
        ("Bidirectional", "", "x"),
        ("Beidseitig", "0", "1"),
        ("One way", "Y", "N"),
        ("Direction", "one-way", "both"),
    ],
)
def test_two_way_edges_are_told_in_many_ways(read, header, one, both):
    network = read(f"From,To,Cost,{header}\nA,B,9,{one}\nB,A,1,{both}\n", NODES)
    assert [edge.two_way for edge in network.edges()] == [False, True]


def test_two_way_edges_in_doubt_are_told_of(read):
    with pytest.warns(mcf.ReadingWarning, match="'Direction' is not used"):
        read("From,To,Cost,Direction\nA,B,9,north\n", NODES)
    with pytest.warns(mcf.ReadingWarning, match="'Kind' is not used"):
        read("From,To,Cost,Kind\nA,B,9,one-way\nB,A,1,two-way\n", NODES)
    with pytest.warns(mcf.ReadingWarning, match="capacities add up"):
        read("From,To,Cost,Max,Two-way\nA,B,9,5,yes\nB,A,9,5,yes\n", NODES)


def test_a_cell_holds_tiers(read):
    assert mcf.solve(read("from,to,cost\nA,B,100@5; 400@7; rest@9\nA,B,8\n", NODES)).cost == 4900
    with pytest.raises(mcf.InputError, match=r"row \d, column .cost.: .* volume discount"):
        read("from,to,cost\nA,B,100@5; 4\n", NODES)


@pytest.mark.parametrize(
    "rows", ["5,0,100\nA,B,4,101,500", "5,0,100\nA,B,4,0,500\nA,B,3,0,900", "5,0,9\nA,B,4,0,"]
)
def test_falling_bands_are_warned_of(read, rows):
    with pytest.warns(mcf.ReadingWarning, match="volume discount, which is no flow problem"):
        read(f"from,to,cost,min,max\nA,B,{rows}\n", NODES)


@pytest.mark.parametrize("header", ["Min quantity", "From qty", "Tier"])
def test_falling_bands_without_upper_ends_are_warned_of(read, header):
    with pytest.warns(mcf.ReadingWarning) as told:
        read(f"from,to,cost,{header}\nA,B,5,1\nA,B,4,101\nA,B,3,501\n", NODES)
    assert any("volume discount" in str(each.message) for each in told)


@pytest.mark.parametrize("header", ["Up to", "Break"])
def test_two_falling_rows_are_bands_if_a_header_says_so(read, header):
    with pytest.warns(mcf.ReadingWarning) as told:
        read(f"from,to,cost,{header}\nA,B,5,100\nA,B,4,900\n", NODES)
    assert any("volume discount" in str(each.message) for each in told)


def test_bands_up_to_an_amount_do_not_add_up(tmp_path):
    (tmp_path / "e.csv").write_text("From,To,Up to,Rate\nA,B,100,5\nA,B,300,7\nA,B,1000,9\n")
    (tmp_path / "n.csv").write_text(NODES)
    with pytest.warns(mcf.ReadingWarning, match="tiers of one edge"):
        network = mcf.read(tmp_path / "e.csv", nodes=tmp_path / "n.csv")
    assert [edge.cost for edge in network.edges()] == [mcf.Tiers([(100, 5), (200, 7), (700, 9)])]


def test_the_offers_of_several_carriers_are_no_bands(read):
    read("from,to,cost,max,Carrier\nA,B,5,100,x\nA,B,4,500,y\nA,B,3,,z\n", NODES)


def test_rising_bands_in_a_file_are_one_edge(tmp_path):
    rows = "B,A,1,0,5\nA,B,5,0,100\nA,B,7,101,500\nA,B,9,501,\nB,A,2,0,\n"
    (tmp_path / "n.csv").write_text(NODES)
    for header, edges, doubt in (("min", 3, "tiers of one edge"), ("lower", 5, "separate edges")):
        (tmp_path / "e.csv").write_text(f"from,to,cost,{header},max\n{rows}")
        with pytest.warns(mcf.ReadingWarning, match=doubt):
            network = mcf.read(tmp_path / "e.csv", nodes=tmp_path / "n.csv")
        assert network.edge_count == edges
        assert (network.edge(1).cost == mcf.Tiers([(100, 5), (400, 7), (None, 9)])) == (edges == 3)


def test_terms_come_from_the_tables_of_each_side(tmp_path):
    files = {
        "edges": "plant,market,cost\n1,1,1\n2,1,2\n",
        "supply": "Plant,Capacity,Cost\n1,5,10\n2,5,1\n",
        "demand": "Market,Demand,Shortage penalty\n1,8,4\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    network = mcf.read(tmp_path / "edges", supply=tmp_path / "supply", demand=tmp_path / "demand")
    assert mcf.solve(network, balance="surplus").cost == 5 * 3 + 3 * 4


def test_the_sheets_of_a_planner_are_read_or_told_of(tmp_path):
    sheets = {
        "Lanes": HUB,
        "Plants": "Plant,Capacity,Unit cost\nA,9,1\n",
        "Customers": "Customer,Demand\nB,9\n",
        "DCs": "DC,Pallets per week\nHub,4\n",
    }
    with pd.ExcelWriter(tmp_path / "plan.xlsx") as book:
        for title, text in sheets.items():
            pd.read_csv(io.StringIO(text)).to_excel(book, sheet_name=title, index=False)
    with pytest.warns(mcf.ReadingWarning, match="'DCs' seems to hold limits"):
        assert mcf.solve(mcf.read(tmp_path / "plan.xlsx")).cost == 9 * 3


@pytest.mark.parametrize(
    ("of_node", "of_edge"), [({"capacity": 1}, {}), ({"node_cost": 1}, {}), ({}, {"two_way": True})]
)
def test_terms_in_a_graph_are_not_passed_over_in_silence(of_node, of_edge):
    graph = nx.DiGraph([("A", "B", of_edge)])
    graph.add_node("A", **of_node)
    with pytest.warns(mcf.ReadingWarning, match=f"{next(iter(of_node | of_edge))}' is not used"):
        mcf.from_networkx(graph)


def test_a_graphs_costs_and_supplies_stand_in_for_weights_and_demands():
    graph = nx.DiGraph([("A", "B", {"cost": 3})])
    nx.set_node_attributes(graph, {"A": 5, "B": -5}, "supply")
    assert mcf.solve(mcf.from_networkx(graph), backend="dict").cost == 15
    graph.edges["A", "B"]["weight"] = 2
    with pytest.warns(mcf.ReadingWarning, match="'cost' is not used"):
        assert mcf.solve(mcf.from_networkx(graph), backend="dict").cost == 10


def test_a_grid_in_a_frame_is_pointed_to_its_functions():
    with pytest.raises(mcf.InputError, match="see transport and assignment"):
        mcf.from_frame(pd.DataFrame({"North": [1, 2], "South": [3, 4]}))


def test_a_frame_holds_tiers_as_objects():
    tiers = mcf.Tiers([(1, 2), (None, 3)])
    edges = pd.DataFrame({"from": "A", "to": "B", "cost": [tiers, 4], "two_way": [True, None]})
    frame = mcf.solve(mcf.from_frame(edges, {"A": -2, "B": 2})).to_frame()
    assert frame[["cost", "two_way", "flow"]].values.tolist() == [[tiers, True, -2], [4, False, 0]]


def test_a_key_that_networkx_ignores_counts_with_a_warning(tmp_path):
    nodes = [{"id": "A", "demand": -5, "capacity": 4}, {"id": "B", "demand": 5}]
    path = tmp_path / "net.json"
    path.write_text(json.dumps({"nodes": nodes, "edges": [{"source": "A", "target": "B"}]}))
    with pytest.warns(mcf.ReadingWarning, match="networkx ignores"):
        assert mcf.read(path).node("A").capacity == 4
    assert mcf.read(path, columns={"node_capacity": None}).node("A").capacity is None


def test_dimacs_refuses_what_it_cannot_hold(tmp_path):
    net = mcf.Network.from_arrays([0], [1], two_way=True)
    for thing in (net, mcf.solve(net), mcf.solve(mcf.Network(), maximize=True)):
        with pytest.raises(mcf.InputError, match="has no place for"):
            mcf.write(thing, tmp_path / "out.min")
    assert not list(tmp_path.iterdir())
