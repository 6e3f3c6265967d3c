"""The conformance kit: tests for the authors of backends and algorithms."""

from mincostflow.testing._networks import random_network

__all__ = ["random_network"]
