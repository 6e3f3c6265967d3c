from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

import mincostflow as mcf
from tests.networks import CASES, build, case, shared

ROUTES = {"From": ["a", "a"], "To": ["b", "c"], "Unit cost": [1, 2], "Max": [4, None]}


@pytest.fixture(params=[pd, pl], ids=["pandas", "polars"])
def library(request):
    return request.param


def test_usual_headers_and_blanks_are_understood(library):
    nodes = {"name": ["c", "b", "a"], "supply": [None, None, 5], "demand": [2, 3, None]}
    network = mcf.from_frame(library.DataFrame(ROUTES), library.DataFrame(nodes))
    assert list(network.edges()) == [("a", "b", 1, 4, 0), ("a", "c", 2, None, 0)]
    assert mcf.solve(network).cost == 7


def test_the_published_transport_problem_is_solved(library):
    plants, markets, routes = (
        library.read_csv(shared("tables", f"{name}.csv"))
        for name in ("plants", "markets", "distances")
    )
    supply = dict(plants.to_numpy().tolist())
    supply |= {label: -amount for label, amount in markets.to_numpy().tolist()}
    network = mcf.from_frame(routes, supply, columns={"tail": "plant", "head": "market"})
    assert mcf.solve(network, balance="surplus").cost == 1707.5


def test_a_large_integer_beside_a_blank_stays_exact():
    capacity = [2**60 + 1, None]
    frames = pl.DataFrame(ROUTES | {"Max": capacity}), pd.DataFrame(ROUTES)
    frames[1]["Max"] = pd.array(capacity, "Int64")
    for frame in (*frames, frames[0].lazy()):
        assert [edge.capacity for edge in mcf.from_frame(frame).edges()] == capacity


@pytest.mark.filterwarnings("ignore:.*leads nowhere")
def test_decimal_columns_are_exact(library):
    frame = library.DataFrame(ROUTES | {"Unit cost": [Decimal("0.1"), Decimal("0.2")]})
    assert mcf.solve(mcf.from_frame(frame, {"a": 3, "b": -3})).exact_cost == Decimal("0.3")


@pytest.mark.filterwarnings("ignore:.*leads nowhere")
def test_an_index_counts_as_columns_and_a_series_as_nodes():
    demand = pd.Series({"a": -3, "b": 3}, name="demand")
    edges = pd.DataFrame(ROUTES).set_index(["From", "To"])
    for nodes in (demand, -demand.rename(None), demand.rename_axis("node").to_frame()):
        assert mcf.from_frame(edges, nodes).supply("a") == 3


@pytest.mark.parametrize(
    ("edges", "nodes", "message"),
    [
        ({"Unit cost": [1, None]}, None, "row 1, column 'Unit cost': the cost is missing"),
        ({"Unit cost": ["1", "2"]}, None, "row 0, column 'Unit cost': the cost is the text"),
        ({"To": ["b", None]}, None, "row 1, column 'To'"),
        ({"price": [1, 2]}, None, r'columns={"cost": HEADER}'),
        (
            {},
            {"node": ["a", "a"], "supply": [1, 2]},
            "row 1, column 'node': 'a' is already in row 0",
        ),
        ({}, {"node": ["A "], "supply": [1]}, "nodes has 'A ', and edges has 'a'"),
        ({}, {"node": ["a"], "height": [1]}, "no column is the supply"),
    ],
)
def test_what_would_be_misread_is_refused(library, edges, nodes, message):
    with pytest.raises(mcf.InputError, match=message):
        mcf.from_frame(library.DataFrame(ROUTES | edges), nodes and library.DataFrame(nodes))


@pytest.mark.parametrize("name", [name for name in CASES if CASES[name]["status"] == "optimal"])
def test_the_frames_of_a_solution_give_the_network_back(library, name):
    solution = mcf.solve(case(name))
    edges, nodes = (solution.to_frame(t, library=library.__name__) for t in ("edges", "nodes"))
    assert edges["flow"].to_list() == solution.flows.tolist()
    assert nodes["potential"].to_list() == list(solution.potentials.values())
    back = mcf.from_frame(edges, nodes)
    assert list(back.edges()) == list(case(name).edges())
    assert mcf.solve(back).exact_cost == solution.exact_cost


def test_any_label_comes_back_as_it_is(library):
    solution = mcf.solve(build({(1, 2): 1, "b": -1}, [((1, 2), "b", 0, 1, 5)]))
    assert solution.to_frame("nodes", library=library.__name__)["node"].to_list() == [(1, 2), "b"]


def test_an_infeasible_solution_has_a_cut_and_no_flows():
    solution = mcf.solve(case("bottleneck"))
    assert set(solution.to_frame("nodes").query("in_cut")["node"]) == solution.cut
    with pytest.raises(mcf.StatusError):
        solution.to_frame()


def test_reduced_costs_of_long_floats_are_zero_where_flow_runs():
    cost = np.random.default_rng(0).random((6, 6))
    result = mcf.assignment(cost)
    frame, (u, v) = result.solution.to_frame(), result.duals
    assert (frame.query("flow > 0")["reduced_cost"] == 0).all()
    assert (frame["reduced_cost"] >= 0).all()
    assert frame["reduced_cost"].to_numpy() == pytest.approx((cost - u[:, None] - v).ravel())


@pytest.mark.skipif(not hasattr(pl, "Int128"), reason="this Polars has no Int128")
def test_wide_and_narrow_columns_with_blanks_are_exact():
    wide, narrow = (
        pl.Series([2**100 + 1, None], dtype=pl.Int128),
        pl.Series([0.1, None], dtype=pl.Float32),
    )
    frame = pl.DataFrame(ROUTES | {"Unit cost": wide.fill_null(2), "Max": wide, "Min": narrow})
    edges = [("a", "b", 2**100 + 1, 2**100 + 1, 0.1), ("a", "c", 2, None, 0)]
    assert list(mcf.from_frame(frame).edges()) == edges


@pytest.mark.filterwarnings("ignore:.*leads nowhere")
def test_a_balance_in_both_columns_counts_once_and_must_agree(library):
    routes, nodes = library.DataFrame(ROUTES), {"node": ["a", "b"], "demand": [-2, 2]}
    assert mcf.from_frame(routes, library.DataFrame(nodes | {"supply": [2, -2]})).supply("a") == 2
    with pytest.raises(mcf.InputError, match="row 0: the supply and the demand of 'a'"):
        mcf.from_frame(routes, library.DataFrame(nodes | {"supply": [9, 0]}))
