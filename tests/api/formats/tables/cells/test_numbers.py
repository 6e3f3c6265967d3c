import random
from fractions import Fraction

import pytest

import mincostflow as mcf
from mincostflow.core.model.network import instance_of
from tests.api.formats.content import edges_and_doubts


@pytest.mark.parametrize("space", "\xa0\u2007\u2009\u202f\u3000")
def test_any_space_in_a_number_is_a_space(space, file):
    text = "from;to;cost;capacity\nA;B;_1_250,5_€;\u202a12_000_000\u202c\n".replace("_", space)
    assert edges_and_doubts(file(text)) == ([("A", "B", 1250.5, 12_000_000)], "")


@pytest.mark.parametrize(("cell", "cost"), [("5%", 0.05), ("-2,5\xa0%", -0.025), ("200 %", 2)])
def test_a_typed_percentage_is_hundredths_and_a_doubt(cell, cost, file):
    edges, doubts = edges_and_doubts(file(f"from;to;cost\nA;C;1\nA;B;{cell}\n"))
    assert edges[1][2] == cost
    assert 'row 3, column "cost": the cell is a percentage' in doubts


@pytest.mark.parametrize("cell", ["%", "5%%", "x%"])
def test_a_percent_sign_makes_no_number(cell, file):
    with pytest.raises(mcf.InputError, match=r"row 2.*is not a number"):
        mcf.read(file(f"from,to,cost\nA,B,{cell}\n"))


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("digits", [2, 9, 18, 24])
@pytest.mark.filterwarnings("ignore:.*volume discount")
def test_cells_of_one_shape_each_keep_their_own_value(mark, digits, file):
    rng = random.Random(digits)

    def number():
        text = "".join(rng.choices("00123456789", k=rng.randint(1, digits)))
        point = rng.randrange(len(text) + 2)
        return rng.choice(["", "-"]) + (text[:point] + "." * (point <= len(text)) + text[point:])

    cells = [number() for _ in range(500)] + ["1e-3", "1/3"]
    rows = "".join(f"a;b;{cell.replace('.', mark)}\n" for cell in cells)
    network = mcf.read(file(f"from;to;cost\n{rows}", "e.csv"), decimal=mark)
    assert instance_of(network).cost.to_exact() == list(map(Fraction, cells))


@pytest.mark.parametrize(
    ("cells", "values", "denominator"),
    [
        ("1.50 2.00 0.00 -0.50", [3, 4, 0, -1], 2),
        ("1,250 7,000 0.25 1,000,000", [5000, 28000, 1, 4000000], 4),
        ("999999999999999999 0.5", [1999999999999999998, 1], 2),
        ("999999999999999999 0.1", [9999999999999999990, 1], 10),
    ],
)
@pytest.mark.filterwarnings("ignore:.*volume discount")
def test_a_column_has_the_least_denominator(cells, values, denominator, file):
    rows = "".join(f"a\tb\t{cell}\n" for cell in cells.split())
    cost = instance_of(mcf.read(file(f"from\tto\tcost\n{rows}", "e.tsv"))).cost
    assert (cost.values.tolist(), cost.denominator) == (values, denominator)
