from collections import Counter

from benchmarks.peers import lemon
from benchmarks.peers.answer import Unavailable
from tests.soak.trial import trial


def has_lemon():
    try:
        return bool(lemon.library())
    except Unavailable:
        return False


def test_a_slice_of_the_soak_finds_no_fault():
    # Without the native backends, whose dozens of kernels take minutes to compile.
    oracle = has_lemon()
    seen = sum((trial(seed, native=[], oracle=oracle) for seed in range(200)), Counter())
    covered = ("optimal", "infeasible", "unbounded", "warm", "surplus", "shortage", "partial")
    covered += ("rounded amounts", "adjusted")
    assert [name for name in covered if not seen[name]] == []
