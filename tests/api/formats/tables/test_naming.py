import pytest

import mincostflow as mcf

TWINS = [
    ("St. Louis", "Saint-Louis"),
    ("München", "Muenchen"),
    ("São Paulo", "Sao Paulo"),
    ("New York", "NewYork"),
    ("DC-01", "DC 1"),
    ("007", "7"),
    ("2", "2.0"),
    ("L'Aquila", "L’Aquila"),
]


@pytest.mark.parametrize(("listed", "other"), TWINS)
def test_a_spelling_that_leads_nowhere_joins_its_twin(listed, other, read):
    nodes = f"node,supply|A,10|{listed},-10"
    found = read(f"from,to,cost|A,{other},1|A,{listed},9", nodes=nodes)
    assert (found.cost(), list(found.network.nodes)) == (10, ["A", listed])
    assert f"{other!r} is read as {listed!r}" in found.doubts


@pytest.mark.parametrize(("one", "two"), TWINS)
def test_twins_that_are_both_listed_are_two_nodes(one, two, read):
    found = read(f"from,to,cost|{one},{two},1", nodes=f"node,supply|{one},10|{two},-10")
    assert (found.cost(), found.doubts) == (10, "")


def test_twins_that_both_lead_on_stay_apart_in_doubt(read):
    found = read("from,to,cost|A,St Paul,1|St Paul,B,9|A,St. Paul,9|St. Paul,B,1")
    assert found.cost() == 100
    assert "another node than 'St Paul'" in found.doubts


@pytest.mark.parametrize(
    "pair", ["1-12,11-2", "1.5,15", "1.05,1.5", "-1,1", "A+,A-", "v,v'", "x10,x1"]
)
def test_labels_that_differ_in_earnest_are_no_doubt(pair, read):
    assert not read(f"from,to,cost|{pair},1", nodes="").doubts


@pytest.mark.parametrize("typed", ["Le\xa0Havre", "Le\u202fHavre", "Le  Havre", "Le Ha\u200bvre"])
def test_any_gap_is_a_space(typed, read):
    found = read("from,to,cost|A,Le Havre,3", nodes=f"node,supply|A,10|{typed},-10")
    assert (found.network.supply("Le Havre"), found.doubts) == (-10, "")


def test_a_label_with_one_spelling_is_written_and_read_unchanged(read, tmp_path):
    mcf.write(read("from,to|A,Le\xa0Havre", nodes="").network, tmp_path / "again.csv")
    assert mcf.read(tmp_path / "again.csv").nodes[1] == "Le\xa0Havre"


@pytest.mark.parametrize(
    "demand", ["B,4|C,6|Total,10", "Gesamtbedarf,10|B,4|C,6", "B,4|Subtotal N,4|C,6|Subtotal S,6"]
)
def test_a_row_of_totals_is_left_out(demand, read):
    found = read("from,to,cost|A,B,1|A,C,2", supply="A,10", demand=f"shop,demand|{demand}")
    assert found.cost() == 16
    assert "is a total" in found.doubts


def test_a_node_may_be_called_total(read):
    found = read("from,to,cost|A,B,1|A,Total,2", supply="A,10", demand="B,5|Total,5")
    assert (found.cost(), found.doubts) == (15, "")


@pytest.mark.parametrize(
    "footer", ["Total,,6", ",Summe,6", "Source: carriers", "* without tolls,,"]
)
def test_a_footer_under_the_edges_is_left_out(footer, read):
    found = read(f"from,to,cost|A,B,1|A,B,5|{footer}")
    assert found.network.edge_count == 2
    assert "row 4" in found.doubts


def test_a_total_of_amounts_that_balance_is_no_node(read):
    found = read("from,to,cost|A,B,1", nodes="node,supply|A,10|B,-10|Total,0")
    assert list(found.network.nodes) == ["A", "B"]
    assert "'Total' is a total" in found.doubts
