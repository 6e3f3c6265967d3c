"""What a header or a title says, word by word."""

import functools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mincostflow._formats.tables.meaning.vocabulary import CLUES, WORDS

UNKNOWN = "unknown"
"""The sense of a word that the vocabulary lacks, or that seems to be misspelt."""

_LONGEST = 120
_WORD = re.compile(r"m3|000s?(?!\d)|[^\W\d_]+|\d+|[$€£¥₹%/]|°(?=[cf]\b)")
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID)")
_ELIDED = re.compile(r"\b(?:[dl]|dell)['’]")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_ACCENT = re.compile("[\u0300-\u036f]")
_LETTERS = {"ø": "o", "ł": "l", "æ": "ae", "œ": "oe"}
_DIGRAPHS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
_MISSPELT = ("cost", "capacity", "max", "min", "supply", "demand", "to", "distance")

Senses = frozenset[str]


class Phrase(NamedTuple):
    """In ``Max load (t/day)``, the senses of "max load", of "t", and of "day"."""

    senses: Senses
    bracketed: Senses
    per: Senses

    @property
    def kinds(self) -> Senses:
        """The senses, with each unit as its kind."""
        return kinds(self.senses)

    @property
    def measure(self) -> Senses:
        return self.senses | self.bracketed


def kinds(senses: Iterable[str]) -> Senses:
    return frozenset(sense.partition(":")[0] for sense in senses)


def units(senses: Iterable[str], kind: str) -> set[str]:
    """The names of the units of one kind."""
    return {sense.partition(":")[2] for sense in senses if sense.startswith(f"{kind}:")}


def unaccented(text: str) -> str:
    """Words must be short, since a run of accents takes quadratic time to sort."""
    if text.isascii():
        return text.lower()
    text = _ACCENT.sub("", unicodedata.normalize("NFKD", text).casefold())
    for letter, plain in _LETTERS.items():
        text = text.replace(letter, plain)
    return text


def transcribed(text: str) -> str:
    """As it is typed on a keyboard without umlauts."""
    return unaccented(text.lower().translate(_DIGRAPHS))


def phrase(text: object) -> Phrase:
    """The senses of a text.

    >>> sorted(phrase("Transportkosten je Palette").senses), sorted(phrase("Max (days)").bracketed)
    (['cost'], ['time:days'])
    """
    return _phrase(str(text)[:_LONGEST])


@functools.lru_cache(4096)
def _phrase(text: str) -> Phrase:
    outside = _BRACKETS.sub(" ", text)
    own = words(outside)
    whole = _index().get("=" + "".join(own))
    senses, per = (whole, set()) if whole else _split(own)
    bracketed: set[str] = set()
    for inside in _BRACKETS.findall(text):
        more, more_per = _split(words(inside))
        # As a unit, "min" is minutes.
        bracketed |= {"time:minutes" if sense == "min" else sense for sense in more}
        per |= more_per
    return Phrase(frozenset(senses), frozenset(bracketed), frozenset(per))


def words(text: str) -> list[str]:
    return _WORD.findall(_ELIDED.sub("", unaccented(_HUMP.sub(" ", text))))


def has_clue(text: object, clue: str) -> bool:
    """Whether a text has one of the words that ``CLUES`` lists under this name."""
    own = words(str(text)[:_LONGEST])
    return any(word in own or f"{word}s" in own for word in CLUES[clue].split())


def _split(words: list[str]) -> tuple[set[str], set[str]]:
    """The senses before "per", and those after it."""
    before: set[str] = set()
    after: set[str] = set()
    side = before
    for senses in _senses(words):
        if "per" in senses:
            side = after
        else:
            side |= senses - {"filler"}
    return before, after


def _senses(words: list[str]) -> Iterator[set[str]]:
    at = 0
    while at < len(words):
        runs = (n for n in (3, 2) if at + n <= len(words) and _known("-".join(words[at : at + n])))
        length = next(runs, 1)
        word = "-".join(words[at : at + length])
        yield _known(word) or _compound(word) or {UNKNOWN, *_near().get(word, ()), *_slips(word)}
        at += length


def _known(word: str) -> set[str]:
    index = _index()
    stems = (word[: -len(end)] for end in ("s", "es") if word.endswith(end) and len(word) > 2)
    found = (index[stem] for stem in (word, *stems) if stem in index and (stem == word or stem[1:]))
    return next(found, set())


def _compound(word: str) -> set[str]:
    """The senses of "Höchstmenge" or "unitcost". The last part says what a compound is."""
    splits = [(_known(word[:at]), word[at:]) for at in range(2, len(word) - 1)]
    for first, rest in splits:
        if first and len(word) > 5 and (last := _known(rest) or _compound_of_two(rest)):
            return first | last
    ends = (_known(rest) for _, rest in splits if len(rest) > 5)
    return next((last | {UNKNOWN} for last in ends if last), set())


def _compound_of_two(word: str) -> set[str]:
    pairs = ((_known(word[:at]), _known(word[at:])) for at in range(4, len(word) - 3))
    return next((first | last for first, last in pairs if first and last), set())


def _slips(word: str) -> set[str]:
    """The senses of the words that this one may be, with a letter added, changed or moved."""
    return {sense for short in _shortened(word) for sense in _near().get(short, ())}


def _shortened(word: str) -> list[str]:
    return [word[:at] + word[at + 1 :] for at in range(1, len(word))]


@functools.cache
def _index() -> dict[str, set[str]]:
    index = defaultdict(set, {"/": {"per"}})
    for sense, languages in WORDS.items():
        for word in " ".join(languages.values()).split():
            for spelling in {unaccented(word), transcribed(word)}:
                index[spelling].add(sense)
                index[spelling.replace("-", "")].add(sense)
    return dict(index)


@functools.cache
def _near() -> dict[str, set[str]]:
    near = defaultdict(set)
    for sense in _MISSPELT:
        for word in unaccented(" ".join(WORDS[sense].values())).split():
            for short in [word, *_shortened(word)] if len(word) > 5 else ():
                near[short].add(sense)
    return dict(near)
