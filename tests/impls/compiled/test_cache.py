"""The compile cache can cost a recompilation, and never anything else."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from mincostflow.impls.compiled import BACKEND, backend, cache, compiler

OFFSET = 1


def offset():
    return OFFSET


def shifted(value):
    return value + offset()


@pytest.fixture
def compilations(tmp_path, monkeypatch):
    """Counts compilations into an empty cache."""
    monkeypatch.setenv("MINCOSTFLOW_CACHE", str(tmp_path / "cache"))
    calls, original = [], compiler.compile_kernel
    monkeypatch.setattr(compiler, "compile_kernel", lambda *a: calls.append(a) or original(*a))
    return calls


def run_as_a_new_process():
    for key in [key for key in backend._kernels if key[0] is shifted]:
        del backend._kernels[key]
    return BACKEND.run(shifted, 41)


def test_code_is_compiled_once(compilations):
    assert [run_as_a_new_process(), run_as_a_new_process()] == [42, 42]
    assert len(compilations) == 1


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-9], lambda b: b[:-99] + bytes([b[-99] ^ 1]) + b[-98:]]
)
def test_a_damaged_entry_is_replaced(compilations, tmp_path, damage):
    run_as_a_new_process()
    (entry,) = (tmp_path / "cache").iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [run_as_a_new_process(), run_as_a_new_process()] == [42, 42]
    assert len(compilations) == 2


def test_a_cache_that_cannot_be_written_is_done_without(compilations, tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert [run_as_a_new_process(), run_as_a_new_process()] == [42, 42]
    assert len(compilations) == 2


def test_writers_at_the_same_time_leave_a_whole_entry(compilations):
    payloads = [bytes([number]) * 100_000 for number in range(16)]
    with ThreadPoolExecutor(8) as pool:
        read = pool.map(lambda payload: cache.store("key", payload) or cache.fetch("key"), payloads)
    assert set(read) <= set(payloads)


def test_a_change_in_a_helper_of_another_file_is_noticed_and_a_hit_needs_no_numba(
    compilations, tmp_path
):
    (tmp_path / "main.py").write_text(
        "import sys, helper\nfrom mincostflow.impls.compiled import BACKEND\n"
        "def entry(value): return helper.step(value)\n"
        "print(BACKEND.run(entry, 1), 'numba' in sys.modules)"
    )
    printed = []
    for amount in (1, 1, 2):
        (tmp_path / "helper.py").write_text(f"BY = {amount}\ndef step(value): return value + BY")
        command = [sys.executable, "-B", "main.py"]
        printed.append(subprocess.check_output(command, cwd=tmp_path, text=True).strip())
    assert printed == ["2 True", "2 False", "3 True"]


def test_the_collector_may_free_what_a_compilation_leaves_in_any_order(compilations, tmp_path):
    # Keeping every frame alive in one cycle leaves the order of destruction to the collector.
    (tmp_path / "main.py").write_text(
        "import gc, sys\nfrom mincostflow.impls.compiled import BACKEND\n"
        "def entry(value): return value + 1\n"
        "def keep(frame, event, _):\n"
        "    if event == 'return' and frame.f_code.co_name == 'compile_kernel':\n"
        "        cycle = list(frame.f_locals.values()); cycle.append(cycle)\n"
        "import mincostflow.impls.compiled.compiler\n"
        "sys.setprofile(keep); BACKEND.run(entry, 1); sys.setprofile(None)\n"
        "gc.collect(); print(BACKEND.run(entry, 2))"
    )
    assert subprocess.check_output([sys.executable, "main.py"], cwd=tmp_path, text=True) == "3\n"
