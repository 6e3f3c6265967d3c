"""The process that reads xls, ods and Parquet."""

import struct
import sys

import pytest

import mincostflow as mcf
from mincostflow._files.loading import Source
from mincostflow._formats.tables.sources import guarding
from tests.api.formats import books

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
LANES = books.Tab([["from", "to", "cost"], ["A", "B", 3]])


def test_each_format_comes_back_from_the_process(file, tmp_path, monkeypatch):
    pytest.importorskip("python_calamine")
    pytest.importorskip("xlrd")
    (tmp_path / "pickle.py").write_text("raise SystemExit('the folder of the data is imported')")
    monkeypatch.chdir(tmp_path)
    network = mcf.read(
        file(books.parquet({"from": ["A"], "to": ["B"], "cost": [3]})),
        supply=file(books.xls(a=books.Tab([["A", 2]])), "supply"),
        demand=file(books.ods(a=books.Tab([["B", 2]])), "demand"),
    )
    assert mcf.solve(network, backend="dict").cost == 6


def test_an_error_comes_back_as_it_was_raised(file, monkeypatch):
    pytest.importorskip("python_calamine")
    monkeypatch.setenv("MINCOSTFLOW_MAX_CELLS", "5")
    with pytest.raises(mcf.LimitError, match=r"sheet 'a'.*MINCOSTFLOW_MAX_CELLS"):
        mcf.read(file(books.ods(a=LANES)))


def test_a_deprecation_that_is_raised_does_not_call_the_file_damaged():
    def outdated(source):
        raise DeprecationWarning("the parser has changed")

    with pytest.raises(DeprecationWarning, match="has changed"):
        guarding.here(outdated, None)


def endless_xls():
    """A compound document whose workbook lies in a small sector that is its own successor."""

    def entry(name, kind, child, sector):
        title = f"{name}\0".encode("utf-16-le")
        return struct.pack(
            "<64sHBBiii36xii4x", title, len(title), kind, 1, -1, -1, child, sector, 64
        )

    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x9i", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, 2, 1, -2, 0, 0
    )
    directory = entry("Root Entry", 5, 1, 3) + entry("Workbook", 2, -1, 0)
    sectors = [
        header,
        struct.pack("<4i", -3, -2, -2, -2),
        directory.ljust(512, b"\0"),
        bytes(4),
        b"",
    ]
    return b"".join(sector.ljust(512, b"\xff") for sector in sectors)


@on_linux
def test_a_loop_in_an_xls_file_ends_at_the_limit_on_memory(file, monkeypatch):
    pytest.importorskip("xlrd")
    monkeypatch.setenv("MINCOSTFLOW_MAX_MEMORY", "70_000_000")
    with pytest.raises(mcf.LimitError, match=r"input.*MINCOSTFLOW_MAX_MEMORY"):
        mcf.read(file(endless_xls()))


@on_linux
def test_parquet_that_swells_beyond_its_stated_size_ends_there_too(file, monkeypatch):
    arrow = pytest.importorskip("pyarrow")
    nulls = arrow.nulls(1000, arrow.binary(100_000))
    data = books.parquet({"from": arrow.chunked_array([nulls] * 5)}, row_group_size=1000)
    assert len(data) < 2000
    monkeypatch.setenv("MINCOSTFLOW_MAX_MEMORY", "300_000_000")
    with pytest.raises(mcf.LimitError, match=r"input.*MINCOSTFLOW_MAX_MEMORY"):
        mcf.read(file(data))


@pytest.fixture
def parser(tmp_path, monkeypatch):
    """Makes a stand-in for a parser, in a module that the other process can import."""

    def make(statement):
        (tmp_path / "stand_in.py").write_text(f"import os, time\ndef read(source): {statement}\n")
        monkeypatch.syspath_prepend(tmp_path)
        return __import__("stand_in").read

    yield make
    sys.modules.pop("stand_in", None)


def test_a_parser_that_aborts_gives_an_error(parser):
    with pytest.raises(mcf.InputError, match=r"book is damaged.*ended with code"):
        guarding.apart(parser("os.abort()"), Source("book", b""))


def test_a_parser_that_never_returns_is_ended(parser, monkeypatch):
    monkeypatch.setenv("MINCOSTFLOW_MAX_SECONDS", "1")
    with pytest.raises(mcf.LimitError, match=r"book.*MINCOSTFLOW_MAX_SECONDS"):
        guarding.apart(parser("time.sleep(600)"), Source("book", b""))
