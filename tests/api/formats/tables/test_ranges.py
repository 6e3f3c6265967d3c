from pathlib import Path

import pytest

import mincostflow as mcf
from tests.api.formats import books

pytestmark = pytest.mark.filterwarnings("error")

TABLEAU = "Spring\n,N,E,S,Supply\nA,4,6,9,50\nB,5,3,7,60\nDemand,30,40,40\n"
COSTS = "tail=A3:A4, head=B2:D2, cost=B3:D4"
AMOUNTS = ["node=A3:A4, supply=E3:E4", "node=B2:D2, demand=B5:D5"]


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(text, *ranges, **options):
        Path("plan.csv").write_text(text)
        return mcf.read("plan.csv", ranges=ranges, **options)

    return run


def cost(network, **options):
    return mcf.solve(network, backend="dict", **options).cost


def lanes(network):
    return [tuple(edge[:4]) for edge in network.edges()]


@pytest.mark.parametrize(
    "ranges",
    [
        [COSTS, *AMOUNTS],
        [*AMOUNTS, "cost = $b$3:$D$4,to=B2:D2 , from=A4:A3"],
        [COSTS, "supply=E3:E4", "demand=B5:D5"],
        [f"{COSTS}, supply=E3:E4, demand=B5:D5"],
        ["cost=B3:D4", "supply=E3:E4", "demand=B5:D5"],
        ["tail=A3, head=B2:D2, cost=B3:D3", "tail='B', head=B2:D2, cost={5,3,7}", *AMOUNTS],
        [COSTS, "node=A3:A4, supply={50,60}", "node={'N','E','S'}, demand=B5:5"],
        [{"tail": "A3:A4", "head": "B2:D2", "cost": "B3:D4", "capacity": 99}, *AMOUNTS],
    ],
)
def test_one_problem_may_be_written_in_many_ways(ranges, read):
    network = read(TABLEAU, *ranges)
    assert (network.node_count, network.edge_count, cost(network)) == (5, 6, 560)
    reading = mcf.reading_of(network)
    assert lanes(read(TABLEAU, *reading.ranges, two_sided=reading.two_sided)) == lanes(network)


def test_a_grid_may_run_either_way(read):
    assert lanes(read(",p,q\nx,1,2\n", "tail=B1:C1, head=A2, cost=B2:C2")) == [
        ("p", "x", 1, None),
        ("q", "x", 2, None),
    ]


def test_ranked_choices_are_a_block_and_an_empty_one_is_no_edge(read):
    form = "Name,First,Second,Third\nAnn,Solar,Drone,Bees\nBob,Solar,,\nCy,Solar,Bees,Drone\n"
    seats = "node={'Solar','Drone','Bees'}, demand=1"
    network = read(form, "tail=A2:A, head=B2:D, cost={1,2,3}", "node=A2:A, supply=1", seats)
    assert (network.edge_count, cost(network)) == (7, 5)


def test_the_mark_for_none_is_no_route_as_a_cost_and_no_bound_otherwise(read):
    network = read(
        "a,b,2,-1\na,c,-1,4\na,d,3,4\n", "tail=A:A, head=B:B, cost=C:C, capacity=D:D, none=-1"
    )
    assert lanes(network) == [("a", "b", 2, None), ("a", "d", 3, 4)]


def test_two_sides_keep_equal_names_apart(read):
    text, ranges = "1,1,5\n1,2,1\n2,1,1\n2,2,5\n", ["tail=A:A, head=B:B, cost=C:C"]
    ranges += ["node={1,2}, supply=3", "node={1,2}, demand=3"]
    assert cost(read(text, *ranges, two_sided=True)) == 6
    with pytest.warns(mcf.ReadingWarning, match="netted.*--two-sided"):
        assert cost(read(text, *ranges)) == 0


def test_the_terms_of_a_model_are_roles(read):
    terms = "node=A3:A4, production_cost={1,0}, surplus_cost=0", "node='S', shortage_cost=2"
    assert cost(read(TABLEAU, COSTS, *AMOUNTS, *terms)) == 10 * 5 + 20 * 5 + 40 * 3 + 40 * 2


def test_blocks_may_be_in_other_files_and_beside_files_that_are_guessed(read):
    Path("mills.txt").write_text("50 60\n")
    Path("towns.csv").write_text("town,demand\nN,30\nE,40\nS,40\n")
    network = read(TABLEAU, COSTS, "file=mills.txt, supply=A1:B1", demand="towns.csv")
    assert cost(network) == 560
    again = read(TABLEAU, *mcf.reading_of(network).ranges, demand="towns.csv")
    assert cost(again) == 560


def test_sheets_and_defined_names_are_found(file):
    costs = books.Tab([[None, "N", "E"], ["A", 4, 6]], names=[("Rate2027", "Costs!$B$2:$C$2")])
    path = file(books.xlsx(Notes=books.Tab([[5, 2, 3]]), Costs=costs), "book.xlsx")
    ranges = ["sheet=costs, tail=A2, head=B1:C1, cost=Rate2027", "supply=Notes!A1"]
    assert cost(mcf.read(path, ranges=[*ranges, "sheet=#1, demand=B1:C1"])) == 26
    with pytest.raises(
        mcf.InputError, match=r"no sheet 'Plan' with cells\. It has 'Notes', 'Costs'"
    ):
        mcf.read(path, ranges="sheet=Plan, cost=B2:C3")


def test_blocks_may_come_from_a_file(read):
    read(TABLEAU, COSTS, *AMOUNTS)
    Path("plan.ranges").write_text("\n".join(["# every month", COSTS, *AMOUNTS, "two-sided"]))
    assert cost(mcf.read("plan.csv", ranges="plan.ranges")) == 560


def test_a_list_that_has_outgrown_its_ranges_is_a_doubt(read):
    with pytest.warns(mcf.ReadingWarning, match="goes on in A3"):
        read("a,b,1\nb,c,2\nc,d,3\n", "tail=A1:A2, head=B1:B2, cost=C1:C2")


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        (["tail=A3:A4, head=B2:D2, cost=B2:D3"], "cell B2: 'N' is not a number"),
        (["tail=A3:A4, head=B2:D2, cost=B3:C4"], "do not fit together.*cost B3:C4 is 2 × 2"),
        ([COSTS, "node=A3:A4, supply=B3:C4"], "do not fit together"),
        (["tail=A2:A3, head=B2:B3, cost=B3:B4"], "cell A2: the cell is empty"),
        (["tail=A3:A4 head=B2:D2"], "Put a comma between two roles"),
        (["tial=A3"], "no role 'tial'"),
        (["cost=B3, cost=B4"], "the cost twice"),
        (["cost="], "has no value"),
        (["cost=Rates"], "no name that plan.csv defines"),
        (["sheet=x"], "it has no role"),
        (AMOUNTS, "no block has edges"),
        (["tail=A3, head=B2, node=A4"], "both a node and a"),
        ([COSTS, "tail=A3:A4, head=B2:D2, capacity=B3:D4"], "put a lane's cost and bounds in one"),
        (["file=lost.csv, cost=A1:B2"], "lost.csv"),
        ([7], "a block is text"),
        ([""], "hold no block"),
    ],
)
def test_a_fault_is_told_with_its_place(ranges, message, read):
    with pytest.raises(mcf.InputError, match=message):
        read(TABLEAU, *ranges)


@pytest.mark.parametrize(
    "block",
    [
        "cost=A1:XFD1048576",
        "tail=A1:A900000, head=A1:XFD1, cost=1",
        "tail=A1:A999999999999, head=B1, cost=1",
        "tail=A:XFD, head=B1:B999999999",
    ],
)
def test_ranges_keep_to_the_limit_on_cells(block, read):
    with pytest.raises(mcf.LimitError, match="MINCOSTFLOW_MAX_CELLS"):
        read(TABLEAU, block)
