"""A quick, seeded slice of the fuzzing, which needs no atheris."""

import random
import re

import pytest

from mincostflow._formats.tables.sources import guarding
from tests.fuzz.targets import TARGETS, seeds

AWKWARD = [
    *b'0 -1 - . , ; " 1e999999999 1e-30 9223372036854775808 0.5 1/0 1/3 nan inf null'.split(),
    *b"true [] {} [[1]] p n a s f c node supply from cost Total '=1 1,250 (1)".split(),
    *[b"", b"\0", b"\xff", b"\r", b"\n", b"\t", b"\xef\xbb\xbf", b"9" * 30, b'"\\ud800"'],
]


def mutated(data, rng):
    words = re.split(rb"([\w.]+)", data)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(words))
        words[at] = rng.choice([rng.choice(AWKWARD), rng.choice(words), words[at] * 2])
    return b"".join(words[: rng.randrange(len(words))] if rng.random() < 0.1 else words)


@pytest.mark.parametrize("target", TARGETS)
def test_mutated_files_give_a_sound_result_or_a_clear_error(target, tmp_path, monkeypatch):
    monkeypatch.setattr(guarding, "apart", guarding.here)
    monkeypatch.setenv("MINCOSTFLOW_MAX_CELLS", "100000")
    rng, starts = random.Random(target), seeds(target, tmp_path)
    for data in [*starts, *(mutated(rng.choice(starts), rng) for _ in range(120))]:
        TARGETS[target](data, tmp_path)
