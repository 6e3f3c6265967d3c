"""The laws of the abstract data types, run against a backend."""

from collections import Counter
from collections.abc import Iterable
from itertools import product

from mincostflow._plugins.registry import get_backend, unknown
from mincostflow._runtime.extras import need
from mincostflow.adt import Backend
from mincostflow.adt.backend import capabilities_of
from mincostflow.adt.laws import GRAPH, LOCALES, Locale
from mincostflow.testing._failures import ConformanceError, watchdog
from mincostflow.testing._trial import Subject

_ROUNDS = 40

_SMALL_LIMIT = 200

_LARGE = 1100
"""Past 1,024, where trees of 32-way nodes gain a level."""


def check_laws(
    backend: str | Backend,
    *,
    types: Iterable[str] | None = None,
    examples: int = 30,
    seed: int = 0,
) -> dict[str, int]:
    """Test a backend's containers with random operations, beside a plain set, dict or list.

    After every call the result, the abstraction and the invariant must be right. The containers
    have 40 keys, and in further sequences about 1,000, which fill them, collide, and come and go. A
    priority queue is also made with a small limit. A backend that compiles is checked from Python
    and again inside ``backend.run``.

    Args:
        backend: A backend, or its name.
        types: Names of data types, such as ``["Set", "Map"]``. By default, all six.
        examples: Sequences for each type. More are run until every law has been checked.
        seed: Another seed draws other cases.

    Returns:
        How often each law was checked, under names such as ``"Set.insert"``.

    Raises:
        ConformanceError: A container breaks a law. The message has a short sequence of calls.
        MissingExtraError: hypothesis is not installed.

    Examples:
        >>> mcf.testing.check_laws("sorted", types=["Fifo"], examples=5)["Fifo.push"] > 0
        True
    """
    need("hypothesis", "checking the laws")
    backend = get_backend(backend)
    capabilities = capabilities_of(backend)
    locales = {locale.name: locale for locale in LOCALES}
    checked: Counter[str] = Counter()
    for name in [types] if isinstance(types, str) else types or locales:
        if name not in locales:
            raise unknown("data type", name, list(locales))
        has_graph = name == GRAPH.name and capabilities.has_graph
        modes = (False, True) if capabilities.compiles else (False,)
        for locale, compiled in product([locales[name]] + [GRAPH] * has_graph, modes):
            with watchdog(0):
                counts = _checked(backend, locale, compiled, examples, seed)
            checked.update({f"{name}.{law}": count for law, count in counts.items()})
    return dict(checked)


def _checked(
    backend: Backend, locale: Locale, compiled: bool, examples: int, seed: int
) -> Counter[str]:
    from mincostflow.testing._machines import run_churn, run_large, run_machine

    name = locale.name
    subject = Subject(backend, locale, compiled)
    run_machine(subject, examples, seed)
    for more in range(1, _ROUNDS):
        if _unchecked(subject):
            run_machine(subject, 3, seed + more)
    if idle := _unchecked(subject):
        raise ConformanceError(f"no sequence met the precondition of {name}.{idle[0]}")
    large = Subject(backend, locale, compiled, _LARGE)
    run_churn(large, seed)
    run_large(large, seed)
    if name == "PriorityQueue":
        # A queue of buckets may be made only when the limit is small.
        run_machine(Subject(backend, locale, compiled, limit=_SMALL_LIMIT), -(-examples // 3), seed)
    return subject.checked + large.checked


def _unchecked(subject: Subject) -> list[str]:
    return [law.operation for law in subject.locale.laws if not subject.checked[law.operation]]
