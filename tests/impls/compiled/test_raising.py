"""Compiled code fails as the same function does on ``dict``."""

import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest

import mincostflow as mcf
from mincostflow.impls.compiled import BACKEND, CompiledBackend

CHECKED = CompiledBackend(checked=True)
TABLE = np.arange(3)


class Stuck(Exception):
    def __init__(self, node, why):
        super().__init__(f"node {node} is {why}")


class Ends(NamedTuple):
    tail: int
    head: int


def failing(way, seven, zero):
    if way == 0:
        return seven // zero
    if way == 1:
        return seven % zero
    if way == 2:
        return int(seven / zero)
    if way == 3:
        return divmod(seven, zero)[0]
    if way == 4:
        raise ValueError("bad", seven, "and", seven / 2, seven > zero)
    if way == 5:
        raise Stuck(seven, "stuck")
    if way == 6:
        raise KeyError(Ends(seven, zero))
    if way == 7:
        raise ZeroDivisionError("division by zero", 1)
    if way == 8:
        raise Stuck(seven, why="named")
    if way == 9:
        raise Stuck(*(seven,), why=zero)
    raise LookupError


def calling(way, seven, zero):
    return failing(way, seven, zero) + 1


def failure(backend, function, *arguments):
    with pytest.raises(Exception) as caught:
        backend.run(function, *arguments)
    return caught.type, caught.value.args


@pytest.mark.parametrize("backend", [BACKEND, CHECKED], ids=["unchecked", "checked"])
@pytest.mark.parametrize("way", range(11))
def test_an_exception_has_the_type_and_arguments_that_python_gives(backend, way):
    expected = failure(mcf.get_backend("dict"), calling, way, 7, 0)
    assert failure(backend, calling, way, 7, 0) == expected


def chaining():
    raise ValueError("no") from None


def test_a_raise_that_cannot_be_compiled_is_not_taken_for_one_that_ran():
    with pytest.raises(mcf.BackendError, match="cannot compile chaining"):
        BACKEND.run(chaining)


def entry_of(key):
    return TABLE[key]


def looking_up(key):
    return entry_of(key)


def test_checked_code_tests_the_index_of_an_array_too():
    assert BACKEND.run(looking_up, 2) == CHECKED.run(looking_up, 2) == 2
    with pytest.raises(IndexError):
        CHECKED.run(looking_up, 3)


def test_a_script_catches_its_own_exception_from_cached_code(tmp_path, monkeypatch):
    monkeypatch.setenv("MINCOSTFLOW_CACHE", str(tmp_path))
    script = (
        "from mincostflow.impls.compiled import BACKEND\n"
        "class Mine(Exception): pass\n"
        "def entry(): raise Mine('no')\n"
        "try: BACKEND.run(entry)\n"
        "except Mine as error: print(error)"
    )
    for _ in range(2):
        assert subprocess.check_output([sys.executable, "-c", script], text=True) == "no\n"
        assert len(list(tmp_path.iterdir())) == 1
