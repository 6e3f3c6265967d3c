import pytest

import mincostflow as mcf
from tests.fuzz.targets import ALIGNED, LGF, TNTP

pytestmark = pytest.mark.filterwarnings("error")


def test_tntp_links_cost_their_time(file):
    network = mcf.read(file(TNTP, "net.tntp"), nodes=file("node,supply\n1,7\n3,-7\n", "n.csv"))
    assert [edge[:4] for edge in network.edges()] == [
        ("1", "2", 6, 25900.2),
        ("2", "3", 5, 4958.18),
    ]
    assert mcf.solve(network, backend="dict").cost == 77


def test_tntp_zones_that_carry_no_through_traffic_are_a_doubt(file):
    with pytest.warns(mcf.ReadingWarning, match="nodes below 2 are zones"):
        mcf.read(file(TNTP.replace(b"NODE> 1", b"NODE> 2")))


def test_a_lemon_graph_has_its_supplies_or_its_terminals(file):
    assert mcf.solve(mcf.read(file(LGF[0])), backend="dict").cost == 4
    pipes = mcf.read(file(LGF[1]))
    assert (pipes.terminals, [edge.two_way for edge in pipes.edges()]) == (("0", "2"), [True] * 2)


def test_aligned_text_may_have_blank_cells_and_labels_of_two_words(file):
    network = mcf.read(file(ALIGNED[0], "plan.txt"))
    assert [edge[:3] for edge in network.edges()] == [
        ("A", "N", 4),
        ("A", "E", 6),
        ("B b", "N", 1.5),
    ]


def test_labels_that_end_in_a_number_do_not_make_csv_aligned_text(file):
    network = mcf.read(file("Mill,Market,Rate\nMill 1,Market 1,16\nMill 2,Market 1,63\n", "a.csv"))
    assert [edge[:3] for edge in network.edges()][1] == ("Mill 2", "Market 1", 63)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TNTP.replace(b"LINKS> 2", b"LINKS> 3"), "announces 3 links, but has 2"),
        (TNTP + b"3 4 5;\n", "line 8: '3 4 5;' is no TNTP link"),
        (b"<NUMBER OF ZONES> 2\nOrigin 1\n 2 : 100.0;\n", "we solve for one product"),
        (LGF[0] + b"0 1\n", "line 8: this section of the LEMON graph has 5 fields"),
        (b"@nodes\nlabel\n1\n", "needs one section @arcs or @edges"),
        (b"%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 3.5\n", "Matrix Market"),
    ],
)
def test_a_fault_is_told(content, message, file):
    with pytest.raises(mcf.InputError, match=message):
        mcf.read(file(content))


@pytest.mark.parametrize("content", [TNTP, LGF[0], ALIGNED[0]])
@pytest.mark.parametrize("limit", ["CELLS", "LINE", "EDGES", "NODES"])
def test_the_limits_hold(content, limit, file, monkeypatch):
    monkeypatch.setenv(f"MINCOSTFLOW_MAX_{limit}", "1")
    content = content.replace(b"9 1\n", b'9 1\n"a b" 0 1 9 1\n')
    with pytest.raises(mcf.LimitError, match=limit):
        mcf.read(file(content, "input.txt"))
