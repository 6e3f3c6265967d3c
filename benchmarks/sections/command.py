"""From the shell prompt to the answer: start-up, reading and solving."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import mincostflow as mcf
from benchmarks import cases, everyday, families
from benchmarks.figures import Figure, compare
from benchmarks.measure import require_agreement
from benchmarks.peers.answer import Unavailable
from benchmarks.settings import Settings
from benchmarks.timing import fastest


def whole_command(settings: Settings) -> Iterator[Figure]:
    """The whole of `mincostflow solve FILE`"""
    if not settings.wants("transport"):
        return
    with TemporaryDirectory() as folder:
        yield _ten_nodes(Path(folder, "ten.min"), settings)
        yield _empty_cache(Path(folder, "thousand.min"), settings)
        yield _transport(Path(folder, "transport.min"), settings)


def _ten_nodes(path: Path, settings: Settings) -> Figure:
    mcf.write(cases.to_network(families.transport(settings.seed, size=5)), path)
    solve = [_program("mincostflow", "pip install ."), "solve", str(path)]
    imports = _output(solve, PYTHONPROFILEIMPORTTIME="1").stderr
    note = "IMPORTS NUMBA" if re.search(r"\|\s+numba$", imports, re.MULTILINE) else "no numba"
    return _against_numpy("ten nodes", partial(_output, solve), settings, note=note)


def _empty_cache(path: Path, settings: Settings) -> Figure:
    *edges, supply = everyday.network(1_000, np.random.default_rng(settings.seed))
    mcf.write(mcf.Network.from_arrays(*edges, supply=supply), path)
    command = [_program("mincostflow", "pip install ."), "solve", str(path)]

    def solve() -> None:
        with TemporaryDirectory() as cache:
            _output(command, MINCOSTFLOW_CACHE=cache)

    return _against_numpy("1,000 edges, empty cache", solve, settings)


def _against_numpy(
    name: str, call: Callable[[], object], settings: Settings, **more: str
) -> Figure:
    peer = partial(_output, [sys.executable, "-c", "import numpy"])
    (_, ours), (_, theirs) = fastest(settings.repeats, call, peer)
    return compare(name, ours, "import numpy", theirs, **more)


def _transport(path: Path, settings: Settings) -> Figure:
    peer = [_program("dimacs-solver", "it comes with liblemon-utils"), "-long", str(path)]
    solve = [_program("mincostflow", "pip install ."), "solve", str(path)]
    instance = settings.generate("transport")
    # DIMACS has no standard spelling of an unbounded edge, and no edge can carry more than this.
    capacity = np.full(len(instance.tail), np.abs(instance.supply).max())
    mcf.write(cases.to_network(instance._replace(capacity=capacity)), path)

    our_cost = int(json.loads(_output([*solve, "--json"]).stdout)["cost"])
    (_, ours), (report, theirs) = fastest(
        settings.repeats, partial(_output, solve), partial(_output, peer)
    )
    found = re.search(r"Min flow cost: (-?\d+)", report.stdout + report.stderr)
    optima = {"mincostflow": our_cost, "dimacs-solver": found and int(found[1])}
    require_agreement(path.name, optima)
    return compare("transport as DIMACS", ours, "dimacs-solver", theirs)


def _program(name: str, remedy: str) -> str:
    """Prefer this interpreter's scripts, since its environment may not be activated."""
    found = shutil.which(name, path=sysconfig.get_path("scripts")) or shutil.which(name)
    if found is None:
        raise Unavailable(f"{name} is missing: {remedy}")
    return found


def _output(command: list[str], **variables: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command, env=os.environ | variables, capture_output=True, text=True, check=True
    )
