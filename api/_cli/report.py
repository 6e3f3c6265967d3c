"""An answer as the command prints it: for people, or as JSON."""

from __future__ import annotations

import dataclasses
import textwrap
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from mincostflow._formats.json.solution import summary
from mincostflow._formats.json.syntax import dumps
from mincostflow._presenting.adjustments import tolerance_text
from mincostflow._presenting.explanation import explain
from mincostflow._presenting.wording import listed, printable
from mincostflow._results.solution import Solution, alternative_of, parts_of, sensitivity_of
from mincostflow.core.errors import StatusError
from mincostflow.core.model.result import Balance, Status
from mincostflow.core.numbers.spelling import as_text

if TYPE_CHECKING:
    from mincostflow import Changes, MaxFlow, Reading, Route

_CUT_NAMED = 20
_NO_SUPPLIES = (
    "No node has a supply or a demand. A table gets them from --nodes, or --supply and --demand."
)


class Extras(NamedTuple):
    """What ``--routes`` and ``--changes-from`` add to the report of an optimum."""

    routes: list[Route] | None = None
    changes: Changes | None = None

    def paragraphs(self) -> Iterator[str]:
        if self.routes is not None:
            from mincostflow._presenting import routes

            yield routes.text(self.routes)
        if self.changes is not None:
            yield str(self.changes)

    def members(self) -> Iterator[tuple[str, Any]]:
        if self.routes is not None:
            yield "routes", [vars(route) for route in self.routes]
        if (changes := self.changes) is not None:
            lanes = [lane._asdict() for lane in changes]
            left = [
                {"node": node, "before": before, "after": after}
                for node, (before, after) in changes.left.items()
            ]
            yield "changes", vars(changes) | {"lanes": lanes, "left": left}


def in_full(answer: Solution | MaxFlow, cheapest: bool, reading: Reading | None) -> str:
    """The status and the figures, a line each, how tables were read, and then the explanation."""
    stats = answer.stats
    facts = {"status": answer.status.value, **_figures(answer, cheapest)}
    if not isinstance(answer, Solution) and (cut := _cut(answer)):
        facts["cut"] = listed([printable(label) for label in cut[:_CUT_NAMED]], len(cut), ", ")
    backend = f"{stats['backend']}, interpreted" if stats.get("interpreted") else stats["backend"]
    facts["solver"] = printable(f"{stats['algorithm']} on {backend}, {stats['seconds']:.3f} s")
    lines = [f"{name}: {fact}" for name, fact in facts.items()]
    lines += [str(reading)] if reading else []
    advice = [_NO_SUPPLIES] if _is_idle(answer) else []
    return "\n".join([*lines, "", _explanation(answer), *advice])


def _is_idle(answer: Solution | MaxFlow) -> bool:
    """A table of edges whose nodes were forgotten has a true optimum, but a useless one."""
    if not isinstance(answer, Solution) or answer.status != Status.OPTIMAL:
        return False
    return not parts_of(answer)[0].supply.values.any() and not answer.flows.any()


def in_brief(name: str, answer: Solution | MaxFlow, cheapest: bool) -> str:
    """One line of a batch, with the explanation below it where there is no optimum."""
    line = f"{printable(name)}: {verdict(answer, cheapest)}"
    if answer.status == Status.OPTIMAL:
        return line
    return f"{line}\n{textwrap.indent(_explanation(answer), '  ')}"


def verdict(answer: Solution | MaxFlow, cheapest: bool = False) -> str:
    named = (f"{name} {figure}" for name, figure in _figures(answer, cheapest).items())
    return ", ".join([answer.status.value, *named])


def verdict_with_terms(answer: Solution | MaxFlow, cheapest: bool) -> str:
    """For a claim that was verified: also the mode, adjustments and tolerance that it relies on."""
    _, result = answer._outcome.certified
    parts = [verdict(answer, cheapest), tolerance_text(result.adjustment, result.tolerance)]
    if result.status != Status.OPTIMAL:
        parts[1:1] = ["goal maximize"] * result.maximize
        parts[1:1] = [f"balance {result.balance}"] * (result.balance != Balance.EXACT)
    return ", ".join(filter(None, parts))


def terms_members(answer: Solution | MaxFlow) -> dict[str, Any]:
    """Likewise as JSON: the tolerance if it claims one, and all adjustments together if any."""
    _, result = answer._outcome.certified
    members = {} if result.tolerance is None else {"tolerance": result.tolerance}
    return members | ({"adjusted_by": result.adjustment.size} if result.adjustment else {})


def _figures(answer: Solution | MaxFlow, cheapest: bool) -> dict[str, str]:
    """The figures of an optimum, with all their digits."""
    if answer.status != Status.OPTIMAL:
        return {}
    if not isinstance(answer, Solution):
        cost = {"cost": as_text(answer.exact_cost)} if cheapest else {}
        return {"value": as_text(answer.exact_value), **cost}
    cost = {"cost": as_text(answer.exact_cost)}
    cost |= {"goal": "maximize"} if answer.maximize else {}
    if answer.balance == Balance.EXACT:
        return cost
    return cost | {"balance": answer.balance.value, "shipped": as_text(answer.exact_shipped)}


def as_json(
    answer: Solution | MaxFlow,
    reading: Reading | None = None,
    sensitivity: bool = False,
    extras: Extras | None = None,
    **first: Any,
) -> str:
    if isinstance(answer, Solution):
        members = summary(answer)
    else:
        optimal = answer.status == Status.OPTIMAL
        members = {
            "status": answer.status.value,
            "value": answer.exact_value if optimal else None,
            "cost": answer.exact_cost if optimal else None,
            "cut": _cut(answer),
            "stats": answer.stats,
        }
    if answer.status != Status.OPTIMAL:
        members["explanation"] = _explanation(answer)
    if sensitivity and isinstance(answer, Solution):
        members["sensitivity"] = _what_if_members(answer)
    members.update(extras.members() if extras else ())
    if reading:
        members["reading"] = dataclasses.asdict(reading)
    return dumps(first | members)


def what_if(solution: Solution) -> str:
    from mincostflow._presenting import sensitivity

    return sensitivity.text(
        *parts_of(solution), partial(sensitivity_of, solution), solution.is_unique
    )


def _what_if_members(solution: Solution) -> dict[str, Any]:
    from mincostflow._presenting.sensitivity import that_matter

    network, result = parts_of(solution)
    members: dict[str, Any] = {"unique": solution.is_unique}
    labels, flows = network.labels, solution.exact_flows
    for table, chosen in zip(("edges", "nodes"), that_matter(network, result), strict=True):
        found = sensitivity_of(solution, table, chosen).items()
        members[table] = [
            (
                {
                    "edge": at,
                    "tail": labels[network.tail[at]],
                    "head": labels[network.head[at]],
                    "flow": flows[at],
                }
                if table == "edges"
                else {"node": labels[at]}
            )
            | {name: column[row] if where[row] else None for name, (column, where) in found}
            for row, at in enumerate(chosen)
        ]
    return members


def error_as_json(path: str, message: str) -> str:
    return dumps({"file": path, "status": "error", "cost": None, "stats": {}, "error": message})


def _explanation(answer: Solution | MaxFlow) -> str:
    if isinstance(answer, Solution):
        return explain(*parts_of(answer), answer.stats, alternative_of(answer), command=True)
    return answer.explain()


def _cut(most: MaxFlow) -> list[Any] | None:
    try:
        cut = most.cut
    except StatusError:
        return None
    return [label for label in most.network.nodes if label in cut]
