"""networkx's own tests, from the installed package, with our functions in place of its.

None is left out.
"""

import importlib

import networkx as nx
import pytest

from mincostflow import networkx as drop_in

_mincost = importlib.import_module("networkx.algorithms.flow.tests.test_mincost")
_simplex = importlib.import_module("networkx.algorithms.flow.tests.test_networksimplex")

# pytest collects tests and fixtures from the globals of this module.
for _module in (_mincost, _simplex):
    globals().update({name: item for name, item in vars(_module).items() if name[0] != "_"})


@pytest.fixture(autouse=True)
def our_functions(monkeypatch):
    for name in drop_in.__all__:
        monkeypatch.setattr(nx, name, getattr(drop_in, name))


def test_their_tests_call_our_functions():
    assert _mincost.nx.capacity_scaling is drop_in.capacity_scaling
    assert _simplex.nx.network_simplex is drop_in.network_simplex
