"""The roles, their usual headers, and the user's own choice of columns.

That is all that the keys of a JSON file go by. Tables and frames also go by ``meaning``.
"""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from mincostflow.core.errors import InputError, brief
from mincostflow.core.model.terms import NODE_TERMS

EDGE_ROLES = ("tail", "head", "cost", "capacity", "lower")
NODE_ROLES = ("node", "supply", "demand")
TERM_ROLES = tuple(NODE_TERMS)
LABEL_ROLES = ("tail", "head", "node")
"""All other roles hold numbers, but for ``two_way``."""
COORDINATES = ("longitude", "latitude")

_USUAL = {
    "tail": "from, source, tail, origin, src, from node, source node",
    "head": "to, target, head, destination, dest, dst, to node, target node",
    "cost": "cost, weight, price, costs, unit cost, cost per unit, unit price",
    "capacity": "capacity, max, cap, maximum, upper, upper bound, max flow, max capacity",
    "lower": "lower, min, minimum, lower bound, min flow",
    "node": "node, name, nodes",
    "supply": "supply, supplies",
    "demand": "demand, demands",
    **{role: role.replace("_", " ") for role in (*TERM_ROLES, "two_way")},
}
# These count only where no column has a usual name for the role.
_SECOND_BEST = {"cost": ("distance",), "node": ("id", "label")}
_ROLE_OF = {name: role for role, names in _USUAL.items() for name in names.split(", ")}
_HINTS = {"capacity": ("limit", "ub"), "lower": ("lb", "low")}
_UNIT = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_LISTED = 12
_LONGEST_NAME = 1000

Columns = Mapping[str, str | None]
"""The user's choice of a header for some roles. An empty one says that no column has the role."""


class Unclear(InputError):
    """A table is well formed, but its headers do not tell what its columns are."""


def folded(text: object) -> str:
    """A name without the differences that people do not mean: case, spacing and Unicode form."""
    return " ".join(normalised("NFKC", str(text)).casefold().split())


def normalised(form: Literal["NFC", "NFKC"], text: str) -> str:
    """Very long text stays as it is, since a run of accents takes quadratic time to sort."""
    return unicodedata.normalize(form, text) if len(text) <= _LONGEST_NAME else text


def role_of(header: object) -> str | None:
    """The role that a header usually stands for.

    >>> role_of(" Unit_Cost ($) "), role_of("TO"), role_of("notes")
    ('cost', 'head', None)
    """
    return _ROLE_OF.get(_bare(header))


def _bare(header: object) -> str:
    if isinstance(header, str) and header.isascii() and header.isalnum():
        return header.lower()
    return " ".join(re.findall(r"[^\W_]+", _UNIT.sub(" ", folded(header))))


def checked(columns: Columns | None) -> dict[str, str | None]:
    """The user's choices by role. A role may go by any of its usual headers, such as ``from``."""
    if columns is not None and not isinstance(columns, Mapping):
        raise InputError(
            f'columns must be a mapping like {{"tail": "plant"}}, not {brief(columns)}'
        )
    chosen = {}
    for key, header in (columns or {}).items():
        if (role := role_of(key)) is None:
            raise InputError(f"columns has no role {brief(key)}: choose from {', '.join(_USUAL)}.")
        chosen[role] = None if header in (None, "") else header
    return chosen


def candidates(
    headers: Sequence[object], roles: Iterable[str], columns: Columns | None = None
) -> dict[str, list[int]]:
    """For each role, the positions of all headers that claim it. The user's choice comes first."""
    chosen, roles = checked(columns), tuple(roles)
    names, bare = list(map(folded, headers if chosen else ())), list(map(_bare, headers))
    found: dict[str, list[int]] = {}
    for role in roles:
        if role in chosen:
            same = [at for at, header in enumerate(headers) if header == chosen[role]]
            alike = [at for at, name in enumerate(names) if name == folded(chosen[role])]
            found[role] = [] if chosen[role] is None else same or alike
    free = sorted(set(range(len(headers))).difference(*found.values()))
    for role in roles:
        if role not in chosen:
            usual = [at for at in free if _ROLE_OF.get(bare[at]) == role]
            found[role] = usual or [at for at in free if bare[at] in _SECOND_BEST.get(role, ())]
    return found


def recognise(
    headers: Sequence[object],
    roles: Iterable[str],
    columns: Columns | None = None,
    *,
    required: Iterable[str] = (),
    place: str = "the table",
) -> dict[str, int]:
    """The position of each role that has a column. Whatever would take a guess is an error.

    >>> recognise(["Plant", "To", "Price", "notes"], EDGE_ROLES, {"tail": "plant"})
    {'tail': 0, 'head': 1, 'cost': 2}
    """
    chosen, found = checked(columns), candidates(headers, roles, columns)
    taken = {at for claims in found.values() for at in claims}
    unused = [header for at, header in enumerate(headers) if at not in taken and _bare(header)]
    for role, claims in found.items():
        if len(claims) > 1:
            raise contested(place, role, [headers[at] for at in claims])
        if not claims and chosen.get(role) is not None:
            raise absent(place, role, chosen[role], headers)
        if not claims and role in required:
            raise unnamed(place, role, headers)
    for role, claims in found.items():
        if not claims and role not in chosen and (suspects := _suspects(role, unused)):
            raise suspected(place, role, suspects)
    return {role: claims[0] for role, claims in found.items() if claims}


def contested(place: str, role: str, rivals: Iterable[object]) -> InputError:
    return Unclear(
        f"{place}: each of {listed(rivals)} could be the {role}. Choose by --columns {role}=HEADER."
    )


def absent(place: str, role: str, choice: object, headers: Iterable[object]) -> InputError:
    return InputError(
        f"{place}: there is no column {brief(choice)} for the {role}. "
        f"The columns are {listed(headers)}."
    )


def unnamed(place: str, role: str, headers: Iterable[object]) -> InputError:
    return Unclear(
        f"{place}: none of {listed(headers)} is a usual header for the {role} "
        f"({_USUAL[role]}). Name the column with --columns {role}=HEADER."
    )


def suspected(place: str, role: str, suspects: Iterable[object]) -> InputError:
    return Unclear(
        f"{place}: no column has a usual header for the {role}, but it may be "
        f"{listed(suspects, ' or ')}. Name it with --columns {role}=HEADER, or say that "
        f"there is none with --columns {role}=."
    )


def _suspects(role: str, unused: list[object]) -> list[object]:
    """The unused headers that it would be rash to pass over when a role has no column."""
    if role == "cost":
        return [header for header in unused if role_of(header) is None]
    if role == "node":
        return []
    names = [*_USUAL[role].split(", "), *_HINTS.get(role, ())]
    return [
        header
        for header in unused
        if set(_bare(header).split()) & set(names)
        or difflib.get_close_matches(_bare(header)[:40], [role], 1, 0.75)
    ]


def listed(headers: Iterable[object], separator: str = ", ") -> str:
    names = [brief(header, 40) for header in headers if header != ""]
    return separator.join(names[:_LISTED]) + (", ..." if len(names) > _LISTED else "")
