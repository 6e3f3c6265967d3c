"""Which column takes which role, by the words of its header and by its cells.

A column that the user chose or that has a usual header keeps its role, unless its unit or its cells
speak against it. Whatever else is taken on thin evidence, or left out although it may matter, is a
doubt.
"""

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NoReturn

from mincostflow._formats.tables import headers
from mincostflow._formats.tables.headers import EDGE_ROLES, NODE_ROLES, Columns, folded, listed
from mincostflow._formats.tables.meaning import rules
from mincostflow._formats.tables.meaning.content import Content, Known, is_no_limit
from mincostflow._formats.tables.meaning.phrases import UNKNOWN, kinds, phrase, words
from mincostflow._formats.tables.meaning.rules import Rank
from mincostflow.core.errors import InputError, brief

_MOST_RIVALS = 12

Claims = dict[str, dict[int, Rank]]


def claims_of(names: Sequence[object], roles: Sequence[str], columns: Columns) -> Claims:
    """For each role, the columns whose headers claim it."""
    found: Claims = {role: {} for role in roles}
    named = headers.candidates(names, roles, columns)
    for role, positions in named.items():
        for at in positions:
            if role in columns:
                found[role][at] = Rank.CHOSEN
            elif rules.fits(phrase(names[at]), role):
                found[role][at] = Rank.USUAL if headers.role_of(names[at]) else Rank.SECOND_BEST
            elif role == "cost":
                found[role][at] = Rank.GUESS
    taken = {at for positions in named.values() for at in positions}
    table = rules.EDGE_RULES if set(roles) <= set(EDGE_ROLES) else rules.NODE_RULES
    for at, name in enumerate(names):
        if name != "" and at not in taken:
            for role, rank in rules.claims(phrase(name), table).items():
                if role in found and role not in columns:
                    found[role][at] = rank
    return found


class Casting:
    """The roles of one table's columns. ``at`` has the position of each that is filled."""

    def __init__(
        self,
        names: Sequence[object],
        content: Content,
        roles: Sequence[str],
        columns: Columns,
        place: str,
        lenient: bool = False,
    ) -> None:
        """Unless it is ``lenient``, each column that the user chose must be there."""
        self.names, self.content, self.columns, self.place = names, content, columns, place
        self.claims = claims_of(names, roles, columns)
        self.at: dict[str, int] = {}
        self.doubts: list[str] = []
        for role, claims in self.claims.items():
            if columns.get(role) is not None and not claims and not lenient:
                raise headers.absent(place, role, columns[role], names)

    def unused(self) -> list[int]:
        used = self.at.values()
        return [at for at, name in enumerate(self.names) if name != "" and at not in used]

    def name(self, at: int) -> str:
        return brief(self.names[at], 40)

    def doubt(self, text: str) -> None:
        self.doubts.append(f"{self.place}: {text}")

    def guess(self, role: str, at: int) -> None:
        self.at[role] = at
        self.doubt(
            f"{self.name(at)} is taken as the {role}, which is a guess. Confirm or correct it "
            f"with --columns {role}=HEADER."
        )

    def refuse_rivals(self, role: str, rivals: Iterable[int]) -> NoReturn:
        raise headers.contested(self.place, role, [self.names[at] for at in rivals])

    def cast_numbers(self, role: str, least: Rank = Rank.CONTENT) -> None:
        """Give the role to the column that alone has the strongest claim."""
        claims = {
            at: rank
            for at, rank in self.claims[role].items()
            if rank >= least and (rank == Rank.CHOSEN or at not in self.at.values())
            if rank in (Rank.SECOND_BEST, Rank.USUAL, Rank.CHOSEN) or self.content.has_numbers(at)
        }
        if Rank.SECOND_BEST in claims.values():
            # A column with gaps does not oust one that can be read.
            whole = self.content.is_all_numbers
            claims = {at: rank for at, rank in claims.items() if rank != Rank.WORDS or whole(at)}
        tied: list[int] = []
        for rank in sorted(set(claims.values()), reverse=True):
            best = [at for at in claims if claims[at] == rank]
            if len(best) > 1:
                if rank in (Rank.SECOND_BEST, Rank.USUAL, Rank.CHOSEN):
                    self.refuse_rivals(role, best)
                tied = tied or best
            elif rank == Rank.GUESS and role == "cost" and self._is_plain_cost(best[0]):
                self.at[role] = best[0]
                return None
            elif rank == Rank.GUESS or (rank == Rank.HINT and role != "cost"):
                return self.guess(role, best[0])
            elif not tied or rank == Rank.SECOND_BEST:
                self.at[role] = best[0]
                return None
        if tied and role not in ("capacity", "lower") and not self.at.keys() & NODE_ROLES[1:]:
            self.refuse_rivals(role, tied)
        return None

    def _is_plain_cost(self, at: int) -> bool:
        """ "Landed cost" leaves no doubt where no other column could be the cost."""
        said = phrase(self.names[at])
        spelt_out = any(phrase(word).senses == {"cost"} for word in words(str(self.names[at])))
        bounds = {*self.claims["capacity"], *self.claims["lower"]}
        alone = set(self.unknown_numbers()) - bounds == {at}
        return spelt_out and alone and not said.kinds & {"total", "distance", "time"}

    def unknown_numbers(self) -> list[int]:
        """The unused columns of numbers whose headers do not say that they are something else."""
        telling = {"key", "remark", "result", "case", "switch", "place"}
        unclear = (at for at in self.unused() if not phrase(self.names[at]).kinds & telling)
        return [at for at in unclear if self.content.has_numbers(at)]

    def doubt_unused(self, beside: Iterable[int] = (), also: Iterable[str] = ()) -> None:
        """``also`` has more senses that matter here. The columns ``beside`` are another table."""
        weighty = {
            s for r, senses in rules.WEIGHTY.items() if r not in self.columns for s in senses
        }
        weighty.update(also)
        left = sorted(set(self.unused()).difference(beside))
        if matter := [self.names[at] for at in left if self._matters(at, weighty)]:
            self.doubt(
                f"{listed(matter)} {'is' if len(matter) == 1 else 'are'} not used, and may change "
                "the answer. Give a column its role with --columns, or else delete or rename it."
            )

    def _matters(self, at: int, weighty: set[str]) -> bool:
        said, content = phrase(self.names[at]), self.content
        senses = said.kinds
        if "result" not in senses and content.qualifies_rows(at):
            return True
        aside = senses & {"remark", "result"} or "property" in kinds(said.measure)
        if aside or {"total", "cost"} <= senses:
            return False
        if "two-way" in senses:
            says_no = all(phrase(cell).senses == {"no"} for cell in content.filled(at))
            return not says_no or "directed" in folded(self.names[at])
        yes_or_no = senses == {"available"} and not content.has_numbers(at)
        if yes_or_no or senses & {"switch", "closed", "case"}:
            return content.varies(at)
        if "capacity" in weighty and "tail" in self.at and "capacity" not in self.at:
            gaps = senses == {UNKNOWN} and "" in content.distinct(at)
            if (gaps or any(map(is_no_limit, content.filled(at)))) and content.has_numbers(at):
                return True
        money = kinds(said.bracketed) & {"money"}
        return bool((senses | money) & weighty) and "key" not in senses and content.has_numbers(at)


def of_edges(
    casting: Casting,
    known: Callable[[], Known],
    links: Mapping[str, Iterable[object]] | None = None,
) -> None:
    """``links`` has the headers by which other tables may refer to the tail and the head."""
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
        raise headers.unnamed(casting.place, missing, casting.names)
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


def of_nodes(casting: Casting, labels: Callable[[], set[str]]) -> None:
    """A table of nodes, or of one side's amounts. ``labels`` gives those of the edges."""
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
            casting.cast_numbers(side)
    _cast_node(casting, labels)
    if "node" in casting.at and not casting.at.keys() & sides and sides[0] not in casting.columns:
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
