"""Backends, a search and an algorithm for mincostflow. The entry points are in pyproject.toml."""
