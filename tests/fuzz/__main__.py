"""Fuzz each reader in turn with atheris: ``python -m tests.fuzz [--seconds N] [TARGET...]``."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(
    include=["mincostflow._files", "mincostflow._formats", "xlrd"], enable_loader_override=False
):
    import xlrd  # noqa: F401

    import mincostflow._formats.json.node_link
    import mincostflow._formats.tables.reading  # noqa: F401
    from mincostflow._formats.tables.sources import guarding, parquet  # noqa: F401
    from mincostflow._formats.tables.sources.workbooks import ods, xls, xlsx  # noqa: F401

from tests.fuzz.targets import TARGETS, seeds

APART = ("xls", "ods", "ods-content", "parquet")
"""The targets whose parsers have a process of their own, except while they are fuzzed."""


def fuzz(target, seconds, folder):
    corpus = folder / target
    corpus.mkdir(exist_ok=True)
    for number, seed in enumerate(seeds(target, folder)):
        (corpus / f"seed-{number}").write_bytes(seed)
    warnings.simplefilter("error", RuntimeWarning)
    guarding.apart = guarding.here
    flags = [f"-max_total_time={seconds}", "-timeout=20", "-rss_limit_mb=2048", "-max_len=8192"]
    flags += ["-verbosity=0", "-print_final_stats=1", f"-exact_artifact_path=fault-{target}"]
    atheris.Setup([sys.argv[0], str(corpus), *flags], lambda data: TARGETS[target](data, folder))
    atheris.Fuzz()


def is_sound(target, seconds, folder):
    """libFuzzer ends its process, so each target gets one of its own."""
    end, fault = time.monotonic() + seconds, Path(f"fault-{target}")
    while (left := round(end - time.monotonic())) > 0:
        fault.unlink(missing_ok=True)
        flags = [target, f"--seconds={left}", f"--child={folder}"]
        if not subprocess.run([sys.executable, "-m", "tests.fuzz", *flags]).returncode:
            break
        if target not in APART or not fault.exists():
            return False
        # A parser may crash, if the user then gets an error. Any other fault is raised again here.
        TARGETS[target](fault.read_bytes(), folder)
        print("-- the parser's own process contains this", flush=True)
        fault.unlink()
    return True


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    parser.add_argument("--seconds", type=int, default=30, help="for each target")
    parser.add_argument("--child", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := set(options.targets) - set(TARGETS):
        parser.error(f"no such target: {', '.join(unknown)}")
    # A table of the usual limit's size is slow without being a fault.
    os.environ.setdefault("MINCOSTFLOW_MAX_CELLS", "200000")
    if options.child:
        fuzz(options.targets[0], options.seconds, options.child)
    failed = []
    for target in options.targets or TARGETS:
        with tempfile.TemporaryDirectory() as folder:
            print(f"== {target}", flush=True)
            if not is_sound(target, options.seconds, Path(folder)):
                failed.append(target)
    sys.exit(f"faults in: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
