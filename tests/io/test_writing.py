"""Saving behaves as `open` does, and loses nothing."""

import errno
import os
import subprocess
import sys

import pytest
from support import EXACT

from skewinterp import load, save
from skewinterp.io import dumps

OLD, NEW = EXACT("z + 7"), EXACT("z^30 + i")
posix = pytest.mark.skipif(os.name != "posix", reason="needs owners, links and limits")


@pytest.fixture
def path(tmp_path):
    save(OLD, tmp_path / "f.json")
    return tmp_path / "f.json"


def in_child(job):
    """The number of the `OSError` that `job` raises in a process of its own, or 0."""
    if (child := os.fork()) == 0:
        code = 255
        try:
            job()
            code = 0
        except OSError as error:
            code = error.errno
        finally:
            os._exit(code)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def test_a_plain_file_is_replaced_atomically(path):
    with open(path) as reader:
        save(NEW, path)
        assert (reader.read(), load(path)) == (dumps(OLD), NEW)


@posix
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_links_and_permissions_stay(path, link):
    path.chmod(0o660)
    link(path, other := path.with_name("link.json"))
    for f in NEW, OLD:
        save(f, other)
        assert (other.samefile(path), path.stat().st_mode & 0o777, load(path)) == (True, 0o660, f)


@posix
def test_the_owner_stays(path):
    if os.geteuid():
        pytest.skip("only root can give a file away")
    os.chown(path, 12345, 12345)
    save(NEW, path)
    assert (path.stat().st_uid, path.stat().st_gid, load(path)) == (12345, 12345, NEW)


@pytest.mark.parametrize("can_list", [True, False])
def test_extended_attributes_stay(path, monkeypatch, can_list):
    try:
        os.setxattr(path, "user.origin", b"bench 3")
    except (AttributeError, OSError):
        pytest.skip("the file system has none")
    if not can_list:
        monkeypatch.delattr(os, "listxattr")
    save(NEW, path)
    assert (os.getxattr(path, "user.origin"), load(path)) == (b"bench 3", NEW)


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize(
    ("folder", "file", "code", "held"), [(0o777, 0o444, errno.EACCES, OLD), (0o555, 0o666, 0, NEW)]
)
def test_the_files_own_permission_decides(path, folder, file, code, held):
    def job():
        os.chdir(path.parent)
        if not os.geteuid():
            os.setuid(12345)  # Root may write anything.
        save(NEW, path.name)

    path.chmod(file)
    path.parent.chmod(folder)
    assert (in_child(job), load(path), os.listdir(path.parent)) == (code, held, [path.name])
    path.parent.chmod(0o700)


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("links", [0, 1])
@pytest.mark.parametrize("room", [-20, 20])
def test_a_write_that_fails_midway_loses_nothing(path, links, room):
    def job():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (path.stat().st_size + room,) * 2)
        save(NEW if room > 0 else EXACT("2z + 8"), path)

    if links:
        os.link(path, path.with_name("link.json"))
    assert (in_child(job), load(path)) == (errno.EFBIG, OLD)
    assert len(os.listdir(path.parent)) == 1 + links


@posix
def test_standard_output_is_appended_to(path):
    code = "import skewinterp.io.text_files as w; print('second')"
    code += "; w.write_file('/dev/stdout', 'third')"
    path.write_text("first\n")
    with open(path, "a") as log:
        subprocess.run([sys.executable, "-c", code], stdout=log, check=True)
    assert path.read_text() == "first\nsecond\nthird"


@posix
def test_paths_that_lead_nowhere(tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    for name in "loop", "missing/f.json", "missing/", ".":
        with pytest.raises(OSError, match=name):
            save(NEW, f"{tmp_path}/{name}")
    (tmp_path / "dangling").symlink_to("target.json")
    save(NEW, tmp_path / "dangling")
    assert sorted(os.listdir(tmp_path)) == ["dangling", "loop", "target.json"]
