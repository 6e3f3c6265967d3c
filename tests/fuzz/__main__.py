"""Fuzz each reader in turn with atheris: ``python -m tests.fuzz [--seconds N] [TARGET...]``."""

import argparse
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(
    include=["mincostflow._files", "mincostflow._formats"], enable_loader_override=False
):
    import mincostflow._formats.json.node_link
    import mincostflow._formats.tables.reading
    import mincostflow._formats.tables.sources.workbooks.xlsx  # noqa: F401

from tests.fuzz.targets import TARGETS, seeds


def fuzz(target, seconds, folder):
    corpus = folder / target
    corpus.mkdir()
    for number, seed in enumerate(seeds(target, folder)):
        (corpus / f"seed-{number}").write_bytes(seed)
    warnings.simplefilter("error", RuntimeWarning)
    flags = [f"-max_total_time={seconds}", "-timeout=20", "-rss_limit_mb=2048", "-max_len=8192"]
    flags += ["-verbosity=0", "-print_final_stats=1", f"-artifact_prefix=fault-{target}-"]
    atheris.Setup([sys.argv[0], str(corpus), *flags], lambda data: TARGETS[target](data, folder))
    atheris.Fuzz()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    parser.add_argument("--seconds", type=int, default=30, help="for each target")
    parser.add_argument("--child", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := set(options.targets) - set(TARGETS):
        parser.error(f"no such target: {', '.join(unknown)}")
    if options.child:
        fuzz(options.targets[0], options.seconds, options.child)
    failed = []
    for target in options.targets or TARGETS:
        # libFuzzer ends its process, so each target gets one of its own.
        with tempfile.TemporaryDirectory() as folder:
            print(f"== {target}", flush=True)
            flags = [target, f"--seconds={options.seconds}", f"--child={folder}"]
            if subprocess.run([sys.executable, "-m", "tests.fuzz", *flags]).returncode:
                failed.append(target)
    sys.exit(f"faults in: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
