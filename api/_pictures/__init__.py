"""Pictures of solutions, traces and comparisons. Painting one needs matplotlib."""
