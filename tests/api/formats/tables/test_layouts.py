"""Sheets as textbooks, Solver's users and programs lay them out. A bar ends a row."""

import shlex
import warnings

import pytest

import mincostflow as mcf

COSTS = "A,4,6,9|B,5,3,7"
LANES = "A,N,4|A,E,6|A,S,9|B,N,5|B,E,3|B,S,7"
PLAN = "|A,30,0,20,50,<=,50|B,0,40,20,60,<=,60|Received,30,40,40|,>=,>=,>=|Demand,30,40,40"
HOURS = "Al,31,44,27|Bo,38,29,35|Cy,26,41,33"

LIKELY = {
    "the plan has the amounts": (
        f"Unit costs|,N,E,S|{COSTS}||Shipments|,N,E,S,Sent,,Limit{PLAN}",
        560,
    ),
    "the plan comes first": (f"Shipments|,N,E,S,Sent,,Limit{PLAN}||Unit costs|,N,E,S|{COSTS}", 560),
    "no gap before the plan": (f"Costs,N,E,S|{COSTS}|Plan,N,E,S,Sent,,Limit{PLAN}", 560),
    "the plan has no header": (f",N,E,S|{COSTS}|{PLAN}", 560),
    "the plan is beside the costs": (
        ",N,E,S,,,N,E,S,Out,,Supply|A,4,6,9,,A,0,0,0,0,<=,50|B,5,3,7,,B,0,0,0,0,<=,60"
        "|,,,,,In,0,0,0|,,,,,,=,=,=|,,,,,Demand,30,40,40",
        560,
    ),
    "gaps before the margins": (
        "Unit cost,N,E,S|A,4,6,9|B,5,3,7||Units,N,E,S,,Total out,,Supply|A,0,0,0,,0,=,50"
        "|B,0,0,0,,0,=,60||Total in,0,0,0|,=,=,=|Demand,30,40,40,,,,Total cost|,,,,,,,0",
        560,
    ),
    "spare supply is allowed by the signs": (
        f",N,E,S|{COSTS}||,N,E,S,Sent,,Limit" + PLAN.replace("<=,60", "<=,90"),
        520,
    ),
    "captions on both sides": (
        ",,To|,,N,E,S,Supply|From,A,4,6,9,50|,B,5,3,7,60|,Demand,30,40,40",
        560,
    ),
    "lists above a grid": (
        f"Plant,Capacity,,Market,Demand|A,50,,N,30|B,60,,E,40|,,,S,40||Cost,N,E,S|{COSTS}",
        560,
    ),
    "amounts that run across": (
        f"Cost,N,E,S|{COSTS}||Plant,A,B|Supply,50,60||Market,N,E,S|Demand,30,40,40",
        560,
    ),
    "amounts without labels": (f"Cost,N,E,S|{COSTS}||Supply,50,60||Demand,30,40,40", 560),
    "markets as rows, by their lists": (
        ",A,B|N,4,5|E,6,3|S,9,7||Plant,Supply|A,50|B,60||Market,Demand|N,30|E,40|S,40",
        560,
    ),
    "margins in a language without words": (
        "Pabrik,N,E,S,Kapasitas|A,4,6,9,50|B,5,3,7,60|Permintaan,30,40,40,110",
        560,
    ),
    "a story over the table": (
        "A firm ships from two mills to three towns.|Find the cheapest plan.||"
        ",N,E,S,Supply|A,4,6,9,50|B,5,3,7,60|Demand,30,40,40||Total cost,560",
        560,
    ),
    "numbered rows and columns": (
        "Source,1,2,3,Supply|1,4,6,9,50|2,5,3,7,60|Demand,30,40,40",
        560,
    ),
    "a caption that is merged over numbered rows": (
        ",,Sites,Sites,Sites|,,1,2,3,Supply|Mills,1,4,6,9,50|Mills,2,5,3,7,60|,Demand,30,40,40",
        560,
    ),
    "numbered tables of amounts that run across": (
        "Supply|Node,1,2|,50,60||Demands|Node,1,2,3|,30,40,40||Costs|Node,1,2,3|1,4,6,9|2,5,3,7",
        560,
    ),
    "amounts in place of labels": (",30,40,40|50,4,6,9|60,5,3,7", 560),
    "both amounts for each node of a square grid": (
        "Node,A,H,N|Demand,0,0,30|Supply,30,0,0||Cost,A,H,N|A,x,1,9|H,x,x,2|N,x,x,x",
        90,
    ),
    "series of names": (
        ",Destination 1,Destination 2,Destination 3,Supply|Source 1,4,6,9,50|Source 2,5,3,7,60"
        "|Demand,30,40,40",
        560,
    ),
    "a grid of capacities": (
        ",N,E,S,Supply|A,4,6,9,50|B,5,3,7,60|Demand,30,40,40||Route capacity,N,E,S|A,20,50,50"
        "|B,50,50,50",
        590,
    ),
    "an assignment with its constraints": (
        f"Hours,X,Y,Z|{HOURS}||Assignment,X,Y,Z,Tasks,,Supply|Al,0,0,1,1,=,1|Bo,0,1,0,1,=,1"
        "|Cy,1,0,0,1,=,1|People,1,1,1|,=,=,=|Demand,1,1,1",
        82,
    ),
    "an assignment with the sums of its plan": (
        f"Hours,X,Y,Z|{HOURS}||,X,Y,Z,Sum|Al,0,0,1,1|Bo,0,1,0,1|Cy,1,0,0,1|Sum,1,1,1||Total,82",
        82,
    ),
    "hubs as rows and as columns": (
        ",H,K,N,E,Supply|A,1,2,,,50|B,3,1,,,60|H,,,2,6,|K,,,5,1,|Demand,,,70,40",
        330,
    ),
    "the second stage turned, with limits on the hubs": (
        "Inbound,H,K,Supply|A,1,2,50|B,3,1,60||Outbound,H,K,Demand|N,2,5,70|E,6,1,40"
        "|Capacity,60,60",
        340,
    ),
    "lanes, and nodes with their constraints": (
        "From,To,Ship,Unit cost,,Node,Net flow,,Supply/Demand|A,N,0,4,,A,0,=,50|A,E,0,6,,B,0,=,60"
        "|A,S,0,9,,N,0,=,-30|B,N,0,5,,E,0,=,-40|B,E,0,3,,S,0,=,-40|B,S,0,7",
        560,
    ),
    "demands with a minus sign for the supplies": (
        "From,To,Unit cost,,Node,Net flow,Supply/Demand|A,N,4,,A,0,-50|A,E,6,,B,0,-60"
        "|A,S,9,,N,0,30|B,N,5,,E,0,40|B,E,3,,S,0,40|B,S,7",
        560,
    ),
    "lanes, and right sides without names": (
        f"From,To,Cost|{LANES}||Constraints,LHS,,RHS|A,0,<=,50|B,0,<=,60|N,0,=,30|E,0,=,40|S,0,=,40",
        560,
    ),
    "three lists without gaps between them": (
        "From,To,Cost,Node,Supply,Market,Demand|A,N,4,A,50,N,30|A,E,6,B,60,E,40|A,S,9,,,S,40"
        "|B,N,5|B,E,3|B,S,7",
        560,
    ),
    "titles over lists without headers": (
        f"Supply|A,50|B,60||Demand|N,30|E,40|S,40||Costs|,N,E,S|{COSTS}",
        560,
    ),
    "the steps of a solution by hand": (
        ",N,E,S,Supply|A,4,6,9,50|B,5,3,7,60|Demand,30,40,40||North-west corner|,N,E,S,Supply"
        "|A,30,20,,50|B,,20,40,60|Demand,30,40,40||Z,580",
        560,
    ),
    "a plan with the same margins": (
        "Biaya,N,E,S,Supply|A,4,6,9,50|B,5,3,7,60|Demand,30,40,40||,N,E,S,Supply|A,30,10,10,50"
        "|B,0,30,30,60|Demand,30,40,40",
        560,
    ),
    "the plan's sums, and then the limits": (
        f",N,E,S|{COSTS}||,N,E,S,Shipped,Capacity|A,30,0,20,50,50|B,0,40,20,60,60"
        "|Received,30,40,40|Required,30,40,40",
        560,
    ),
    "the limits, and then the plan's sums": (
        f",N,E,S|{COSTS}||,N,E,S,Supply,Used|A,0,0,0,50,0|B,0,0,0,60,0|Demand,30,40,40|Met,0,0,0",
        560,
    ),
    "sums that are called supply and demand": (
        ",N,E,S,Supply|A,4,6,9,50|B,5,3,7,60|Demand,30,40,40||,N,E,S,Supply|A,0,0,0,0|B,0,0,0,0"
        "|Demand,0,0,0",
        560,
    ),
    "prices with a currency, and a dummy": (
        "From \\ To,N,E,S,Dummy,Supply|A,$4,$6,$9,$0,50|B,$5,$3,$7,$0,90|Demand,30,40,40,30,140",
        520,
    ),
    "constraints in a list of their own": (
        f"Cost,N,E,S|{COSTS}||Flow,N,E,S|A,0,0,0|B,0,0,0||Constraints|Supply of A,0,<=,50"
        "|Supply of B,0,<=,60||Demand of N,0,>=,30|Demand of E,0,>=,40|Demand of S,0,>=,40",
        560,
    ),
    "all constraints in one column": (
        f"Cost,N,E,S|{COSTS}||Subject to|c1,0,<=,50|c2,0,<=,60|c3,0,>=,30|c4,0,>=,40|c5,0,>=,40",
        560,
    ),
    "two stages, each with its plan": (
        "Cost,H,K|A,1,2|B,3,1||Cost,N,E|H,2,6|K,5,1||Flow,H,K,Out,,Supply|A,0,0,0,<=,50"
        "|B,0,0,0,<=,60|In,0,0||Flow,N,E,Out|H,0,0,0|K,0,0,0|In,0,0|,=,=|Demand,70,40",
        330,
    ),
    "a square of all nodes, with signed supplies": (
        ",A,H,N,Net supply|A,,1,9,5|H,,,2,0|N,,,,-5",
        15,
    ),
    "sizes, then amounts, then costs": ("2 3|50 60|30 40 40|4 6 9|5 3 7", 560),
    "sizes, then costs, then amounts": ("2 3|4 6 9|5 3 7|50 60|30 40 40", 560),
    "sizes, then a tableau": ("2 3|4 6 9 50|5 3 7 60|30 40 40", 560),
    "a size, then a square": ("3|31 44 27|38 29 35|26 41 33", 82),
    "a tableau with 0 in its corner": ("4,6,9,50|5,3,7,60|30,40,40,0", 560),
    "a tableau with the total in its corner": ("4,6,9,50|5,3,7,60|30,40,40,110", 560),
    "words before bare numbers": ("supply|50 60|demand|30 40 40|costs|4 6 9|5 3 7", 560),
    "named amounts over bare costs": (
        "Supply nodes:|A: 50|B: 60||Demand nodes:|N: 30|E: 40|S: 40||Cost matrix:|4 6 9|5 3 7",
        560,
    ),
    "columns of amounts before a square": ("supply,demand,c1,c2|5,3,1,9|5,7,4,2", 31),
    "a square whose first row and column are alike": ("1 1 1 1|1 5 4 6|1 4 8 7|1 9 3 2", 8),
    "a figure under a list with a title": (
        "Plan||From,To,Ship,Cost,,Node,Supply|A,N,0,4,,A,5|A,E,0,6,,N,-2|N,E,0,1,,E,-3||,Bill,0",
        23,
    ),
    "a header and no row labels": ("N,E,S,Supply|4,6,9,50|5,3,7,60|30,40,40", 560),
    "row labels and no header": ("A,4,6,9,50|B,5,3,7,60|Demand,30,40,40", 560),
}

PROPOSED = {
    "a line of sizes is no supply": ("2,3|4,6,9|5,3,7|50,90|30,40,40", 520),
    "a small square of bare numbers": ("31,44,27|38,29,35|26,41,33", 82),
    "a tableau with one total in its corner": ("4,6,9,50|5,3,7,90|30,40,40,110", 520),
    "bare amounts that differ": ("50 90||30 40 40||4 6 9|5 3 7", 520),
    "lanes without a header": (f"{LANES}||A,50|B,60|N,-30|E,-40|S,-40", 560),
    "lanes in one column": (
        "Lane,Cost|"
        + LANES.replace("A,", "A -> ").replace("B,", "B -> ")
        + "||Place,Supply|A,50|B,60|N,-30|E,-40|S,-40",
        560,
    ),
    "amounts under names that say nothing": (
        f",N,E,S|{COSTS}||i,a|A,50|B,90||j,b|N,30|E,40|S,40",
        520,
    ),
    "two grids of costs": (f"May,X,Y,Z|{HOURS}||June,X,Y,Z|" + HOURS.replace("27", "47"), 82),
}


def cost_of(network):
    has_a_rest = sum(map(network.supply, network.nodes)) > 0
    return mcf.solve(network, backend="dict", balance="surplus" if has_a_rest else "exact").cost


@pytest.fixture
def sheet(file):
    warnings.simplefilter("ignore", mcf.ReadingWarning)
    return lambda text: file(text.replace("|", "\n") + "\n", "sheet.csv")


@pytest.mark.parametrize("name", LIKELY)
def test_a_likely_reading_is_taken_and_its_ranges_give_the_same_network(name, sheet):
    text, cost = LIKELY[name]
    network = mcf.read(path := sheet(text))
    assert cost_of(network) == cost
    reading = mcf.reading_of(network)
    again = mcf.read(path, ranges=reading.ranges, two_sided=reading.two_sided)
    assert (list(again.nodes), list(again.edges())) == (list(network.nodes), list(network.edges()))
    assert cost_of(again) == cost


def test_amounts_that_stand_twice_and_differ_are_a_doubt(read):
    tableau = ",N,E,S,Supply|A,4,6,9,50|B,5,3,7,60|,30,40,40"
    found = read(f"{tableau}||,N,E,S,Sent,,Limit{PLAN.replace('Demand,30', 'Demand,29')}", nodes="")
    assert "B11:D11 is read as the demand, and B4:D4 is not used" in found.doubts


def test_rows_that_go_by_unordered_numbers_are_a_doubt(read):
    assert "first column are read as labels" in read(",N,E,S|50,4,6,9|20,5,3,7|60,1,2,3").doubts


@pytest.mark.parametrize("name", PROPOSED)
def test_an_open_reading_is_refused_with_ranges_that_work(name, sheet):
    text, cost = PROPOSED[name]
    with pytest.raises(mcf.InputError, match='--range "') as refusal:
        mcf.read(path := sheet(text))
    flags = shlex.split(str(refusal.value).partition("correct them:")[2])
    ranges = [flag for flag in flags if not flag.startswith("--")]
    assert cost_of(mcf.read(path, ranges=ranges, two_sided="--two-sided" in flags)) == cost


@pytest.mark.parametrize(
    ("supply", "demand"),
    [
        ("50,60", "30|40|40"),
        ("tons|50|60", "0,30|1,40|2,40"),
        ("A,B|50,60", "Town,Need|x,30|y,40|z,40"),
    ],
)
@pytest.mark.parametrize("costs", ["4,6,9|5,3,7", f",N,E,S|{COSTS}"])
def test_files_of_amounts_go_by_position_where_no_label_fits(costs, supply, demand, read):
    assert read(costs, supply=supply, demand=demand).cost() == 560


def test_sheets_of_bare_numbers_go_by_their_titles(read_book):
    assert read_book({"Cost": "4,6,9|5,3,7", "Supply": "50|60", "Demand": "30,40,40"}).cost() == 560
