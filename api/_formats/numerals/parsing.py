"""Numbers as text, read exactly: as programs print them, and as people type them."""

import math
import re
import sys
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from mincostflow.core.errors import InputError, LimitError, brief
from mincostflow.core.model import limits
from mincostflow.core.numbers import integers
from mincostflow.core.numbers.column import Column, Kind

Numeral = int | Decimal | Fraction
"""A ``Decimal`` was written with a decimal mark or an exponent, and a ``Fraction`` as ``p/q``."""

UNBOUNDED = frozenset(["inf", "+inf", "infinity", "+infinity", "∞", "unbounded", "unlimited"])
EPSILON = sys.float_info.epsilon
DERIVED = 8
"""A solution holds sums of products, so its numbers may be this many times a limit."""

_PLAIN = re.compile(r"[+-]?(?=\.?[0-9])([0-9]*+)(\.[0-9]*+)?(?:[eE][+-]?([0-9]++))?")
_RATIO = re.compile(r"([+-]?[0-9]++)/([0-9]++)")
_CURRENCY = re.compile(r"^([+-]?)[$€£¥₹] ?| ?[$€£¥₹]$")
_SPACES = "\xa0\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
_UNSEEN = "\u200b\u200e\u200f\u202a\u202c\u202d\u2060\ufeff"
_TYPOGRAPHY = str.maketrans(
    "−–’０１２３４５６７８９．，－" + _SPACES, "--'0123456789.,-" + " " * len(_SPACES), _UNSEEN
)
_ALWAYS_WITHIN_LIMITS = 18
_DIGITS_OF_FLOATS = range(15, 20)


def _typed_pattern(mark: str, other: str) -> re.Pattern[str]:
    thousands = rf"[1-9][0-9]{{0,2}}(?P<gap>[{other} '])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*+"
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if other == "," else ""
    return re.compile(
        rf"(?P<sign>[+-]?)(?=[{mark}]?[0-9])(?P<whole>[0-9]*+|{thousands}{lakhs})"
        rf"(?P<rest>(?:[{mark}][0-9]*+)?(?:[eE][+-]?[0-9]++)?)"
    )


_TYPED = {".": _typed_pattern(".", ","), ",": _typed_pattern(",", ".")}


def placed(error: InputError, place: str) -> InputError:
    """An error of this module, which knows no file, with the place in front."""
    return type(error)(f"{place}: {error}")


def plain(text: str, allowance: int = 1) -> Numeral:
    """The value of ``12``, ``-1.5``, ``2e3`` or ``1/3``.

    >>> plain("12"), plain("-1.5"), plain("1/3")
    (12, Decimal('-1.5'), Fraction(1, 3))
    """
    if len(text) <= _ALWAYS_WITHIN_LIMITS and text.isascii() and text.isdigit():
        return int(text)
    if match := _PLAIN.fullmatch(text):
        whole, decimals, exponent = match.groups()
        if len(text) > _ALWAYS_WITHIN_LIMITS:
            digits = len(whole) + len((decimals or ".")[1:])
            limits.require("digits", -(-digits // allowance), brief(text))
        if exponent is not None:
            size = int(exponent.lstrip("0")[:_ALWAYS_WITHIN_LIMITS] or 0)
            limits.require("exponent", -(-size // allowance), brief(text))
        # Decimal reads integers of any length, where int refuses those of over 4,300 digits.
        return int(Decimal(text)) if decimals is None and exponent is None else Decimal(text)
    if (match := _RATIO.fullmatch(text)) and match[2].strip("0"):
        return Fraction(int(plain(match[1], allowance)), int(plain(match[2], allowance)))
    raise InputError(f"{brief(text)} is not a number.")


def respelt(text: str, mark: str) -> str | None:
    """What a person typed, in plain spelling, or ``None`` if it is no number with this mark.

    >>> respelt("1.250,5 €", ","), respelt("(1,250)", "."), respelt("1,5", ".")
    ('1250.5', '-1250', None)
    """
    if not text.isascii():
        text = text.translate(_TYPOGRAPHY).strip()
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    text = _CURRENCY.sub(r"\1", text, count=1)
    if match := _TYPED[mark].fullmatch(text):
        whole = match["whole"]
        digits = whole if whole.isdigit() else re.sub("[^0-9]", "", whole)
        return match["sign"] + digits + match["rest"].replace(",", ".")
    return text if _RATIO.fullmatch(text) else None


def typed(text: str, mark: str, allowance: int = 1) -> Numeral:
    """The value of a number that may have thousands separators and a currency sign."""
    spelling = respelt(text, mark)
    if spelling is None:
        other = respelt(text, "," if mark == "." else ".")
        why = f" with the decimal mark {mark!r}" if other else ""
        raise InputError(f"{brief(text)} is not a number{why}.")
    return plain(spelling, allowance)


def is_a_float(value: Numeral) -> bool:
    """Whether a number has all the digits of a float, as Python, Excel or ``%.17g`` print one.

    >>> [is_a_float(plain(text)) for text in ("0.3333333333333333", "0.333333333333333", "0.3333")]
    [True, True, False]
    """
    if not isinstance(value, Decimal):
        return False
    _, digits, exponent = value.as_tuple()
    if len(digits) not in _DIGITS_OF_FLOATS or int(exponent) >= 0 or not any(digits[12:]):
        return False
    return value in (Decimal(repr(float(value))), Decimal(f"{float(value):.{len(digits) - 1}e}"))


def column_of(values: Sequence[Numeral], place: str, allowance: int = 1) -> Column:
    """The values over one denominator, of the kind that their spellings call for."""
    types = set(map(type, values))
    if types <= {int}:
        return Column(integers.from_python(list(values)))  # type: ignore[arg-type]
    ratios = [value.as_integer_ratio() for value in values]
    denominators, common = {denominator for _, denominator in ratios}, 1
    most_bits = (limits.limit("digits") + limits.limit("exponent")) * allowance * math.log2(10)
    for denominator in denominators:
        common = math.lcm(common, denominator)
        if common.bit_length() > most_bits + 64:
            raise LimitError(
                f"{place}: the common denominator of the fractions has too many digits. "
                "To allow it, raise MINCOSTFLOW_MAX_DIGITS."
            )
    factors = {denominator: common // denominator for denominator in denominators}
    numerators = integers.from_python([top * factors[bottom] for top, bottom in ratios])
    if Decimal not in types:
        return Column(numerators, common, Kind.FRACTION)
    # A solution's numbers are exact, however long they are.
    are_floats = allowance == 1 and any(map(is_a_float, values))
    return Column(numerators, common, Kind.FLOAT, EPSILON * are_floats)
