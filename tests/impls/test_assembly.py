"""Swapping one part of a backend, at native speed."""

from typing import NamedTuple

import pytest

import mincostflow as mcf
from mincostflow import testing
from mincostflow.adt import TotalMap
from mincostflow.impls.derived import PARTS
from mincostflow.testing._networks import lopsided_network
from tests.networks import steps

COMPILED, PLAIN = mcf.get_backend("compiled"), mcf.get_backend("dict")
NETWORK = lopsided_network(2, 20)
TYPES = {
    "set": "Set",
    "map": "Map",
    "adjacency_map": "AdjacencyMap",
    "priority_queue": "PriorityQueue",
}


class Negated(NamedTuple):
    """A total map that stores the opposite of each value, so that a stray access shows."""

    stored: TotalMap

    def __getitem__(self, key):
        return -self.stored[key]

    def set(self, key, value):
        return Negated(self.stored.set(key, -value))

    def to_list(self):
        return [-value for value in self.stored.to_list()]

    def invariant(self):
        return self.stored.invariant()


NEGATING = mcf.assemble(
    "negating",
    base="compiled",
    total_map=lambda keys, default, limit: Negated(COMPILED.total_map(keys, -default, limit)),
)


def ends(values, pair):
    (stored,) = values
    return values[0], stored[0], pair[1]


@pytest.mark.parametrize("part", PARTS)
def test_each_of_our_parts_keeps_its_laws(part):
    assert testing.check_laws(f"dict+{part}", types=TYPES[PARTS[part].factory], examples=4)


def test_all_the_other_parts_together_compile_and_take_the_same_steps():
    backend = mcf.get_backend("compiled+flag-set+masked-map+linked-lists+binary-heap")
    native, plain = mcf.solve(NETWORK, "orlin", backend), mcf.solve(NETWORK, "orlin", "dict")
    assert backend.compiles and native.stats["backend"] == backend.name
    assert (steps(native), list(native.flows)) == (steps(plain), list(plain.flows))


def test_a_named_tuple_can_be_the_total_map_of_compiled_code():
    native, plain = (mcf.solve(NETWORK, "network-simplex", each) for each in (NEGATING, PLAIN))
    assert (steps(native), list(native.flows)) == (steps(plain), list(plain.flows))
    assert NEGATING.run(ends, NEGATING.total_map(1, 5), (1, 2.5)) == (5, -5, 2.5)


def test_the_base_keeps_its_other_parts_and_its_run():
    backend = mcf.assemble("mixed", base="compiled", set=COMPILED.set)
    assert type(backend.priority_queue(3)) is type(COMPILED.priority_queue(3))
    assert backend.largest == COMPILED.largest
    with pytest.raises(mcf.BackendError, match="compiled code cannot take a str"):
        backend.run(ends, "values", "pair")


@pytest.mark.parametrize("factory", [*TYPES, "total_map"])
def test_a_part_that_cannot_compile_is_named(factory):
    with pytest.raises(mcf.BackendError, match=f"the {factory} of backend 'odd', a .* compiled"):
        mcf.assemble("odd", base="compiled", **{factory: getattr(PLAIN, factory)})


def test_a_part_of_the_wrong_type_is_named():
    with pytest.raises(
        mcf.BackendError, match=r"the map .* is no Map: it lacks update, delete, lookup"
    ):
        mcf.assemble("odd", base="dict", map=lambda keys, limit: PLAIN.priority_queue(keys))


def test_compiled_parts_without_a_base_are_not_interpreted_silently():
    with pytest.warns(UserWarning, match='add base="compiled"'):
        backend = mcf.assemble("slow", map=COMPILED.map, total_map=COMPILED.total_map)
    assert mcf.solve(NETWORK, "ssp", backend, check=True).status == "optimal"


def test_unknown_names_are_refused():
    with pytest.raises(mcf.InputError, match="Did you mean 'binary-heap'"):
        mcf.get_backend("compiled+binary")
    with pytest.raises(mcf.BackendError, match="no built-in backend is called 'native'"):
        mcf.assemble("odd", base="native")
