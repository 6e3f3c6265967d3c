"""The conformance kit: tests for the authors of backends, algorithms and searches.

Call the checks from a test suite of your own. Each raises ``ConformanceError`` with a small
counterexample. Only ``check_laws`` needs hypothesis.

Examples:
    >>> from mincostflow.testing import check_algorithm, check_laws, check_solvers
    >>> mixed = mcf.assemble("mixed", map=mcf.get_backend("sorted").map)
    >>> check_laws(mixed, types=["Set"], examples=5)["Set.insert"] > 0
    True
    >>> check_solvers(mixed, networks=3)
    >>> check_algorithm("ssp", backends=[mixed], networks=3)
"""

from mincostflow.testing._failures import ConformanceError
from mincostflow.testing._laws import check_laws
from mincostflow.testing._networks import random_network
from mincostflow.testing._searches import check_forest_search, check_search
from mincostflow.testing._solving import check_algorithm, check_solvers
from mincostflow.testing._strict import strict_backend

__all__ = [
    "ConformanceError",
    "check_algorithm",
    "check_forest_search",
    "check_laws",
    "check_search",
    "check_solvers",
    "random_network",
    "strict_backend",
]
