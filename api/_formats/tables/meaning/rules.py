"""Which senses of a header claim which role. A new role takes a few rows here."""

from enum import IntEnum
from typing import NamedTuple

from mincostflow._formats.tables.meaning.phrases import UNKNOWN, Phrase, kinds


class Rank(IntEnum):
    """How strongly a column claims a role."""

    CONTENT = 1
    HINT = 2
    FAIR = 3
    GUESS = 4
    """The header has the right word among others that are not understood."""
    SECOND_BEST = 5
    WORDS = 6
    LINKED = 7
    """Another table has the same header over its labels."""
    USUAL = 8
    CHOSEN = 9


class Rule(NamedTuple):
    """A header claims the role with all senses in ``needs``, and none beyond ``allows``."""

    role: str
    rank: Rank
    needs: str
    allows: str = ""


_NAME = "node, place, key, giver, taker, store"
_PRICE = "cost, rate, freight, money, scale, amount, edge, mode, flow, to"
_AMOUNT = "amount, weight, flow, scale, time, total, freight, edge, mode, available, limit"
_MOST = "capacity, max, limit, throughput"
_HANDLED = f"{_MOST}, amount, weight, flow, scale, time, node, store, giver, handling"
_CHARGE = "cost, rate, money, scale, amount"

EDGE_RULES = (
    Rule("tail", Rank.WORDS, "from", f"{_NAME}, edge, supply"),
    Rule("head", Rank.WORDS, "to", f"{_NAME}, edge, demand"),
    *(Rule("tail", Rank.FAIR, f"supply, {word}", _NAME) for word in ("node", "place")),
    *(Rule("head", Rank.FAIR, f"demand, {word}", _NAME) for word in ("node", "place")),
    Rule("tail", Rank.FAIR, "short from"),
    Rule("head", Rank.FAIR, "short to"),
    Rule("tail", Rank.FAIR, "giver", _NAME),
    Rule("head", Rank.FAIR, "taker", _NAME),
    *(Rule(end, Rank.HINT, "store", _NAME) for end in ("tail", "head")),
    *(Rule("cost", Rank.WORDS, word, _PRICE) for word in ("cost", "rate", "money")),
    Rule("cost", Rank.WORDS, "freight", "mode"),
    Rule("cost", Rank.GUESS, "cost", f"{_PRICE}, total, distance, time"),
    Rule("cost", Rank.FAIR, "distance", "edge, mode, total, scale"),
    Rule("cost", Rank.FAIR, "weight", "edge"),
    Rule("cost", Rank.HINT, "time", "edge, mode, total"),
    Rule("capacity", Rank.WORDS, "capacity", f"{_AMOUNT}, max"),
    Rule("capacity", Rank.WORDS, "max", f"{_AMOUNT}, switch"),
    Rule("capacity", Rank.WORDS, "up to", f"{_AMOUNT}, max, capacity, tier"),
    Rule("capacity", Rank.WORDS, "limit", _AMOUNT),
    Rule("lower", Rank.WORDS, "min", f"{_AMOUNT}, capacity, demand"),
)

NODE_RULES = (
    Rule("node", Rank.WORDS, "node", _NAME),
    *(Rule("node", Rank.FAIR, w, f"{_NAME}, from, to") for w in f"{_NAME}, from, to".split(", ")),
    *(Rule("node", Rank.FAIR, w, f"{_NAME}, supply, demand") for w in ("node", "place", "key")),
    Rule("supply", Rank.WORDS, "supply", f"{_AMOUNT}, giver, store, max, capacity, kept"),
    Rule("supply", Rank.WORDS, "available", f"{_AMOUNT}, max, capacity"),
    Rule("supply", Rank.HINT, "capacity", f"{_AMOUNT}, giver, store, max"),
    Rule("demand", Rank.WORDS, "demand", f"{_AMOUNT}, taker, store"),
    *(
        Rule("node_capacity", Rank.WORDS, w, _HANDLED)
        for w in ("capacity", "max", "limit", "up to")
    ),
    Rule("node_capacity", Rank.FAIR, "throughput", _HANDLED),
    Rule("min_production", Rank.WORDS, "min", "supply, making, giver, amount, weight, scale, time"),
    Rule("node_cost", Rank.WORDS, "handling", _CHARGE),
    Rule("shortage_cost", Rank.WORDS, "penalty", f"{_CHARGE}, shortage, demand"),
    Rule("surplus_cost", Rank.WORDS, "kept, penalty", f"{_CHARGE}, supply"),
    *(
        Rule(role, Rank.WORDS, f"{word}, {price}", f"{_CHARGE}, {word}{more}")
        for role, word, more in (
            ("node_cost", "throughput", ""),
            ("production_cost", "supply", ", giver"),
            ("production_cost", "making", ""),
            ("shortage_cost", "shortage", ", demand"),
            ("surplus_cost", "kept", ", supply"),
        )
        for price in ("cost", "rate", "money")
    ),
)

BARE_COST_RULES = (Rule("cost", Rank.WORDS, "cost", _CHARGE),)

OF_MODELS = ("extra", "kept", "handling", "throughput", "penalty", "shortage", "tier")

WEIGHTY = {
    "cost": ("cost", "rate", "money", "gain", *OF_MODELS),
    "capacity": ("capacity", "max", "up to", "limit", "available"),
    "lower": ("min",),
    "supply": ("supply", "available", "capacity"),
    "demand": ("demand",),
}
"""The senses for which an unused column of numbers is a doubt, unless the user chose the role."""

_PERIODS = frozenset(f"time:{unit}" for unit in ("days", "weeks", "months", "years"))


def claims(said: Phrase, rules: tuple[Rule, ...]) -> dict[str, Rank]:
    """The roles that a header claims by its words."""
    found: dict[str, Rank] = {}
    senses = said.kinds - {UNKNOWN}
    for rule in rules:
        needs = set(rule.needs.split(", "))
        if needs <= senses <= {*needs, *rule.allows.split(", ")} and fits(said, rule.role):
            rank = rule.rank
            if UNKNOWN in said.senses or (rule.role == "cost" and is_per_length(said)):
                rank = Rank.GUESS if rank > Rank.GUESS else Rank.HINT
            found[rule.role] = max(rank, found.get(rule.role, rank))
    return found


def nature(role: str) -> str:
    """The role of an edge's column that a term's is like."""
    return (
        "cost"
        if role.endswith("_cost")
        else {"node_capacity": "capacity", "min_production": "lower"}.get(role, role)
    )


def fits(said: Phrase, role: str) -> bool:
    """Whether the header's unit suits the role: a limit on days is no limit on the flow."""
    measure, role = kinds(said.measure), nature(role)
    if role == "cost":
        return not ("weight" in measure and "amount" in kinds(said.bracketed))
    if role not in ("capacity", "lower") or "capacity" in measure:
        return True
    # In "Max weekly loads", the time is the period in which they are counted.
    counted = measure & {"amount", "flow", "weight"} and "time" not in said.measure
    timed = "time" in measure and not (counted and said.measure & _PERIODS)
    return not (timed or measure & {"distance", "money", "share", "property"})


def is_per_length(said: Phrase) -> bool:
    """A rate for each kilometre or hour is not yet the cost of an edge."""
    return "distance" in kinds(said.per) or bool(said.per & {"time:hours", "time:minutes"})
