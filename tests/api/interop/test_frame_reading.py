import re

import pandas as pd
import polars as pl
import pytest

import mincostflow as mcf

pytestmark = pytest.mark.parametrize(
    "frame", [pd.DataFrame, pl.DataFrame], ids=["pandas", "polars"]
)

LANES = {"from": ["A", "A"], "to": ["B", "B"], "cost": [1, 5], "max": [4, None]}
SUPPLIES = {"A": 10, "B": -10}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("ends", [("Von", "Nach"), ("Silo", "Bakery")])
def test_columns_go_by_words_and_content(frame, ends):
    edges = frame(dict(zip([*ends, "Kosten", "Kapazität"], LANES.values(), strict=True)))
    nodes = frame({"Ort": ["A", "B"], "Angebot": [10, None], "Bedarf": [None, 10], "x": [[1], [2]]})
    network = mcf.from_frame(edges[edges.columns[::-1]], nodes)
    assert mcf.solve(network).cost == 34
    assert [table.unused for table in mcf.reading_of(network).tables] == [(), ("x",)]


@pytest.mark.parametrize(
    ("edges", "nodes", "doubt"),
    [
        ({"toll": [1, 2]}, SUPPLIES, "'toll' is not used.*with columns="),
        ({"open": [True, False]}, SUPPLIES, "'open' is not used"),
        ({"Min bags": [1, 0]}, SUPPLIES, r'columns={"lower": HEADER}'),
        (
            {"Min (kg)": [1, 0]},
            {"node": ["A", "B"], "supply (t)": [1, -1]},
            "counts in kg, but .* in t",
        ),
        ({"cost": [1, 1], "max": [4, 4]}, SUPPLIES, "row 1 repeats edges, row 0"),
        ({"to": ["St B", "St. B"]}, {"A": 1, "St. B": -1}, "'St B' is read as another node"),
        ({}, SUPPLIES | {"C": 5}, "'C' has an amount"),
    ],
)
def test_a_frame_has_the_doubts_of_a_file(frame, edges, nodes, doubt):
    with pytest.warns(mcf.ReadingWarning) as caught:
        mcf.from_frame(frame(LANES | edges), frame(nodes) if "node" in nodes else nodes)
    assert any(re.search(doubt, str(each.message)) for each in caught)
    assert caught[0].filename == __file__
