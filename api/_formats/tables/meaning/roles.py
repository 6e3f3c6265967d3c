"""The ends, costs and bounds of edges, and the labels and amounts of nodes."""

import itertools
from collections.abc import Callable, Iterable, Mapping

from mincostflow._formats.tables import headers
from mincostflow._formats.tables.headers import (
    COORDINATES,
    EDGE_ROLES,
    NODE_ROLES,
    TERM_ROLES,
    folded,
)
from mincostflow._formats.tables.meaning import rules, terms
from mincostflow._formats.tables.meaning.content import Known
from mincostflow._formats.tables.meaning.inference import RoleInference, beyond_flows
from mincostflow._formats.tables.meaning.phrases import UNKNOWN, has_clue, kinds, phrase
from mincostflow._formats.tables.meaning.rules import Rank
from mincostflow.core.errors import InputError

GRID = "A grid of costs has labels in its first column, and numbers in the others."

_MOST_RIVALS = 12


def of_edges(
    inference: RoleInference,
    known: Callable[[], Known],
    links: Mapping[str, Iterable[object]] | None = None,
) -> None:
    """``links`` has the headers by which other tables may refer to the tail and the head."""
    terms.reserve(inference, ("two_way",))
    for end, keys in (links or {}).items():
        wanted = set(map(folded, keys)) if end not in inference.columns else ()
        for at, name in enumerate(inference.names):
            if folded(name) in wanted and headers.role_of(name) not in EDGE_ROLES:
                inference.claims[end][at] = Rank.LINKED
    _cast_ends(inference, known)
    for role in EDGE_ROLES[2:]:
        inference.cast_numbers(role)
    if len(set(inference.at.values())) < len(inference.at):
        raise InputError(
            f"{inference.place}: one column is named for two roles. Correct --columns."
        )
    terms.of_edges(inference)
    if "cost" not in inference.at and "cost" not in inference.columns:
        _guess_cost(inference)


def doubt_edges(inference: RoleInference, beside: Iterable[int] = ()) -> None:
    also = set()
    if "cost" in inference.at and "cost" not in inference.columns:
        said = phrase(inference.names[inference.at["cost"]])
        if rules.is_per_length(said):
            name = inference.name(inference.at["cost"])
            inference.doubt(
                f"{name} is a rate, and is not multiplied by a length. "
                "Give each edge its whole cost for one unit of flow."
            )
        elif said.senses == {"rate"} and not said.per:
            also.add("distance")
        elif not said.kinds & {"cost", "rate", "money", "freight"}:
            also.add("time" if "weight" in said.senses else "weight")
    if "capacity" not in inference.at and "capacity" not in inference.columns:
        also.add("amount")
        _doubt_minutes(inference)
        # In a language that the vocabulary lacks, any column may be the capacity.
        if phrase(inference.names[inference.at["tail"]]).senses == {UNKNOWN}:
            also.add(UNKNOWN)
    inference.doubt_unused(beside, also)


def _doubt_minutes(inference: RoleInference) -> None:
    """Beside kilometres and without a maximum, "min" is as likely a time."""
    at = inference.at.get("lower")
    if at is None or "lower" in inference.columns or folded(inference.names[at]) != "min":
        return
    if any("distance" in kinds(phrase(name).measure) for name in inference.names):
        inference.guess("lower", at)


def _cast_ends(inference: RoleInference, known: Callable[[], Known]) -> None:
    content, tails, heads = inference.content, inference.claims["tail"], inference.claims["head"]
    if len(tails) == len(heads) == 1 and min(*tails.values(), *heads.values()) >= Rank.WORDS:
        inference.at.update(tail=next(iter(tails)), head=next(iter(heads)))
        return
    givers, takers, labels = known()
    claimed = {at for claims in inference.claims.values() for at in claims}
    for end, claims, own in (("tail", tails, givers), ("head", heads, takers)):
        if end not in inference.columns and max(claims.values(), default=0) < Rank.WORDS:
            free = (at for at in inference.unused() if at not in claimed)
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
        raise headers.Unclear(
            f"{headers.unnamed(inference.place, missing, inference.names)} {GRID}"
        )
    top = max(pairs.values())
    best = sorted(pair for pair in pairs if pairs[pair] == top)
    tail, head = best[0]
    ranks = tails[tail], heads[head]
    if len({frozenset(pair) for pair in best}) > 1 and min(ranks) > Rank.CONTENT:
        side = int(len({pair[0] for pair in best}) == 1)
        inference.refuse_rivals(EDGE_ROLES[side], sorted({pair[side] for pair in best}))
    # Goods may also go back from the shops to the plants.
    turned = max(ranks) <= Rank.FAIR and lead(tail, head) < 0
    tail, head = (head, tail) if turned else (tail, head)
    inference.at.update(tail=tail, head=head)
    rivals = (at for claims in (tails, heads) for at in claims if claims[at] > Rank.CONTENT)
    contested = any(at not in (tail, head) and merit(at, Rank.HINT)[0] for at in rivals)
    by_chance = min(ranks) == Rank.CONTENT and any(map(content.has_numbers, (tail, head)))
    if len(best) > 1 or turned or by_chance or (contested and min(ranks) < Rank.USUAL):
        inference.doubt(
            f"the edges are taken to lead from {inference.name(tail)} to {inference.name(head)}. "
            "Confirm or correct it with --columns tail=HEADER and --columns head=HEADER."
        )


def _guess_cost(inference: RoleInference) -> None:
    """Numbers that may be the costs are never passed over for a cost of 0."""
    suspects = inference.unknown_numbers()
    if len(suspects) == 1 and phrase(inference.names[suspects[0]]).senses <= {UNKNOWN}:
        inference.guess("cost", suspects[0])
    elif suspects := [at for at in suspects if not headers.role_of(inference.names[at])]:
        names = [inference.names[at] for at in suspects]
        error = headers.suspected(inference.place, "cost", names)
        raise headers.Unclear(f"{error}{beyond_flows(names)}")


def of_nodes(
    inference: RoleInference, labels: Callable[[], set[str]], is_supplied: bool = False
) -> None:
    """A table of nodes, or of one side's amounts. ``labels`` gives those of the edges.

    If another table has the supplies, a capacity here is no stand-in for them.
    """
    terms.reserve(inference, TERM_ROLES)
    sides = [side for side in NODE_ROLES[1:] if side in inference.claims]
    for side in sides:
        inference.cast_numbers(side, Rank.USUAL)
    # Amounts of both signs are complete, and what stands beside them is something else.
    for side in sorted(sides, key=lambda side: side != "demand"):
        signed = any(map(inference.content.has_negatives, inference.at.values()))
        if side not in inference.at and not signed:
            if len(sides) == 1:
                claims = inference.claims[side]
                claims |= {at: Rank.FAIR for at, rank in claims.items() if rank == Rank.HINT}
            inference.cast_numbers(side, Rank.FAIR if is_supplied else Rank.CONTENT)
    _cast_node(inference, labels)
    lacks_amounts = not (
        is_supplied or inference.at.keys() & sides or sides[0] in inference.columns
    )
    if "node" in inference.at and lacks_amounts:
        rest = inference.unknown_numbers()
        counted = [at for at in rest if phrase(inference.names[at]).kinds == {"amount"}]
        for at in counted or rest if len(counted or rest) == 1 else ():
            if len(sides) == 1 and counted:
                inference.at[sides[0]] = at
            elif len(sides) == 1 or inference.content.has_negatives(at):
                inference.guess(sides[0], at)


def settled_for_nodes(inference: RoleInference) -> dict[str, int]:
    """All roles of a table of nodes, once its terms are cast too.

    A capacity that was taken for the supply stays a capacity, since at a hub it is a limit.
    """
    free = [at for at in inference.unused() if inference.content.has_numbers(at)]
    places = {r: at for r in COORDINATES for at in free[::-1] if has_clue(inference.names[at], r)}
    inference.terms |= places if len(places) == len(COORDINATES) else {}
    _doubt_nodes(inference)
    found = inference.at | inference.terms
    is_open = "supply" in inference.guessed and "node_capacity" not in found
    if is_open and "capacity" in phrase(inference.names[found["supply"]]).senses:
        return {"capacity" if role == "supply" else role: at for role, at in found.items()}
    return found


def _doubt_nodes(inference: RoleInference) -> None:
    """Beside amounts under a header of other words, any quantity may be the one that is meant."""
    usual = any(
        inference.claims[role].get(at, 0) >= Rank.USUAL
        for role, at in inference.at.items()
        if role != "node"
    )
    inference.doubt_unused(also=() if usual else ("amount",))


def _cast_node(inference: RoleInference, labels: Callable[[], set[str]]) -> None:
    # pandas writes its index first, and without a header.
    index = [at for at, name in enumerate(inference.names[:1]) if name == ""]
    free = [at for at in index if inference.content.filled(at)] + inference.unused()
    claims = {at: rank for at, rank in inference.claims["node"].items() if at in free}
    if "node" not in inference.columns and len(free) > 1:
        shares = {at: inference.content.share_in(at, labels()) for at in free}
        named = {at: rank for at, rank in claims.items() if shares[at]}
        unnamed = {at: Rank.CONTENT for at in free if shares[at] >= 0.5}
        textual = {at: r for at, r in unnamed.items() if not inference.content.has_numbers(at)}
        claims = named or textual or claims or dict(list(unnamed.items())[:1])
        if len(unnamed) > 1 and claims.keys() == set(index):
            inference.doubt(
                f"the first column is taken as the node, and not {inference.name([*unnamed][1])}. "
                "If that is wrong, say so with --columns node=HEADER."
            )
    else:
        shares = dict.fromkeys(free, 1.0)
        claims = claims or (
            {} if "node" in inference.columns else dict.fromkeys(free, Rank.CONTENT)
        )
    if claims:
        top = max((rank, shares[at]) for at, rank in claims.items())
        best = [at for at, rank in claims.items() if (rank, shares[at]) == top]
        if len(best) > 1 and top[0] >= Rank.USUAL:
            inference.refuse_rivals("node", best)
        inference.at = {"node": best[0]} | inference.at
