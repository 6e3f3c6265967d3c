"""The differential soak: ``python -m tests.soak``. It needs LEMON, as the benchmarks do."""

import argparse
import itertools
import os
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from tests.soak.trial import trial

_SEEDS_PER_TASK = 100


def _task(first):
    seen = Counter()
    for seed in range(first, first + _SEEDS_PER_TASK):
        try:
            seen += trial(seed)
        except Exception:
            print(f"seed {seed}: {traceback.format_exc(limit=-3)}", flush=True)
            seen["faults"] += 1
    return seen


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solves", type=int, default=1_000_000)
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    seen, firsts = Counter(solves=0, faults=0), itertools.count(options.seed, _SEEDS_PER_TASK)
    with ProcessPoolExecutor(options.jobs) as pool:
        while seen["solves"] < options.solves and seen["faults"] < 20:
            for part in pool.map(_task, itertools.islice(firsts, 4 * options.jobs)):
                seen.update(part)
            print(f"{seen['solves']:,} solves, {seen['faults']} faults", flush=True)
    print(", ".join(f"{name} {count:,}" for name, count in sorted(seen.items())))
    return int(seen["faults"] > 0)


if __name__ == "__main__":
    raise SystemExit(main())
