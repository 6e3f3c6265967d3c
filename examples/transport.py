"""Ship grain from three silos to four mills, and ask what more grain would be worth."""

import numpy as np

import mincostflow as mcf

silos, stock = ["Chartres", "Reims", "Bourges"], [420, 310, 380]
mills, orders = ["Rouen", "Paris", "Dijon", "Nantes"], [250, 400, 180, 170]
euros_per_tonne = np.array(
    [
        [9.5, 6.8, np.inf, 18.4],  # nobody hauls from Chartres to Dijon
        [17.2, 10.1, 16.9, np.inf],
        [22.0, 15.6, 14.3, 21.7],
    ]
)

result = mcf.transport(stock, orders, euros_per_tonne, balance="surplus", labels=(silos, mills))
mcf.verify(result.solution.network, result.solution)
print(result.explain())

at_silo, _ = result.duals
for silo, price in zip(silos, at_silo, strict=True):
    print(f"One more tonne at {silo} saves up to {abs(price):.2f}")
