import random
from typing import NamedTuple

import pytest

import mincostflow as mcf
from mincostflow.adt import FLAG, INDEX, TotalMap, add_along, least_slack
from mincostflow.adt.pricing import add_through
from mincostflow.impls.compiled import BACKEND, CompiledBackend

CHECKED = CompiledBackend(checked=True)


class Pair(NamedTuple):
    values: TotalMap
    total: int

    def adding(self, key):
        return self._replace(total=self.total + self.values[key])


def stored(values, key, value):
    return values.set(key, value)


def swapped(one, other):
    return other.adding(0), one, True, 0.5, None


def bulk(values, tail, head, cost, successor, start, stop):
    best = least_slack(values, tail, head, cost, start, stop)
    values, count, jumps = add_through(values, successor, start, stop - 1, 5)
    return (best, count, jumps), add_along(values, successor, start, stop, 3)


def test_records_come_back_with_the_very_containers_that_went_in():
    one, other = (Pair(BACKEND.total_map(3, default), 10) for default in (1, 2))
    assert BACKEND.run(swapped, one, other) == (Pair(other.values, 12), one, True, 0.5, None)


@pytest.mark.parametrize(
    ("key", "value", "error"), [(3, 0, IndexError), (-1, 0, IndexError), (0, 128, OverflowError)]
)
def test_checked_code_refuses_a_key_or_a_value_that_does_not_fit(key, value, error):
    with pytest.raises(error):
        CHECKED.run(stored, CHECKED.total_map(3, 0, FLAG), key, value)


@pytest.mark.parametrize("limit", [INDEX, None])
def test_vector_code_does_what_the_protocol_spells_out(limit):
    dice, keys = random.Random(0), 150
    for _ in range(100):
        # Runs of consecutive keys, of all lengths, in a shuffled ring.
        cuts = [0, *sorted(dice.sample(range(1, keys), dice.randint(0, 30))), keys]
        runs = [range(cuts[place], cuts[place + 1]) for place in range(len(cuts) - 1)]
        ring = [key for run in dice.sample(runs, len(runs)) for key in run]
        successor = dict(zip(ring, ring[1:] + ring[:1], strict=True))
        columns = [
            (dice.choices(range(-4, 4), k=keys), limit),
            *((dice.choices(range(keys), k=keys), INDEX) for _ in "th"),
            (dice.choices(range(-4, 4), k=keys), limit),
            ([successor[key] for key in range(keys)], INDEX),
        ]
        start, stop = sorted(dice.sample(range(keys + 1), 2))
        outcomes = []
        for backend in (BACKEND, mcf.get_backend("dict")):
            maps = [backend.total_map(keys, 0, most).load(values) for values, most in columns]
            best, shifted = backend.run(bulk, *maps, start, stop)
            outcomes.append((best, shifted.to_list()))
        assert outcomes[0] == outcomes[1]


def printed(values):
    print("first", values[0])


def printing(values):
    printed(values)


def test_a_function_deep_in_a_kernel_can_print(capsys):
    BACKEND.run(printing, BACKEND.total_map(1, 7))
    assert capsys.readouterr().out == "first 7\n"


def bit_length(number):
    return number.bit_length()


def test_bit_length_is_that_of_python():
    for number in (0, 1, -1, 255, -256, 2**63 - 1, 1 - 2**63):
        assert BACKEND.run(bit_length, number) == number.bit_length()
