import pytest

import mincostflow as mcf

NUMBERED = "|1,1,4|1,2,6|2,1,5|2,2,3"


@pytest.mark.parametrize(
    ("ends", "giver", "taker", "in_doubt"),
    [
        ("Plant,Market", "ID", "ID", False),
        ("Werk,Kunde", "Werk", "Kunde", False),
        ("From,To", "Warehouse", "Store", False),
        ("Source,Destination", "Source", "Destination", False),
        ("Silo,Bakery", "Silo", "Bakery", False),
        ("i,j", "i", "j", False),
        ("From,To", "node", "node", True),
    ],
)
def test_two_sides_that_are_numbered_alike_stay_apart(ends, giver, taker, in_doubt, read):
    supply, demand = f"{giver},Supply|1,50|2,60", f"{taker},Demand|1,40|2,70"
    found = read(f"{ends},Cost{NUMBERED}", supply=supply, demand=demand)
    assert (found.cost(), found.network.node_count, bool(found.doubts)) == (400, 4, in_doubt)
    assert "'1' and '2' are each two nodes" in found.reading.notes[0]


def test_sheets_have_two_sides_too(read_book):
    sheets = {"Plants": "ID,Supply|1,50|2,60", "Markets": "ID,Demand|1,40|2,70"}
    assert read_book(sheets | {"Costs": f"Plant,Market,Cost{NUMBERED}"}).cost() == 400


def test_a_market_without_a_row_is_no_way_through_the_plant_of_its_number(read):
    edges = "Plant,Market,Cost|1,1,9|1,2,1|2,1,1"
    found = read(edges, supply="Plant,Supply|1,5|2,0", demand="Market,Demand|1,5")
    assert found.cost() == 45
    assert "nothing passes through '1' and '2'" in found.doubts


def test_the_two_nodes_are_named_for_their_kinds_and_can_be_written(read, tmp_path):
    found = read("Plant,Market,Cost|Ulm,Ulm,3", supply="Ulm,5", demand="Ulm,5")
    mcf.write(found.network, tmp_path / "again.csv")
    assert mcf.read(tmp_path / "again.csv").edge(0)[:2] == ("Ulm (Plant)", "Ulm (Market)")


def test_a_label_in_both_tables_of_one_network_is_netted_in_doubt(read):
    edges = "from,to,cost|A,B,1|B,C,1"
    found = read(edges, supply="city,t|A,10|B,2", demand="city,t|B,5|C,7")
    assert found.cost() == 17
    assert "'B' is netted" in found.doubts


def test_a_row_with_both_amounts_is_netted_with_a_note(read):
    found = read("from,to,cost|A,B,1", nodes="node,supply,demand|A,10,3|B,,7")
    assert (found.cost(), found.doubts) == (7, "")
    assert "'A' is netted" in found.reading.notes[0]


def test_one_table_of_nodes_for_two_sides_is_a_doubt(read):
    nodes = "node,supply,demand|1,50,40|2,60,70"
    assert "netted" in read(f"Plant,Market,Cost{NUMBERED}", nodes=nodes).doubts


def test_tables_that_both_list_every_node_are_one_network(read):
    supply, demand = "Origin,Supply|A,10|H,0|B,0", "Destination,Demand|A,0|H,0|B,10"
    found = read("Origin,Destination,Cost|A,H,1|H,B,1|A,B,9", supply=supply, demand=demand)
    assert (found.cost(), found.doubts) == (20, "")
