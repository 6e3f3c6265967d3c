"""The ends, costs and bounds of edges, and the labels and amounts of nodes."""

import itertools
from collections.abc import Callable, Iterable, Mapping

from mincostflow._formats.tables import headers
from mincostflow._formats.tables.headers import (
    EDGE_ROLES,
    NODE_ROLES,
    TERM_ROLES,
    folded,
)
from mincostflow._formats.tables.meaning import rules, terms
from mincostflow._formats.tables.meaning.casting import Casting
from mincostflow._formats.tables.meaning.content import Known
from mincostflow._formats.tables.meaning.phrases import UNKNOWN, kinds, phrase
from mincostflow._formats.tables.meaning.rules import Rank
from mincostflow.core.errors import InputError

GRID = "A grid of costs has labels in its first column, and numbers in the others."

_MOST_RIVALS = 12


def of_edges(
    casting: Casting,
    known: Callable[[], Known],
    links: Mapping[str, Iterable[object]] | None = None,
) -> None:
    """``links`` has the headers by which other tables may refer to the tail and the head."""
    terms.reserve(casting, ("two_way",))
    for end, keys in (links or {}).items():
        wanted = set(map(folded, keys)) if end not in casting.columns else ()
        for at, name in enumerate(casting.names):
            if folded(name) in wanted and headers.role_of(name) not in EDGE_ROLES:
                casting.claims[end][at] = Rank.LINKED
    _cast_ends(casting, known)
    for role in EDGE_ROLES[2:]:
        casting.cast_numbers(role)
    if len(set(casting.at.values())) < len(casting.at):
        raise InputError(f"{casting.place}: one column is named for two roles. Correct --columns.")
    terms.of_edges(casting)
    if "cost" not in casting.at and "cost" not in casting.columns:
        _guess_cost(casting)


def doubt_edges(casting: Casting, beside: Iterable[int] = ()) -> None:
    also = set()
    if "cost" in casting.at and "cost" not in casting.columns:
        said = phrase(casting.names[casting.at["cost"]])
        if rules.is_per_length(said):
            casting.doubt(
                f"{casting.name(casting.at['cost'])} is a rate, and is not multiplied by a length. "
                "Give each edge its whole cost for one unit of flow."
            )
        elif said.senses == {"rate"} and not said.per:
            also.add("distance")
        elif not said.kinds & {"cost", "rate", "money", "freight"}:
            also.add("time" if "weight" in said.senses else "weight")
    if "capacity" not in casting.at and "capacity" not in casting.columns:
        also.add("amount")
        _doubt_minutes(casting)
        # In a language that the vocabulary lacks, any column may be the capacity.
        if phrase(casting.names[casting.at["tail"]]).senses == {UNKNOWN}:
            also.add(UNKNOWN)
    casting.doubt_unused(beside, also)


def _doubt_minutes(casting: Casting) -> None:
    """Beside kilometres and without a maximum, "min" is as likely a time."""
    at = casting.at.get("lower")
    if at is None or "lower" in casting.columns or folded(casting.names[at]) != "min":
        return
    if any("distance" in kinds(phrase(name).measure) for name in casting.names):
        casting.guess("lower", at)


def _cast_ends(casting: Casting, known: Callable[[], Known]) -> None:
    content, tails, heads = casting.content, casting.claims["tail"], casting.claims["head"]
    if len(tails) == len(heads) == 1 and min(*tails.values(), *heads.values()) >= Rank.WORDS:
        casting.at.update(tail=next(iter(tails)), head=next(iter(heads)))
        return
    givers, takers, labels = known()
    claimed = {at for claims in casting.claims.values() for at in claims}
    for end, claims, own in (("tail", tails, givers), ("head", heads, takers)):
        if end not in casting.columns and max(claims.values(), default=0) < Rank.WORDS:
            free = (at for at in casting.unused() if at not in claimed)
            # Against a header's word, it takes the labels of the right side.
            proof = own if claims else labels
            claims |= {at: Rank.CONTENT for at in free if content.share_in(at, proof) >= 0.5}

    def merit(at: int, rank: Rank) -> tuple[bool, Rank, float]:
        share = content.share_in(at, labels)
        # Small numbers are labels by chance.
        return share > 0 and (rank >= Rank.USUAL or share >= 0.5), rank, share

    def lead(tail: int, head: int) -> float:
        """How much better the supplies and demands fit this direction than the other."""
        forward = content.share_in(tail, givers) + content.share_in(head, takers)
        return forward - content.share_in(head, givers) - content.share_in(tail, takers)

    def pair_merit(pair: tuple[int, int]) -> tuple[float, ...]:
        merits = merit(pair[0], tails[pair[0]]), merit(pair[1], heads[pair[1]])
        return *map(sum, zip(*merits, strict=True)), lead(*pair)

    short = [sorted(c, key=lambda at: -c[at])[:_MOST_RIVALS] for c in (tails, heads)]
    pairs = {
        pair: pair_merit(pair)
        for pair in itertools.product(short[0], short[1])
        if pair[0] != pair[1]
    }
    if not pairs:
        missing = "head" if tails else "tail"
        raise InputError(f"{headers.unnamed(casting.place, missing, casting.names)} {GRID}")
    top = max(pairs.values())
    best = sorted(pair for pair in pairs if pairs[pair] == top)
    tail, head = best[0]
    ranks = tails[tail], heads[head]
    if len({frozenset(pair) for pair in best}) > 1 and min(ranks) > Rank.CONTENT:
        side = int(len({pair[0] for pair in best}) == 1)
        casting.refuse_rivals(EDGE_ROLES[side], sorted({pair[side] for pair in best}))
    # Goods may also go back from the shops to the plants.
    turned = max(ranks) <= Rank.FAIR and lead(tail, head) < 0
    tail, head = (head, tail) if turned else (tail, head)
    casting.at.update(tail=tail, head=head)
    rivals = (at for claims in (tails, heads) for at in claims if claims[at] > Rank.CONTENT)
    contested = any(at not in (tail, head) and merit(at, Rank.HINT)[0] for at in rivals)
    by_chance = min(ranks) == Rank.CONTENT and any(map(content.has_numbers, (tail, head)))
    if len(best) > 1 or turned or by_chance or (contested and min(ranks) < Rank.USUAL):
        casting.doubt(
            f"the edges are taken to lead from {casting.name(tail)} to {casting.name(head)}. "
            "Confirm or correct it with --columns tail=HEADER and --columns head=HEADER."
        )


def _guess_cost(casting: Casting) -> None:
    """Numbers that may be the costs are never passed over for a cost of 0."""
    suspects = casting.unknown_numbers()
    if len(suspects) == 1 and phrase(casting.names[suspects[0]]).senses <= {UNKNOWN}:
        casting.guess("cost", suspects[0])
    elif suspects := [at for at in suspects if not headers.role_of(casting.names[at])]:
        raise headers.suspected(casting.place, "cost", [casting.names[at] for at in suspects])


def of_nodes(casting: Casting, labels: Callable[[], set[str]], is_supplied: bool = False) -> None:
    """A table of nodes, or of one side's amounts. ``labels`` gives those of the edges.

    If another table has the supplies, a capacity here is no stand-in for them.
    """
    terms.reserve(casting, TERM_ROLES)
    sides = [side for side in NODE_ROLES[1:] if side in casting.claims]
    for side in sides:
        casting.cast_numbers(side, Rank.USUAL)
    # Amounts of both signs are complete, and what stands beside them is something else.
    for side in sorted(sides, key=lambda side: side != "demand"):
        signed = any(map(casting.content.has_negatives, casting.at.values()))
        if side not in casting.at and not signed:
            if len(sides) == 1:
                claims = casting.claims[side]
                claims |= {at: Rank.FAIR for at, rank in claims.items() if rank == Rank.HINT}
            casting.cast_numbers(side, Rank.FAIR if is_supplied else Rank.CONTENT)
    _cast_node(casting, labels)
    lacks_amounts = not (is_supplied or casting.at.keys() & sides or sides[0] in casting.columns)
    if "node" in casting.at and lacks_amounts:
        rest = casting.unknown_numbers()
        counted = [at for at in rest if phrase(casting.names[at]).kinds == {"amount"}]
        for at in counted or rest if len(counted or rest) == 1 else ():
            if len(sides) == 1 and counted:
                casting.at[sides[0]] = at
            elif len(sides) == 1 or casting.content.has_negatives(at):
                casting.guess(sides[0], at)


def doubt_nodes(casting: Casting) -> None:
    """Beside amounts under a header of other words, any quantity may be the one that is meant."""
    usual = any(
        casting.claims[role].get(at, 0) >= Rank.USUAL
        for role, at in casting.at.items()
        if role != "node"
    )
    casting.doubt_unused(also=() if usual else ("amount",))


def _cast_node(casting: Casting, labels: Callable[[], set[str]]) -> None:
    free = casting.unused()
    claims = {at: rank for at, rank in casting.claims["node"].items() if at in free}
    if "node" not in casting.columns and len(free) > 1:
        shares = {at: casting.content.share_in(at, labels()) for at in free}
        named = {at: rank for at, rank in claims.items() if shares[at]}
        unnamed = {at: Rank.CONTENT for at in free if shares[at] >= 0.5}
        textual = {at: r for at, r in unnamed.items() if not casting.content.has_numbers(at)}
        claims = named or textual or claims or dict(list(unnamed.items())[:1])
    else:
        shares = dict.fromkeys(free, 1.0)
        claims = claims or ({} if "node" in casting.columns else dict.fromkeys(free, Rank.CONTENT))
    if claims:
        top = max((rank, shares[at]) for at, rank in claims.items())
        best = [at for at, rank in claims.items() if (rank, shares[at]) == top]
        if len(best) > 1 and top[0] >= Rank.USUAL:
            casting.refuse_rivals("node", best)
        casting.at = {"node": best[0]} | casting.at
