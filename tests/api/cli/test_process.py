"""What only a real process shows: signals, terminals, broken streams and imports."""

import contextlib
import os
import random
import select
import signal
import subprocess
import sys
from pathlib import Path

import pytest

pty = pytest.importorskip("pty")

PATIENCE = 60
COMMAND = [sys.executable, "-m", "mincostflow"]
SLOW = "--algorithm ssp --paths bellman-ford"


def finished(words, env=(), **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    buffered = os.environ | {"PYTHONUNBUFFERED": ""} | dict(env)
    return subprocess.run([*COMMAND, *words.split()], env=buffered, timeout=PATIENCE, **streams)


@pytest.fixture
def long_problem():
    """Successive shortest paths need hours for it when interpreted."""
    nodes, rng = 4000, random.Random(0)
    lines = [f"p min {nodes} {nodes}"]
    lines += [f"n {node} {1 if node <= nodes // 2 else -1}" for node in range(1, nodes + 1)]
    lines += [
        f"a {n} {max(n - 1, 0) or nodes} 0 -1 {rng.randint(1, 9)}" for n in range(1, nodes + 1)
    ]
    Path("long.min").write_text("\n".join(lines) + "\n")


def interrupted_on_a_terminal(words, awaited, **variables):
    """The exit code and the screen of a command that gets Ctrl-C once it shows ``awaited``."""
    ours, theirs = pty.openpty()
    env = os.environ | variables
    with subprocess.Popen([*COMMAND, *words.split()], stderr=theirs, env=env) as process:
        os.close(theirs)
        screen = b""
        try:
            while awaited not in screen:
                assert select.select([ours], [], [], PATIENCE)[0]
                screen += os.read(ours, 4096)
            process.send_signal(signal.SIGINT)
            code = process.wait(PATIENCE)
            with contextlib.suppress(OSError):
                while more := os.read(ours, 4096):
                    screen += more
        finally:
            process.kill()
            os.close(ours)
    return code, screen


@pytest.mark.parametrize("files", ["long.min", "long.min long.min long.min"])
def test_a_terminal_shows_progress_and_ctrl_c_ends_the_solve(long_problem, files):
    code, screen = interrupted_on_a_terminal(f"solve {files} {SLOW} --backend dict", b"solving")
    assert code == 130
    assert screen.endswith(b"interrupted\r\n")
    assert b"Traceback" not in screen
    *_, last_drawn, _, _ = screen.split(b"\r")
    assert last_drawn.isspace()


def test_a_terminal_shows_the_compilation_and_ctrl_c_does_not_wait_for_it(folder):
    """The algorithm's first kernel must take well beyond the time at which the line appears."""
    cache = folder / "cache"
    code, _ = interrupted_on_a_terminal(
        "solve good.min --backend compiled --algorithm ssp",
        b"compiling",
        MINCOSTFLOW_CACHE=str(cache),
    )
    assert code == 130
    assert not cache.exists()


def test_ctrl_c_during_the_imports_shows_no_traceback(folder):
    Path("typer.py").write_text("import signal\nsignal.raise_signal(signal.SIGINT)\n")
    ended = finished("solve good.min", {"PYTHONPATH": str(folder)})
    assert (ended.returncode, ended.stderr) == (-signal.SIGINT, b"")


def test_no_progress_is_shown_without_a_terminal(long_problem):
    words = f"solve long.min {SLOW} --backend dict --time-limit 0.8"
    ended = finished(words, {"FORCE_COLOR": "1"})
    assert (ended.returncode, ended.stderr) == (5, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no device that is always full")
@pytest.mark.parametrize("words", ["solve good.min", "convert good.min -", "--help"])
def test_a_full_disk_behind_standard_output_is_one_line(words):
    with open("/dev/full", "w") as full:
        ended = finished(words, stdout=full)
    assert ended.returncode == 2
    assert ended.stderr.endswith(b"No space left on device\n")
    assert ended.stderr.count(b"\n") == 1


def test_an_ascii_terminal_gets_escapes_for_what_it_cannot_show():
    for name in ("routes.csv", "places.csv"):
        Path(name).write_text(Path(name).read_text().replace("Mill", "東"), encoding="utf-8")
    ended = finished("solve routes.csv --nodes places.csv", {"PYTHONIOENCODING": "ascii"})
    assert (ended.returncode, ended.stderr) == (0, b"")
    assert rb"\u6771 -> Port" in ended.stdout


@pytest.mark.parametrize("files", ["good.min", "routes.csv --nodes places.csv -o flows.csv"])
def test_a_small_solve_imports_no_compiler_and_no_optional_library(files):
    ended = finished(f"solve {files}", {"PYTHONPROFILEIMPORTTIME": "1"})
    modules = [line.rpartition("|")[2].strip() for line in ended.stderr.decode().splitlines()]
    packages = {module.partition(".")[0] for module in modules}
    heavy = "numba llvmlite matplotlib networkx scipy pandas polars python_calamine xlsxwriter dask"
    assert ended.returncode == 0
    assert "numpy" in packages
    assert not packages & {*heavy.split(), "distributed", "hypothesis"}
