import pytest

import mincostflow as mcf

pytestmark = pytest.mark.filterwarnings("error")

TABLEAU = "Plant,N,E,S,Supply\nA,4,6,9,50\nB,5,3,7,60\nDemand,30,40,40\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **others):
        for name, content in {"grid": text, **others}.items():
            (tmp_path / f"{name}.csv").write_text(content, encoding="utf-8")
        return mcf.read(
            tmp_path / "grid.csv", **{name: tmp_path / f"{name}.csv" for name in others}
        )

    return read


@pytest.mark.parametrize(
    "text",
    [
        TABLEAU,
        TABLEAU.strip(),
        "Spring plan\n\n" + TABLEAU.replace("40,40", "40,40,110"),
        TABLEAU.replace("Plant", "").replace("Supply", "").replace("Demand", ""),
        TABLEAU.replace("Supply", "Total").replace("Demand", "Total"),
        TABLEAU.replace("Supply", "Kapazität").replace("Demand", "Bedarf").replace(",", ";"),
        TABLEAU.replace("Plant,N,E,S", "From/To,Market 1,Market 2,Market 3"),
        TABLEAU.replace("A,", "P,").replace("B,", "Q,").replace("Plant,N,E,S", "From,A,B,Max"),
        TABLEAU.replace("N,E,S", "1,2,3").replace("A,", "1,").replace("B,", "2,"),
        TABLEAU.replace("4,6,9", "4 €,x,9 €").replace("5,3,7", ",3.0,7"),
        "".join(f",{line}\n" for line in TABLEAU.splitlines()),
        "Plant,N,E,S,Supply,Remarks\nA,4,6,9,50,checked\nB,5,3,7,60,\nDemand,30,40,40\n",
        TABLEAU.replace("Supply", "Our supply").replace("Demand", "Their demand"),
        "From,Markets,Markets,Markets\n" + TABLEAU,
        TABLEAU.replace("\nA,", "\n,EUR/t,EUR/t,EUR/t,t\nA,"),
        "Plant,Supply,N,E,S\nDemand,,30,40,40\nA,50,4,6,9\nB,60,5,3,7\n",
        "Plant,Supply,Demand 1,Demand 2,Demand 3\nA,50,4,6,9\nB,60,5,3,7\nDemand,,30,40,40\n",
        "Market,A,B,Demand\nN,4,5,30\nE,6,3,40\nS,9,7,40\nSupply,50,60\n",
    ],
)
def test_a_tableau_is_read_as_people_write_it(read, text):
    network = read(text)
    assert (network.node_count, mcf.solve(network).cost) == (5, 560)
    assert [table.kind for table in mcf.reading_of(network).tables] == ["grid"]


@pytest.mark.parametrize("name", ["Production cost", "Unit cost"])
def test_a_tableau_may_have_terms_beside_its_amounts(read, name):
    network = read(f",N,E,Supply,{name}\nA,1,6,5,10\nB,5,3,5,1\nDemand,6,7\nPenalty,,20\n")
    assert mcf.solve(network).cost == 5 * (1 + 10) + (5 + 1) + 4 * (3 + 1) + 3 * 20
    assert mcf.reading_of(network).tables[0].columns["shortage_cost"] == "Penalty"


@pytest.mark.parametrize(
    ("text", "nodes", "doubt"),
    [
        (TABLEAU + "Total,9,9,16,110\n", 5, "'Total' is a total"),
        (TABLEAU.replace("Demand", "Total received,0,0,0\nDemand"), 5, "is a total"),
        (",N,E,S,Sum,Supply\nA,4,6,9,19,50\nB,5,3,7,15,60\nDemand,30,40,40\n", 5, "is a total"),
        (TABLEAU + "Total,9,9,16,7\n", 6, "'Total' is read as a node"),
    ],
)
def test_a_total_beside_the_margins_is_no_node(read, text, nodes, doubt):
    with pytest.warns(mcf.ReadingWarning, match=doubt):
        network = read(text)
    assert (network.node_count, mcf.solve(network, balance="surplus").cost) == (nodes, 560)


def test_a_matrix_with_an_empty_diagonal_has_no_margins(read):
    assert mcf.solve(read(",p,q,r\np,,1,2\nq,1,,3\nr,2,3,\n")).cost == 6


def test_the_amounts_of_a_grid_may_come_from_other_files(read):
    amounts = {"supply": "A,50\nB,60\n", "demand": "N,30\nE,40\nS,40\n"}
    assert mcf.solve(read(",N,E,S\nA,4,6,9\nB,5,3,7\n", **amounts)).cost == 560
    hops = read(",a,b,c\na,,1,9\nb,,,1\nc,,,\n", nodes="node,supply\na,1\nb,0\nc,-1\n")
    assert mcf.solve(hops).cost == 2


@pytest.mark.parametrize("text", [",x,y,z\na,4,1,\nb,2,0,5\n", ",a,b\nx,4,2\ny,1,0\nz,-,5\n"])
def test_a_grid_without_amounts_matches_all_of_its_smaller_side(read, text):
    assert mcf.solve(read(text)).cost == 3
    assert mcf.solve(read(text), maximize=True).cost == 9


@pytest.mark.parametrize(
    ("text", "cost", "doubt"),
    [
        (",x,y\na,1,2\nb,3,5\nc,1,1\nNeeded,2,1\n", 5, "each row counts 1"),
        (",x,y,Total\na,1,2,3\nb,3,5,8\nTotal,4,7,11\n", 5, "'Total' adds up the costs"),
        (TABLEAU.replace("Supply", "ai").replace("Demand", "bj"), 560, "their sums agree"),
        (",N,E,S,ai\nA,4,6,9,50\nB,5,3,7,60\nbj,30,40,40,110\n", 560, "their sums agree"),
        (",N,E,S,ai\nA,4,6,9,50\nB,5,3,7,70\nbj,30,40,40\n", 42, "If they are amounts"),
        (TABLEAU + "Source: last year's freight bills\n", 560, "row 5: .* is left out"),
    ],
)
def test_what_is_in_doubt_is_told(read, text, cost, doubt):
    with pytest.warns(mcf.ReadingWarning, match=doubt):
        assert mcf.solve(read(text)).cost == cost


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TABLEAU.replace("3,7", "3O,7"), "row 3, column \"E\": '3O' is not a number"),
        (TABLEAU.replace("30,40,40", "30,,40"), 'row 4, column "E": the cell is empty'),
        (TABLEAU.replace(",60", ",6O"), "row 3, column \"Supply\": '6O' is not a number"),
        (TABLEAU + "Penalty,1,2,high\n", "row 5, column \"S\": 'high' is not a number"),
        (TABLEAU.replace("N,E", "N,N"), "two columns 'N'"),
        (TABLEAU.replace("B,", "A,"), "'A' is already in row 2"),
        (TABLEAU.replace("N,E", "N,"), "row 2, column 3: this column of the grid has no name"),
        ("alku,loppu,hinta\n1,2,5\n2,3,4\n", "usual header for the tail"),
        ("Plant,Market,Lead,Size\n1,7,5,1\n1,8,4,1\n", "may be 'Lead' or 'Size'"),
        ("node,supply,demand\na,1,0\nb,0,1\n", "usual header for the tail"),
    ],
)
def test_what_is_no_sound_grid_is_refused(read, text, message):
    with pytest.raises(mcf.InputError, match=message):
        read(text)


def test_a_plan_is_written_in_the_shape_of_its_grid(read, tmp_path):
    for text, plan in (
        (TABLEAU, ",N,E,S,supply\nA,30,0,20,50\nB,0,40,20,60\ndemand,30,40,40,\n"),
        (',b,"x,y",a\na,1,2,x\nb,0,5,9\n', ',b,"x,y",a\na,0,1,\nb,1,0,0\n'),
    ):
        mcf.write(mcf.solve(read(text)), tmp_path / "plan.csv", layout="grid")
        assert (tmp_path / "plan.csv").read_text() == plan
    chain = mcf.solve(mcf.Network.from_arrays([0, 1], [1, 2]))
    with pytest.raises(mcf.InputError, match="node 1 has edges both in and out"):
        mcf.write(chain, tmp_path / "plan.csv", layout="grid")
