from fractions import Fraction

import pytest

import mincostflow as mcf
from mincostflow.core.model.network import instance_of
from tests.api.formats.content import content
from tests.networks import shared

ROUTES = "from,to,cost,capacity\nZürich,007,2.5,1250\nZürich,NA,-3,\n"
EDGES = [("Zürich", "007", Fraction(5, 2), 1250, 0), ("Zürich", "NA", -3, None, 0)]
GERMAN = "Von;Nach;Preis\nZürich;007;2,5\n"

AS_SAVED = {
    "clean": ROUTES,
    "byte-order mark": ROUTES.encode("utf-8-sig"),
    "utf-16 with tabs": ROUTES.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "windows-1252": ROUTES.encode("cp1252"),
    "old mac line ends": ROUTES.replace("\n", "\r"),
    "combining accent": ROUTES.replace("ü", "u\u0308", 1),
    "semicolons": ROUTES.replace(",", ";").replace("2.5", "2,5").replace("1250", "1.250"),
    "declared separator": "sep=|\n" + ROUTES.replace(",", "|"),
    "thousands": ROUTES.replace("1250", '"1,250"'),
    "spaces in thousands": ROUTES.replace("1250", "1\u202f250"),
    "accounting": ROUTES.replace("2.5", "$2.50").replace("-3", "(3.00)"),
    "other headers": ROUTES.replace("from,to,cost,capacity", "ORIGIN,Target,Price (€),Max"),
    "stray spaces": ROUTES.replace(",", " , ").replace("NA", '"NA"'),
    "empty rows": ROUTES.replace("\n", "\n\n,,,\n"),
    "title": "Routes; spring, 2024\nby road\n\n" + ROUTES,
    "offset": "," + ROUTES.replace("\n", ",\n,"),
    "short row": ROUTES.replace("-3,", "-3"),
    "word for no capacity": ROUTES.replace("-3,", "-3,Inf"),
    "notes": 'notes,from,to,cost,capacity\n"a;b\nc",Zürich,007,2.5,1250\n,Zürich,NA,-3,\n',
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_a_table_reads_the_same_however_it_was_saved(form, file):
    assert content(mcf.read(file(AS_SAVED[form], "routes.csv")))[1] == EDGES


def test_a_table_is_recognised_without_an_extension(file):
    assert content(mcf.read(file("cost,from,to\n1,a,b\n")))[1] == [("a", "b", 1, None, 0)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('from,to,cost\na,b,"1,250"\n', 'row 2, column "cost": .1,250. could be.*--decimal'),
        ("from;to;cost\na;b;1.250\n", 'row 2, column "cost": .1.250. could be'),
        ("from;to;cost\na;b;1,250\na;b;2.5\n", "row 2.* could be"),
        ("from;to;cost\na;b;1,5\na;b;2.5\n", "row 2.*decimal comma.*row 3"),
        ("from,to,cost\na,b,1,250\n", "row 2, column 4: the row has more"),
        ("from,to,cost\n\na,b,12O\n", "row 3, column \"cost\": '12O' is not a number"),
        ("from,to,cost\na,b,\n", "row 2.*empty"),
        ("from,to,cost\n,b,1\n", 'row 2, column "from": the cell is empty'),
        ("from,to,cost\nLyon,b,1\nb,lyon,1\n", "row 3.*'lyon' is spelt 'Lyon'.*row 2"),
        ("from,to,cost\nLyon,b,1\nb,Lyon.,1\n", "row 3.*is spelt 'Lyon'"),
        ("from,to,cost,max\na,b,1,-1\n", "row 2.*leave the cell empty"),
        ("from,to,cost,max\na,b,1,5\na,b,1", "row 3.*truncated"),
        ('from,to,cost,note\na,b,1,"x\na,c,1,y\n', "row 2: a double quote"),
        ("from,to,cost,price\na,b,1,2\n", "row 1: each of 'cost', 'price'.*--columns cost="),
        ("from,to,profit\na,b,1\n", "row 1: .*cost.*'profit'"),
        ("from,to,x,y\na,b,1,2\n", "row 1: .*cost.*'x' or 'y'"),
        ("from,to\na,b,1\n", "row 2, column 3"),
        ("x,y,cost\na,b,1\n", "row 1: none of 'x', 'y', 'cost'.*--columns tail="),
    ],
)
def test_what_would_take_a_guess_is_named_with_its_place(text, message, file):
    with pytest.raises(mcf.InputError, match=f"routes.csv, {message}"):
        mcf.read(file(text, "routes.csv"))


@pytest.mark.parametrize(("decimal", "cost"), [(".", 1250), (",", 1.25)])
def test_the_decimal_mark_can_be_given(decimal, cost, file):
    assert mcf.read(file("from;to;cost\na;b;1,250\n"), decimal=decimal).edge(0).cost == cost


def test_columns_name_other_headers_or_rule_a_role_out(file):
    columns = {"tail": "von", "to": "Nach", "cost": "Preis"}
    assert mcf.read(file(GERMAN), columns=columns).edge(0).cost == 2.5
    assert mcf.read(file(GERMAN), columns=columns | {"cost": ""}).edge(0).cost == 0
    with pytest.raises(mcf.InputError, match="no column 'Kosten'"):
        mcf.read(file(GERMAN), columns=columns | {"cost": "Kosten"})


@pytest.mark.parametrize(
    ("label", "encoding"), [("Москва", "cp1251"), ("Łódź", "cp1250"), ("東京", "cp932")]
)
def test_a_code_page_that_is_not_western_must_be_named(label, encoding, file):
    path = file(f"from,to,cost\n{label},b,1\n".encode(encoding))
    with pytest.raises(mcf.InputError, match=r"line 2.*--encoding"):
        mcf.read(path)
    assert mcf.read(path, encoding=encoding).nodes[0] == label


@pytest.mark.parametrize(
    ("role", "text", "supplies"),
    [
        ("nodes", "Name,Supply\nZürich,5\n007,-5\nNA,\n", (5, -5)),
        ("nodes", "Stock\nnode;demand;supply\nZürich;;5\n007;5;\n", (5, -5)),
        ("nodes", "city,demand\nZürich,-5\n007,5\n", (5, -5)),
        ("supply", "plant,capacity\nZürich,5\n", (5, 0)),
        ("supply", "plant,demand\nZürich,5\n", (5, 0)),
        ("supply", "Zürich,5\n007,1\n", (5, 1)),
        ("supply", "Zürich;2,5\n007;1,5\n", (2.5, 1.5)),
        ("supply", "Printed,2024-05-01\n\nplant,tons\nZürich,5\n", (5, 0)),
        ("supply", "supply,node\n5,Zürich\n", (5, 0)),
        ("demand", "shop,note,demand\n007,big,5\n", (0, -5)),
    ],
)
@pytest.mark.filterwarnings("ignore::mincostflow.ReadingWarning")
def test_supplies_come_from_a_table_of_nodes_or_of_one_side(role, text, supplies, file):
    network = mcf.read(file(ROUTES), **{role: file(text, "more.csv")})
    assert (network.supply("Zürich"), network.supply("007")) == supplies
    assert network.node_count == 3


@pytest.mark.parametrize(
    ("role", "text", "message"),
    [
        ("nodes", "node,supply\nNA,1\nNA,2\n", "row 3.*already in row 2"),
        ("nodes", "node,supply\nna,1\n", "'NA' is spelt 'na'"),
        ("nodes", "node,supply\nNA,1\n* estimated\n", "row 3.*Delete a note"),
        ("nodes", "node,supply\nNA,1\n\nSource: survey,\n", "row 4.*Delete a note"),
        ("nodes", "node,supply\nNA,1\nAll amounts in tonnes,\n", "row 3.*Delete a note"),
        ("nodes", "node,height\nNA,1\n", "--columns supply="),
        ("demand", "shop,amount\nNA,-1\n", "row 2.*negative demand"),
        ("supply", "plant,amount\nNA,\n", "row 2.*empty"),
        ("supply", "plant,amount\nNA,1,250\n", "row 2, column 3"),
        ("supply", "plant,2024\nNA,1\n", "row 1.*may be a header"),
        ("supply", "amount,plant\n5,Zürich\n4,007\n", "row 2.*Swap the columns"),
    ],
)
def test_doubtful_supplies_are_refused(role, text, message, file):
    with pytest.raises(mcf.InputError, match=message):
        mcf.read(file(ROUTES), **{role: file(text, "more.csv")})


def test_amounts_among_the_edges_are_never_passed_over(file):
    with pytest.raises(mcf.InputError, match="'demand' needs a column 'node'"):
        mcf.read(file("from,to,cost,demand\na,b,1,5\n"))


@pytest.mark.parametrize("columns", [None, {"tail": "plant", "head": "market", "cost": "distance"}])
def test_dantzigs_tables_are_solved_unedited(columns):
    routes, plants, markets = (
        shared("tables", f"{name}.csv") for name in ("distances", "plants", "markets")
    )
    network = mcf.read(routes, supply=plants, demand=markets, columns=columns)
    assert mcf.solve(network, balance="surplus").cost == 1707.5


def test_flows_are_written_an_edge_to_a_row_and_formulas_stay_text(file, tmp_path):
    routes = file('from,to,cost,max\n=1+1,"x,y",1.5,\n=1+1,"x,y",1,2\n')
    network = mcf.read(routes, nodes=file('node,supply\n=1+1,3\n"x,y",-3\n', "nodes.csv"))
    mcf.write(mcf.solve(network), tmp_path / "flows.csv")
    assert (tmp_path / "flows.csv").read_text().splitlines() == [
        "from,to,flow,cost,capacity",
        '\'=1+1,"x,y",1,1.5,',
        '\'=1+1,"x,y",2,1,2',
    ]


@pytest.mark.parametrize("row", ["New depot,", "Depot: north,0"])
@pytest.mark.filterwarnings("ignore::mincostflow.ReadingWarning")
def test_a_last_node_without_edges_is_kept_unless_it_may_be_a_note(row, file):
    network = mcf.read(file(ROUTES), nodes=file(f"node,supply\nNA,1\n{row}\n", "more.csv"))
    assert network.nodes[1] == row.partition(",")[0]


def test_minus_one_is_no_lower_bound_unless_we_wrote_the_file(read):
    assert read("Start,End,Cost,Lower|A,B,2,-1|B,A,1,-1").cost() == 20
    ours = read("from,to,cost,lower|A,B,2,-1|B,A,1,-1")
    assert ours.cost() == 17 and "run backwards" in ours.doubts


def test_an_imbalance_is_a_demand_unless_the_edges_show_otherwise(read):
    both_ways = "from,to,cost|A,B,2|B,A,7"
    assert read(both_ways, nodes="Node,Imbalance|A,-4|B,4").cost() == 8
    assert read("from,to,cost|A,B,2", nodes="Node,Imbalance|A,4|B,-4").cost() == 8


def test_lists_side_by_side_are_not_joined_row_by_row(read):
    nodes = "Name,Supply,Buyer,Demand|A,10,X,4|B,2,Y,8"
    assert read("from,to,cost|A,X,1|A,Y,5|B,X,9|B,Y,1", nodes=nodes).cost() == 4 + 30 + 2


def test_amounts_that_are_repeated_on_the_lanes_must_agree(read):
    lanes = "from,to,cost,supply,demand|A,X,1,5,2|A,Y,2,5,3"
    assert read(lanes, nodes="").cost() == 8
    with pytest.raises(mcf.InputError, match=r"row 3.*'A' has another supply in row 2"):
        read(lanes.replace("2,5,3", "2,6,3"), nodes="")


def test_coordinates_are_kept_for_a_map(read):
    found = read("from,to,cost|A,B,2", nodes="node,supply,Lat,Lon|A,1,48.4,10|B,-1,47,15.4")
    assert found.reading.tables[1].columns["latitude"] == "Lat"
    assert instance_of(found.network).places == {"A": (10, 48.4), "B": (15.4, 47)}


@pytest.mark.parametrize(
    ("column", "doubt"),
    [("Product", "one product"), ("Fixed cost", "integer program"), ("Period", "lead times")],
)
def test_what_no_flow_can_express_is_said_plainly(column, doubt, read):
    assert doubt in read(f"from,to,cost,{column}|A,B,1,5|A,B,2,6").doubts
