"""The arguments of a law: drawn as plain data, made to meet its guard, and given to a backend."""

import itertools
import random
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from mincostflow.adt import INDEX, Backend
from mincostflow.adt.backend import new_set
from mincostflow.adt.laws import KEYS, Law
from mincostflow.core.errors import brief

_MAP_LIMITS = {"keys": INDEX, "cycle": INDEX, "costs": None, "offsets": INDEX}

# The laws add values up, and the sums must stay within a backend's words.
_SPARE_BITS = 12

_LONGEST = 600


def is_low(key: int) -> bool:
    return key % 8 < 6


def key_minus_value(key: int, value: int) -> int:
    return key - value


def drawn(kind: str, dice: random.Random, largest: int | None, size: int) -> Any:
    """The abstraction of a random argument. Values have ties, and get as wide as is allowed."""
    widest = 2**80 if largest is None else largest >> _SPARE_BITS
    most, keys = dice.choice([3, 3, min(1000, widest), widest]), range(size)
    match kind:
        case "key":
            return dice.randrange(size)
        case "count":
            return dice.randint(0, size)
        case "value" if largest is None and dice.random() < 0.1:
            return Fraction(dice.randint(-9, 9), 3)
        case "value":
            return dice.randint(-most, most)
        case "predicate":
            return is_low
        case "change":
            return key_minus_value
        case "set":
            return set(dice.sample(keys, dice.randint(0, size)))
        case "values":
            return [dice.randint(-most, most) for _ in keys]
        case "costs":
            return {key: dice.randint(-most, most) for key in keys}
        case "keys":
            return {key: dice.randrange(size) for key in keys}
        case "size":
            return size
        case "offsets":
            return dict(enumerate(sorted(dice.choices(range(size + 1), k=size + 1))))
        case "cycle":
            order = dice.sample(keys, size)
            return dict(sorted(zip(order, order[1:] + order[:1], strict=True)))
    raise NotImplementedError(f"the kit cannot draw an argument of the kind {kind!r}")


def simpler(kind: str, argument: Any, size: int) -> list[Any]:
    """Arguments of the same kind that are strictly easier to read, the easiest first."""
    others: list[Any] = []
    if kind in ("key", "count", "value"):
        near = (0, 1, int(Fraction(argument) / 2))
        others = [number for number in near if abs(number) < abs(argument)]
    elif kind == "set":
        others = [argument - {key} for key in sorted(argument)]
    elif kind == "values":
        others = [[0] * size]
    elif kind == "cycle":
        others = [{key: (key + 1) % size for key in range(size)}]
    elif kind in ("keys", "costs"):
        others = [argument | {key: 0} for key in argument]
    return [other for other in others if other != argument]


def is_pointwise(law: Law) -> bool:
    """Whether the law takes nothing but single keys and values."""
    return set(law.arguments) <= {"key", "value"}


def admissible(law: Law, model: Any, given: tuple[Any, ...], size: int) -> tuple[Any, ...] | None:
    """Arguments near ``given`` that meet the law's guard, as random ones seldom do."""
    return next((near for near in _variants(law, given, size) if law.requires(model, *near)), None)


def _variants(law: Law, given: tuple[Any, ...], size: int) -> Iterator[tuple[Any, ...]]:
    """``given``, then with one or two keys or counts moved further and further."""
    places = [place for place, kind in enumerate(law.arguments) if kind in ("key", "count")]
    yield given
    choices = (*itertools.combinations(places, 1), *itertools.combinations(places, 2))
    for shift, changed in itertools.product(range(1, size), choices):
        yield tuple((k + shift) % size if place in changed else k for place, k in enumerate(given))


def concrete(backend: Backend, kind: str, argument: Any, size: int) -> Any:
    """The argument as the operation takes it."""
    if kind == "set":
        made = new_set(backend, size)
        for key in sorted(argument):
            made = made.insert(key)
        return made
    if kind in _MAP_LIMITS:
        return backend.total_map(len(argument), 0, _MAP_LIMITS[kind]).load([*argument.values()])
    return list(argument) if kind == "values" else argument


def abstract(kind: str, argument: Any) -> Any:
    """The inverse of ``concrete``."""
    if kind == "set":
        return argument.to_set()
    return argument.to_dict() if kind in _MAP_LIMITS else argument


def spelt(argument: Any) -> str:
    """An abstraction, for a counterexample. A total map is told by its most common value."""
    if callable(argument):
        return str(argument.__name__)
    if isinstance(argument, dict) and len(argument) >= KEYS:
        values = list(argument.values())
        usual = max(values, key=values.count)
        others = [f"{key}: {value!r}" for key, value in argument.items() if value != usual]
        if len(others) < KEYS // 2:
            return "{" + ", ".join([*others, f"...: {usual!r}"]) + "}"
    return brief(argument, _LONGEST)
