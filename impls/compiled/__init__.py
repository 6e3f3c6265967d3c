"""The ``compiled`` backend: flat arrays, and the algorithm's own source turned into machine code.

numba is imported only when something must be compiled. Cached code needs llvmlite alone.
"""

from mincostflow.impls.compiled.backend import BACKEND, CompiledBackend

__all__ = ["BACKEND", "CompiledBackend"]
