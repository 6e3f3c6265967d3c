import pytest

import mincostflow as mcf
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
