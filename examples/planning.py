"""A workbook with plants, a hub and demand that may go unmet, to a plan and its sensitivity."""

from pathlib import Path

import mincostflow as mcf

network = mcf.read(Path(__file__).with_name("planning.xlsx"))
print(mcf.reading_of(network), end="\n\n")

plan = mcf.solve(network, balance="surplus")
mcf.verify(network, plan)
print(plan.explain(), end="\n\n")

worth = plan.capacity_worth(node="Kassel")
print(f"Each further pallet through Kassel saves {worth.rate}, for up to {worth.amount} pallets.")

mcf.write(plan, "plan.xlsx", sensitivity=True)
print("plan.xlsx has the flows, and a sheet of what each number may change by.")
