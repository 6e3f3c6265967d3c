"""Timings of mincostflow against other solvers. Run ``python -m benchmarks`` from the root."""
