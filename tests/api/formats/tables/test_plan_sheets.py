import io
import zipfile

import pytest

import mincostflow as mcf
from mincostflow._formats.tables import plan_sheets
from mincostflow._formats.tables.sources.workbooks.stored_values import stored_values
from tests.api.formats.content import content
from tests.networks import build

calamine = pytest.importorskip("python_calamine")

EDGES = [
    ("=1+1", "007", 0, 5, 1),
    ("007", "1e3", 0, None, 2),
    ("007", "Nice", 0, None, 1),
    ("=1+1", "Nice", 0, None, 4),
    ("=1+1", "1e3", 0, None, 9),
]


@pytest.fixture
def saved(tmp_path):
    def save():
        network = build({"=1+1": 9, "007": 0, "1e3": -4, "Nice": -3}, EDGES)
        mcf.write(mcf.solve(network, balance="surplus"), tmp_path / "plan.xlsx")
        book = calamine.CalamineWorkbook.from_path(tmp_path / "plan.xlsx")
        return network, {name: stored_values(book, name) for name in book.sheet_names}

    return save


def test_the_workbook_opens_on_its_summary_and_keeps_flows_as_its_first_sheet(saved, tmp_path):
    _, sheets = saved()
    assert list(sheets) == ["flows", "nodes", "summary", "lanes", "routes", "cost to serve"]
    assert sheets["summary"][:2] == [["status", "balance", "cost"], ["optimal", "surplus", 22]]
    figures = {row[0].strip(): row[1] for row in sheets["summary"]}
    assert (figures["Total cost"], figures["Amount shipped"], figures["left unused"]) == (22, 7, 2)
    with zipfile.ZipFile(io.BytesIO((tmp_path / "plan.xlsx").read_bytes())) as archive:
        assert b'activeTab="2"' in archive.read("xl/workbook.xml")
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_the_reports_add_up_and_their_labels_stay_text(saved):
    _, sheets = saved()
    assert sheets["lanes"][1] == ["=1+1", "007", 5, 1, 5, 5, "full"]
    assert (len(sheets["lanes"]), sheets["lanes"][-1][4]) == (6, 22)
    assert sheets["routes"][1:] == [
        ["=1+1", "1e3", "007", 4, 3, 12],
        ["=1+1", "Nice", "007", 1, 2, 2],
        ["=1+1", "Nice", "", 2, 4, 8],
        ["total", "", "", 7, "", 22],
    ]
    assert sheets["cost to serve"][1:3] == [
        ["1e3", 4, 4, 0, 3, 12, "=1+1"],
        ["Nice", 3, 3, 0, pytest.approx(10 / 3), 10, "=1+1"],
    ]


@pytest.mark.filterwarnings("error")
def test_a_saved_plan_reads_back_as_its_network(saved, tmp_path):
    network, _ = saved()
    assert content(mcf.read(tmp_path / "plan.xlsx")) == content(network)


def test_routes_that_are_too_long_are_left_out_with_a_note(saved, monkeypatch):
    monkeypatch.setattr(plan_sheets, "_MOST_STEPS", 2)
    _, sheets = saved()
    assert "routes" not in sheets
    assert "too long" in sheets["summary"][-1][0]
