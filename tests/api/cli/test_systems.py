"""What differs between operating systems and their disks."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from mincostflow.impls.compiled import cache

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="other systems lock no files")
COMMAND = [sys.executable, "-m", "mincostflow"]
PIPES = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)


def copy_of_good(path):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(Path("good.min").read_text())
    return path


def test_wildcards_are_expanded_in_order_without_excels_lock_files(run):
    names = [copy_of_good(f"[2027]/{name}.min") for name in ("b", "a", "~$a")]
    files = [Path(result["file"]) for result in run("solve [2027]/*.min --json").objects]
    assert files == [Path(names[1]), Path(names[0])]
    assert "good.min" in run("compare go?d.min -a ssp -b dict --repeats 1 --no-operations").out


def test_a_pattern_that_matches_nothing_is_a_missing_file(run):
    code, _, err = run("solve *.dimacs")
    assert code == 2
    assert "no such file" in err.lower()


@pytest.mark.parametrize("names", [("Plan", "plan"), ("caf\u00e9", "cafe\u0301")])
def test_names_that_the_disk_takes_for_one_never_overwrite_each_other(run, names):
    Path(names[0]).touch()
    are_one = Path(names[1]).exists()
    files = [copy_of_good(f"{side}/{name}.min") for side, name in zip("ns", names, strict=True)]
    Path("out").mkdir()
    code = run("solve -o out", *files).code
    assert (code, len(os.listdir("out"))) == ((2, 0) if are_one else (0, 2))


@pytest.mark.parametrize("words", ["solve good.min", "convert good.min -", "--version"])
def test_a_closed_pipe_ends_the_command_quietly(words):
    reading, writing = os.pipe()
    os.close(reading)
    ended = subprocess.run([*COMMAND, *words.split()], **PIPES | {"stdout": writing})
    os.close(writing)
    assert (ended.returncode, ended.stderr) == (141, b"")


def test_a_folder_that_denies_access_is_tried_once(run, folder, monkeypatch):
    tries = []

    def denied(path, *_):
        tries.append(path)
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr("mincostflow._cli.outputs.open", denied, raising=False)
    monkeypatch.setattr(Path, "write_bytes", denied)
    code, _, err = run("solve good.min -o flows.csv")
    assert (code, err) == (2, "error: cannot write flows.csv: Access is denied.\n")
    assert cache.store("key", b"", folder) is None
    assert len(tries) == 2


def test_cached_code_has_the_permissions_of_any_other_new_file(folder):
    cache.store("key", b"code", folder / "cache")
    (entry,) = (folder / "cache").iterdir()
    assert entry.stat().st_mode == Path("good.min").stat().st_mode


@on_windows
def test_an_output_that_a_spreadsheet_has_open_is_refused_before_the_work(run, no_solving):
    import _winapi

    Path("plan.csv").write_text("old")
    share_reading = 1
    handle = _winapi.CreateFile(
        "plan.csv", _winapi.GENERIC_READ, share_reading, 0, _winapi.OPEN_EXISTING, 0, 0
    )
    code, _, err = run("solve good.min -o plan.csv")
    _winapi.CloseHandle(handle)
    assert (code, Path("plan.csv").read_text()) == (2, "old")
    assert "another program may have it open" in err


@on_windows
def test_a_file_that_is_opened_during_the_work_stays_whole(run):
    Path("plan.csv").write_text("old")
    with open("plan.csv"):
        code, _, err = run("solve good.min -o plan.csv")
    assert (code, Path("plan.csv").read_text()) == (2, "old")
    assert "another program may have it open" in err
