"""Which column takes which role, by the words of its header and by its cells.

A column that the user chose or that has a usual header keeps its role, unless its unit or its cells
speak against it. Whatever else is taken on thin evidence, or left out although it may matter, is a
doubt.
"""

from collections.abc import Iterable, Sequence
from typing import NoReturn

from mincostflow._formats.tables import headers
from mincostflow._formats.tables.headers import EDGE_ROLES, NODE_ROLES, Columns, listed
from mincostflow._formats.tables.meaning import rules
from mincostflow._formats.tables.meaning.content import Content, is_no_limit
from mincostflow._formats.tables.meaning.phrases import UNKNOWN, has_clue, kinds, phrase, words
from mincostflow._formats.tables.meaning.rules import Rank
from mincostflow.core.errors import brief

Claims = dict[str, dict[int, Rank]]

_BEYOND_FLOWS = {
    "case:product": "We solve for one product, so all products are taken as the same. Solve each "
    "by itself, or use a linear program if they share capacities.",
    "case:period": "All periods are taken as one, without lead times. For several, give each "
    "place a node for each period, and let an edge end in the period of its arrival.",
    "extra:fixed": "A fixed cost needs an integer program, since flows pay only by the unit.",
}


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


def beyond_flows(names: Iterable[object]) -> str:
    """A sentence for each thing that these headers ask for, and that no flow can express."""
    senses = {sense for name in names for sense in phrase(name).senses}
    return "".join(f" {sentence}" for sense, sentence in _BEYOND_FLOWS.items() if sense in senses)


class RoleInference:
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
        self.terms: dict[str, int] = {}
        """Like ``at``, for the terms of a planner's model."""
        self.dismissed: set[int] = set()
        """The columns for terms that the user has said there are none of."""
        self.guessed: set[str] = set()
        self.doubts: list[str] = []
        for role, claims in self.claims.items():
            if columns.get(role) is not None and not claims and not lenient:
                raise headers.absent(place, role, columns[role], names)

    def unused(self) -> list[int]:
        used = {*self.at.values(), *self.terms.values()}
        return [at for at, name in enumerate(self.names) if name != "" and at not in used]

    def name(self, at: int) -> str:
        return brief(self.names[at], 40)

    def doubt(self, text: str) -> None:
        self.doubts.append(f"{self.place}: {text}")

    def guess(self, role: str, at: int) -> None:
        self.at[role] = at
        self.guessed.add(role)
        self.doubt_guess(role, at)

    def doubt_guess(self, role: str, at: int) -> None:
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
            elif (
                rank == Rank.GUESS
                or (rank == Rank.HINT and role != "cost")
                or (
                    role == "cost"
                    and rank == Rank.HINT
                    and not tied
                    and has_clue(self.names[best[0]], "lead")
                )
            ):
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
        left = sorted(set(self.unused()).difference(beside, self.dismissed))
        if matter := [self.names[at] for at in left if self._matters(at, weighty)]:
            self.doubt(
                f"{listed(matter)} {'is' if len(matter) == 1 else 'are'} not used, and may change "
                "the answer. Give a column its role with --columns, or else delete or rename it."
                + beyond_flows(matter)
            )

    def _matters(self, at: int, weighty: set[str]) -> bool:
        said, content = phrase(self.names[at]), self.content
        senses = said.kinds
        if "result" not in senses and content.qualifies_rows(at):
            return True
        aside = senses & {"remark", "result"} or "property" in kinds(said.measure)
        if aside or {"total", "cost"} <= senses:
            return False
        if senses & {"two-way", "one-way", "direction"}:
            says_no = all(phrase(cell).senses == {"no"} for cell in content.filled(at))
            return not says_no or "one-way" in senses
        yes_or_no = senses == {"available"} and not content.has_numbers(at)
        if yes_or_no or senses & {"switch", "closed", "case"}:
            return content.varies(at)
        if "capacity" in weighty and "tail" in self.at and "capacity" not in self.at:
            gaps = senses == {UNKNOWN} and "" in content.distinct(at)
            if (gaps or any(map(is_no_limit, content.filled(at)))) and content.has_numbers(at):
                return True
        money = kinds(said.bracketed) & {"money"}
        return bool((senses | money) & weighty) and "key" not in senses and content.has_numbers(at)
