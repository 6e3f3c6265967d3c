"""Run one algorithm on several kinds of container: the same steps, in a different time."""

from pathlib import Path

import mincostflow as mcf

network = mcf.read(Path(__file__).with_name("small.min"))

for backend in ("dict", "sorted", "persistent", "redblack"):
    solution = mcf.solve(network, algorithm="orlin", backend=backend)
    mcf.verify(network, solution)
    steps, seconds = solution.stats["augmentations"], solution.stats["seconds"]
    print(f"{backend:10} cost {solution.cost}, {steps} augmentations, {1000 * seconds:.1f} ms")
