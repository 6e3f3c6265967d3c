import errno
import os
import stat
import subprocess
import sys

import pytest

import mincostflow as mcf
from mincostflow._files.replacing import refuse_overwrite, replacing

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses links, pipes and resource limits")

WRITE = """
import sys, mincostflow as mcf
mcf.write(mcf.Network.from_arrays([0] * 9999, [1] * 9999), sys.argv[1])
"""


def test_ctrl_c_leaves_the_old_file_and_no_other(file, tmp_path):
    path = file("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as output:
        output.write(b"new")
        raise KeyboardInterrupt
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_running_out_of_room_leaves_the_old_file_and_no_other(file, tmp_path):
    cap = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))"
    command = [sys.executable, "-B", "-c", cap + WRITE, file("old")]
    assert "cannot write" in subprocess.run(command, capture_output=True, text=True).stderr
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_a_link_is_followed_and_permissions_are_kept(file, tmp_path):
    target, link = file("old"), tmp_path / "link"
    target.chmod(0o640)
    link.symlink_to(target)
    with replacing(link) as output:
        output.write(b"new")
    assert link.is_symlink()
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == ("new", 0o640)


def test_a_new_file_has_the_usual_permissions(file, tmp_path):
    mcf.write(mcf.Network(), tmp_path / "new.min")
    assert (tmp_path / "new.min").stat().st_mode == file("").stat().st_mode


def test_a_named_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    mcf.write(mcf.Network(), tmp_path / "pipe")
    assert os.read(reader, 99) == b"p min 0 0\n"
    os.close(reader)


def test_a_closed_pipe_is_left_for_the_caller_to_handle():
    reader, writer = os.pipe()
    os.close(reader)
    with pytest.raises(BrokenPipeError):
        mcf.write(mcf.Network(), f"/dev/fd/{writer}")
    os.close(writer)


@pytest.mark.parametrize("name", ["-", "/dev/stdout"])
def test_standard_output_is_appended_to(name, file):
    log = file("before\n")
    with log.open("ab") as output:
        subprocess.run([sys.executable, "-c", WRITE, name], stdout=output, check=True)
    assert log.read_text().startswith("before\np min 2 9999\n")


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(mcf.InputError, match=r"cannot write .*gone/a\.min") as caught:
        mcf.write(mcf.Network(), tmp_path / "gone" / "a.min")
    assert caught.value.errno == errno.ENOENT


def test_an_input_is_recognised_under_any_name(file, tmp_path):
    given = file("problem")
    (tmp_path / "soft").symlink_to(given)
    os.link(given, tmp_path / "hard")
    for name in ("input", "soft", "hard"):
        with pytest.raises(mcf.InputError, match="also an input"):
            refuse_overwrite(tmp_path / name, [None, tmp_path / "gone", given])
    refuse_overwrite(file("other", "other"), [given])
