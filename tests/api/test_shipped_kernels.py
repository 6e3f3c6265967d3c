"""A package that was built with its kernels solves everyday problems without the compiler."""

import os
import subprocess
import sys

import pytest

from mincostflow.impls.compiled import cache, machine

FIRST_SOLVES = """
import sys
import numpy as np
import mincostflow as mcf

random = np.random.default_rng(0)
nodes, edges, options = 3000, 30_000, {"backend": "compiled"}
ring = np.arange(nodes)
tail = np.append(ring, random.integers(nodes, size=edges))
head = np.append(np.roll(ring, 1), random.integers(nodes, size=edges))
supply = random.integers(9, size=nodes)
supply -= random.permutation(supply)
capacity = random.integers(50, 500, len(tail))
results = []
for cost in (random.integers(1000, size=len(tail)), random.random(len(tail))):
    network = mcf.Network.from_arrays(tail, head, cost, capacity, supply=supply)
    results += [cold := mcf.solve(network, **options), mcf.solve(network, start=cold, **options)]
results.append(mcf.max_flow(network, 0, 1, **options))
masses = random.random((2, 300))
masses /= masses.sum(axis=1, keepdims=True)
points = mcf.Distances(*random.random((2, 300, 2)))
for cost in (np.asarray(points), np.asarray(points, np.float32), points):
    results += [mcf.assignment(cost, **options), mcf.transport(*masses, cost, **options)]
for axes in (1, 2):
    results.append(mcf.assignment(mcf.Distances(*random.random((2, 800, axes))), **options))
image, grid = random.integers(9, size=(20, 20)), mcf.Distances.on_grid((20, 20), "cityblock")
results.append(mcf.transport(image, image.T, grid, **options))
for result in results:
    result.verify()
    result.explain()
# Along so long a chain, rounded floats add up to more than 64 bits.
results.append(mcf.transport(80_000, 1, random.random((2, 160_000)), **options))
print({str(result.status) for result in results}, "numba" in sys.modules)
"""


@pytest.mark.skipif(not cache.SHIPPED.exists(), reason="the package was built without its kernels")
def test_the_first_large_solves_import_no_numba_and_write_nothing(tmp_path):
    environment = os.environ | {"MINCOSTFLOW_CACHE": str(tmp_path)}
    command = [sys.executable, "-c", FIRST_SOLVES]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("{'optimal'} False\n", "")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("setting", ["CPU_NAME", "CPU_FEATURES", "ENABLE_AVX", "BOUNDSCHECK"])
def test_a_user_who_asks_for_particular_code_does_not_get_the_packages(monkeypatch, setting):
    monkeypatch.setenv(f"NUMBA_{setting}", "0")
    assert machine.shipped_key("sources") is None


def test_nor_does_a_processor_that_lacks_its_instructions(monkeypatch):
    if not machine.llvm.get_process_triple().startswith("x86_64"):
        pytest.skip("elsewhere the kernels are for any processor")
    monkeypatch.setattr(machine, "_host", lambda: ("sandybridge", "+avx,-avx2,+sse4.2"))
    assert machine.shipped_key("sources") is None
