import runpy
from pathlib import Path

import pandas as pd
import pytest

import mincostflow as mcf

EXAMPLES = Path(__file__).parent.parent / "examples"

PRINTS = {
    "planning.py": ["Demand unmet", "Each further pallet through Kassel saves 5, for up to 20"],
    "staff_assignment.py": ["Total of wishes: 16", "Uncovered: maternity"],
    "swap_backend.py": ["dict       cost 275", "redblack   cost 275"],
    "transport.py": ["cost 12117", "Chartres saves up to 3.30"],
}


@pytest.mark.parametrize("script", sorted(path.name for path in EXAMPLES.glob("*.py")))
def test_each_script_prints_its_answer(script, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(EXAMPLES / script), run_name="__main__")
    printed = capsys.readouterr().out
    assert [line for line in PRINTS[script] if line not in printed] == []


def test_a_capacity_binds_in_the_table_of_routes():
    network = mcf.read(EXAMPLES / "routes.csv", nodes=EXAMPLES / "places.csv")
    assert "Antwerp → Lille  full at 40, reduced cost -6" in mcf.solve(network).explain()


@pytest.mark.filterwarnings("error", "ignore::DeprecationWarning:pandas")
def test_the_planners_workbook_gets_a_sensitivity_sheet(tmp_path):
    plan = mcf.solve(mcf.read(EXAMPLES / "planning.xlsx"), balance="surplus")
    mcf.write(plan, tmp_path / "plan.xlsx", sensitivity=True)
    sheet = pd.read_excel(tmp_path / "plan.xlsx", "sensitivity", engine="calamine")
    assert sheet["flow"].tolist() == plan.flows.tolist()
    assert sheet.loc[0, ["cost_low", "cost_high"]].dropna().tolist() == [
        end for end in plan.cost_range(0) if end is not None
    ]
