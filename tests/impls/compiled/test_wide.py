import random
from typing import NamedTuple

import numpy as np
import pytest

import mincostflow as mcf
from mincostflow.adt import TotalMap
from mincostflow.adt.keys import widened
from mincostflow.impls.compiled import BACKEND, CompiledBackend
from mincostflow.impls.compiled.arrays import WIDE_BITS

CHECKED = CompiledBackend(checked=True)


def numbers(bits, count):
    dice = random.Random(bits)
    edges = [0, 1, -1, 2**63 - 1, 2**63, -(2**63), -(2**63) - 1, 2**64, -(2**64)]
    drawn = (dice.choice((1, -1)) * dice.getrandbits(dice.randint(1, bits)) for _ in range(count))
    return [*edges, 2**bits - 1, 1 - 2**bits, *drawn]


def operations(one, other, small):
    total = small
    total += one
    total -= other
    sums = (one + other, small - one, total, -one, abs(one), one * small, ~one, one & other)
    bits = (one | small, one ^ other, one << 3, one >> 70, one >> 5000, one.bit_length())
    order = (one < other, one <= small, one == other, small != one, one >= other, small > one)
    return sums, bits, order, min(one, other, small), max(small, one), not one, 1 if one else 0


@pytest.mark.parametrize("bits", [128, 1152])
def test_wide_numbers_compute_as_those_of_python(bits):
    values, limit = numbers(bits - 12, 20), 2 ** (bits - 2)
    for one in values:
        for other, small in zip(values, range(-700, 700, 35), strict=False):
            given = widened(one, limit), widened(other, limit), small
            assert BACKEND.run(operations, *given) == operations(one, other, small)


@pytest.mark.parametrize("bits", WIDE_BITS)
@pytest.mark.parametrize("count", [5, 500])
def test_a_wide_map_gives_back_what_it_was_given(bits, count):
    values = numbers(bits - 1, count)
    made = BACKEND.total_map(len(values), -(2**70), 2 ** (bits - 1) - 1)
    assert (made.bits, made[3]) == (bits, -(2**70))
    assert made.load(values).to_list() == values == [made[key] for key in range(len(values))]
    assert not any(made.load([0] * len(values)).to_list())
    small = np.arange(len(values)) - 9
    assert np.asarray(made.load(small)).dtype == np.int64
    assert made.set(0, 2**100).to_list() == [2**100, *small[1:].tolist()]


class Tally(NamedTuple):
    values: TotalMap
    total: int


def summed(tally, count):
    for key in range(count):
        tally = tally._replace(total=tally.total + tally.values[key])
    return tally


def test_a_field_grows_to_hold_a_wide_number():
    values = BACKEND.total_map(3, 2**90, 2**100)
    assert BACKEND.run(summed, Tally(values, 5), 3) == Tally(values, 3 * 2**90 + 5)


def stored(values, value):
    return values.set(0, value)


@pytest.mark.parametrize(("limit", "value"), [(None, 2**63), (2**100, -(2**127) - 1)])
def test_checked_code_refuses_a_wide_value_that_does_not_fit(limit, value):
    values = CHECKED.total_map(1, 0, limit)
    assert CHECKED.run(stored, values, widened(-7, abs(value)))[0] == -7
    with pytest.raises(OverflowError):
        CHECKED.run(stored, values, value)


def test_a_backend_that_may_count_on_machine_words_gets_no_wide_ones():
    network = mcf.Network.from_arrays([0], [1], cost=[2**70], supply=[1, -1])
    for backend in (CompiledBackend(largest=2**40), mcf.assemble("mine", base="compiled")):
        assert mcf.solve(network, backend=backend).stats["backend"] == "dict"


def test_the_cut_is_found_where_only_the_simplex_fits_the_widest_word():
    amount, ends = BACKEND.widest // 100, (range(60), range(1, 61))
    capacity, supply = [None] * 59 + [amount - 1], [amount, *[0] * 59, -amount]
    network = mcf.Network.from_arrays(*ends, capacity=capacity, supply=supply)
    solution = mcf.solve(network, "network-simplex", BACKEND)
    assert (solution.stats["backend"], set(solution.cut)) == ("compiled", set(range(60)))


def test_a_number_beyond_the_widest_word_is_refused():
    with pytest.raises(mcf.BackendError, match="2304 bits do not fit"):
        BACKEND.total_map(1, 0, BACKEND.widest + 1)
    with pytest.raises(mcf.BackendError, match="2304 bits do not fit"):
        BACKEND.run(stored, BACKEND.total_map(1, 0), -BACKEND.widest - 1)
