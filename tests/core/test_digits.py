from fractions import Fraction

import numpy as np
import pytest

from mincostflow.core.numbers.column import Column
from mincostflow.core.numbers.digits import digits_of, spell_all
from mincostflow.core.numbers.spelling import spell

RNG = np.random.default_rng(0)
SAMPLES = {
    "any float64": RNG.integers(-(2**63), 2**63, 20_000).view(np.float64),
    "any float32": RNG.integers(2**32, size=20_000, dtype=np.uint32).view(np.float32),
    "every float16": np.arange(2**16, dtype=np.uint16).view(np.float16),
    "powers of two and their neighbours": np.outer(
        2.0 ** np.arange(-1074, 1023), [1 - 2**-53, 1, 1 + 2**-52]
    ).ravel(),
    "short decimals": np.array([f"{n}e{e}" for n in (1, 9, 25) for e in range(-330, 300)], float),
    "few bits": np.ldexp(RNG.integers(2**20, size=9_000) / 1, RNG.integers(-40, 70, 9_000)),
    "nearly whole": RNG.integers(2**49, 2**58, 9_000) / 4,
    "repeated": RNG.choice(RNG.random(200), 3_000),
    "within a word": 1 + RNG.random(300),
    "just beyond a word": 0.1 + 999 * RNG.random(3_000),
    "none": np.zeros(0),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_bulk_spellings_are_those_of_single_floats(name):
    values = SAMPLES[name][np.isfinite(SAMPLES[name])]
    alone = [digits * Fraction(10) ** power for digits, power in map(spell, values)]
    spelt, (numerators, denominator) = digits_of(values), spell_all(values)
    assert Column(spelt.numerators(), spelt.denominator).to_exact() == alone
    assert spelt.total() == sum(alone)
    assert Column(numerators, denominator).to_exact() == alone
    assert denominator == 1 or any(numerators % 10)


def test_a_total_is_that_of_the_decimals():
    assert digits_of(np.array([0.1, 0.2, 1e-30])).total() == Fraction(3, 10) + Fraction(1, 10**30)
