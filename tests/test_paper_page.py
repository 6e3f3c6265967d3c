"""The page that maps the paper to the code names only what exists, and leaves nothing out."""

import pkgutil
import re
from pathlib import Path

from mincostflow import theory
from mincostflow.algorithms.checks import INVARIANTS

TESTS = Path(__file__).parent
PAGE = (TESTS.parent / "docs" / "paper.md").read_text(encoding="utf-8")


def test_every_function_on_the_page_exists():
    names = set(re.findall(r"`((?:adt|algorithms|core|impls|theory|trace)\.[\w.]+)`", PAGE))
    assert all(pkgutil.resolve_name(f"mincostflow.{name}") for name in names)
    assert {f"theory.{name}" for name in theory.__all__ if name.islower()} <= names


def test_every_test_on_the_page_exists():
    sources = "".join(path.read_text(encoding="utf-8") for path in TESTS.rglob("test_*.py"))
    named = set(re.findall(r"`(test_\w+)`", PAGE))
    assert named
    assert not named - set(re.findall(r"^def (test_\w+)", sources, re.MULTILINE))


def test_the_page_gives_each_invariant_with_its_function():
    rows = re.findall(r"^\|.*\| ([A-Z]+[-\w]*) \| `([\w.]+)` \|$", PAGE, re.MULTILINE)
    found = {name: pkgutil.resolve_name(f"mincostflow.algorithms.checks.{f}") for name, f in rows}
    assert found == {name: invariant.witnesses for name, invariant in INVARIANTS.items()}


def test_the_page_has_every_numbered_invariant_of_the_paper():
    for family, count in {"ISSP": 3, "IO": 6, "PO": 8, "IMF": 2, "IBF": 7}.items():
        for number in range(1, count + 1):
            assert re.search(rf"^\|[^|]*\b{family}-{number}\b", PAGE, re.MULTILINE)
