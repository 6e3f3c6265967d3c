import pytest

import mincostflow as mcf

LANES = "from,to,cost,max|A,B,1,4|A,B,5,"
CHEAP = "from,to,cost|A,B,2"
NODES = "node,supply|A,10|B,-10"


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "Strecken": "Von,Nach,Kosten,Max|A,B,1,4|A,B,5,",
            "Orte": "Ort,Angebot,Bedarf|A,10,|B,,10",
        },
        {"Usines": "Usine,Capacité|A,10", "Clients": "Client,Quantité|B,10", "Tarifs": LANES},
        {"a": "Ort,Angebot|A,10", "b": "Ort,Bedarf|B,10", "Kanten": LANES},
        {"x": "Plant,Stock,Note|A,10,ok", "y": "Shop,Orders|B,10", "z": LANES},
        {"edges": LANES, "nodes": NODES, "Read me": "Made by,planning", ".lists": "yes|no"},
        {"edges": LANES, "nodes": NODES, "Results": "from,to,flow|A,B,10"},
    ],
)
def test_sheets_go_by_the_words_of_their_titles_and_headers(sheets, read_book):
    found = read_book(sheets)
    assert (found.cost(), found.doubts) == (34, "")


@pytest.mark.parametrize(
    ("sheets", "cost", "doubt"),
    [
        ({"Lanes": LANES, "Bahn": CHEAP}, 16, "'Bahn' also has edges"),
        ({"Road": LANES, "Rail": CHEAP}, 16, "'Rail' also has edges"),
        ({"Lanes": LANES, "Via H": "from,to,cost|A,H,1|H,B,1"}, 16, "'Via H' also has edges"),
        ({"Lanes": LANES, "Lanes 2023": CHEAP}, 34, "'Lanes 2023' looks like a table of edges"),
        ({"Lanes": LANES, "Rail old": CHEAP}, 34, "'Rail old' looks like"),
        ({"Lanes": LANES, "Rail": "from,to,cost|A,B,ask"}, 34, "'Rail' looks like"),
        ({"Lanes": LANES, ".Rail": CHEAP}, 34, "'Rail' is hidden and looks like"),
        ({".Lanes": LANES}, 34, "'Lanes' is hidden, and is read"),
        ({"Lanes": LANES, "Peak": "node,supply|A,20|B,-20"}, 34, "'Peak' looks like"),
    ],
)
def test_a_rival_sheet_is_a_doubt(sheets, cost, doubt, read_book):
    found = read_book({"nodes": NODES} | sheets)
    assert found.cost() == cost
    assert doubt in found.doubts


def test_a_visible_sheet_of_nodes_wins_over_a_hidden_one(read_book):
    found = read_book({"edges": LANES, ".nodes": "node,supply|A,1|B,-1", "2027": NODES})
    assert (found.cost(), found.reading.unused_sheets) == (34, ("nodes",))


def test_a_visible_sheet_of_results_does_not_oust_hidden_edges(read_book):
    assert (
        read_book({"Results": "from,to,flow|A,B,10", ".edges": LANES, "nodes": NODES}).cost() == 34
    )


def test_a_sheet_of_other_places_is_not_taken_for_the_nodes(read_book):
    found = read_book({"edges": LANES, "Cities": "City,People|Ulm,120000"})
    assert (found.reading.unused_sheets, found.doubts) == (("Cities",), "")


def test_a_sheet_that_may_hold_the_missing_demands_is_a_doubt(read_book):
    found = read_book({"edges": LANES, "one": "name,supply|A,10", "two": "B,10"})
    assert "'two' lists nodes" in found.doubts


def test_two_variants_of_the_edges_are_refused(read_book):
    with pytest.raises(mcf.InputError, match="which of 'Spring', 'Autumn' has the edges"):
        read_book({"Spring": LANES, "Autumn": CHEAP, "nodes": NODES})


@pytest.mark.parametrize(
    ("sheet", "doubt"),
    [
        ("A,B,1", "seems to hold edges"),
        ("Carrier pickup,Carrier drop,Quote|A,B,1", "seems to hold edges"),
        ("Hub,Fixed fee|B,4", "limits or costs of nodes"),
        ("Site,Lat,Lon|B,48,11", ""),
    ],
)
def test_a_sheet_of_no_known_kind_is_a_doubt_if_it_bears_on_the_nodes(sheet, doubt, read_book):
    found = read_book({"edges": LANES, "nodes": NODES, "Sheet3": sheet})
    assert (found.cost(), bool(found.doubts)) == (34, bool(doubt))
    assert doubt in found.doubts


@pytest.mark.parametrize("rows", ["A,B,1,4|A,B,5", "A,B,1,EUR|A,B,5,JPY"])
def test_cells_without_a_header_beside_the_costs_are_a_doubt(rows, read_book):
    found = read_book({"edges": f"from,to,cost|{rows}", "nodes": NODES})
    assert "row 2, column 4: this column has no header" in found.doubts
