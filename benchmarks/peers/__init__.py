"""Other people's solvers behind one signature. Nothing here imports mincostflow."""
