"""Backends and algorithms pickle, so they can be sent to other processes."""

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import pytest

import mincostflow as mcf
from mincostflow.algorithms import Algorithm
from mincostflow.impls import redblack
from mincostflow.impls.assembly import BUILT_IN
from mincostflow.impls.compiled import CompiledBackend
from mincostflow.impls.derived import PARTS
from mincostflow.testing import strict_backend

NETWORK = mcf.Network.from_arrays([0, 0], [1, 1], cost=[3, 4], capacity=[1, 5], supply=[2, -2])
ALGORITHMS = ["ssp", "capacity-scaling", "orlin", "network-simplex", "cost-scaling"]
SSP, SORTED = mcf.get_algorithm("ssp"), mcf.get_backend("sorted")

OF_LAMBDAS = mcf.assemble("lambdas", map=lambda keys, limit: SORTED.map(keys, limit))
WITH_A_LAMBDA = Algorithm("lambda", lambda run: SSP.solve(run))


def copied(thing):
    return pickle.loads(pickle.dumps(thing))


def assembled():
    mixed = mcf.assemble("mixed", base="dict+bit-set", map=SORTED.map)
    return [
        mixed,
        mcf.assemble("nested", base=mixed, set=redblack.list_set),
        mcf.assemble("dict", map=redblack.BACKEND.map),
        strict_backend(),
    ]


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_backend_that_has_a_name_comes_back_as_itself(name):
    for parts in ([], *([part] for part in PARTS), ["binary-heap", "flag-set"]):
        backend = mcf.get_backend("+".join([name, *parts]))
        assert copied(backend) is backend


@pytest.mark.parametrize("name", ALGORITHMS)
def test_a_built_in_algorithm_comes_back_as_itself(name):
    algorithm = mcf.get_algorithm(name)
    mcf.solve(NETWORK, algorithm)
    assert copied(algorithm) is algorithm


@pytest.mark.parametrize("thing", [OF_LAMBDAS, WITH_A_LAMBDA])
def test_what_a_module_defines_may_hold_lambdas(thing):
    assert copied(thing) is thing


@pytest.mark.parametrize("backend", assembled(), ids=lambda backend: backend.name)
def test_an_assembled_backend_is_copied_before_and_after_use(backend):
    for _ in range(2):
        copy = copied(backend)
        assert type(copy.set(3)) is type(backend.set(3))
        assert type(copy.map(3)) is type(backend.map(3))
        assert mcf.solve(NETWORK, "orlin", copy).cost == mcf.solve(NETWORK, "orlin", backend).cost


@pytest.mark.parametrize(
    "thing", [CompiledBackend(checked=True), Algorithm("mine", SSP.solve), replace(SSP, counts=())]
)
def test_a_variant_keeps_its_fields(thing):
    assert copied(thing) == thing


def test_they_reach_a_new_process():
    backends = [*map(mcf.get_backend, ["dict", "persistent+binary-heap"]), *assembled()[:3]]
    algorithms = map(mcf.get_algorithm, ALGORITHMS)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        solutions = list(pool.map(mcf.solve, [NETWORK] * 5, algorithms, backends))
    assert [(s.cost, s.stats["algorithm"], s.stats["backend"]) for s in solutions] == [
        (7, name, backend.name) for name, backend in zip(ALGORITHMS, backends, strict=True)
    ]
