"""Pictures of solutions and traces. Painting one needs matplotlib."""
