import pytest

import mincostflow as mcf
from tests.api.formats import books

pytestmark = pytest.mark.filterwarnings("error")

CELL_BY_CELL = "=" + "+".join(f"{c}{row}*{c}{row + 4}" for c in "BCD" for row in (2, 3))


@pytest.fixture
def cost(file):
    def run(*arguments, **names):
        network = mcf.read(file(books.solver_model(*arguments, **names), "plan.xlsx"))
        return mcf.solve(network, backend="dict").cost

    return run


@pytest.mark.parametrize("objective", ["=SUMPRODUCT(B6:D7,B2:D3)", CELL_BY_CELL])
def test_the_model_names_the_costs_and_the_amounts_and_lets_supply_be_left(objective, cost):
    assert cost(objective) == 520


def test_a_constraint_may_have_its_data_on_the_left(cost):
    assert cost(lhs1="$I$2:$I$3", rel1=3, rhs1="$E$2:$E$3") == 520


def test_a_bound_on_the_variables_is_a_capacity(cost):
    assert cost(num=3, lhs3="$B$2:$D$3", rel3=1, rhs3=25) == 130 + 165 + 310


@pytest.mark.parametrize(
    ("names", "doubt"),
    [
        ({"typ": 1}, "seeks a maximum"),
        ({"num": 3, "lhs3": "$B$2", "rel3": 1, "rhs3": 7}, "the constraint on B2"),
        ({"stored": 9999}, "another term of the objective"),
    ],
)
def test_what_the_model_has_beyond_the_network_is_a_doubt(names, doubt, cost):
    with pytest.warns(mcf.ReadingWarning, match=doubt):
        assert cost(**names) == 520
