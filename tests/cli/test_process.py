"""Signals end a job at once, and leave no process and no spoilt file; a terminal shows progress."""

import os
import re
import signal
import subprocess
import sys
import time

import pytest

from skewinterp.cli import _progress_line
from skewinterp.rings.quaternions.splitting import has_pari

posix = pytest.mark.skipif(os.name != "posix", reason="needs the signals of POSIX")

PROGRAM = """
import os, signal, sys
import skewinterp
from skewinterp.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)
{}
sys.exit(main())
"""
DEAF = 'skewinterp.factor = lambda f: print("started", flush=True) or sum(range(10**15))'


def start(code, *arguments, **options):
    command = [sys.executable, "-c", PROGRAM.format(code), *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options)


@posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_a_call_that_is_deaf_to_python(number):
    with start(DEAF, "factor", "z") as job:
        assert job.stdout.readline() == "started\n"
        job.send_signal(number)
        assert job.wait(60) == -number


@posix
@pytest.mark.parametrize(("number", "links"), [(signal.SIGINT, 1), (signal.SIGTERM, 2)])
def test_a_signal_during_the_writing_leaves_the_old_file(tmp_path, number, links):
    (path := tmp_path / "f.txt").write_text("old")
    if links > 1:  # Then it is overwritten in place.
        os.link(path, tmp_path / "g.txt")
    code = f"os.fsync = lambda _: signal.raise_signal({int(number)})"
    with start(code, "evaluate", "z", "1", "--side", "left", "-o", path) as job:
        assert job.wait(60) == -number
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"] * links


@posix
@pytest.mark.skipif(not has_pari(), reason="PARI is not installed")
def test_the_callers_settings_of_signals_hold():
    code = """
signal.signal(signal.SIGINT, signal.SIG_IGN), signal.signal(signal.SIGCHLD, signal.SIG_IGN)
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])
from skewinterp.rings.quaternions.splitting import run_pari
def factor(f, real=skewinterp.factor):
    signal.raise_signal(signal.SIGINT)
    assert run_pari("", "[6*7]") == [42]
    return real(f)
skewinterp.factor = factor
"""
    with start(code, "factor", "z^2 - 1") as job:
        assert "p2 = z" in job.communicate(timeout=60)[0]
    assert job.returncode == 0


@posix
@pytest.mark.skipif(not has_pari(), reason="PARI is not installed")
def test_paris_process_ends_with_a_killed_parent(tmp_path):
    os.mkfifo(fifo := tmp_path / "fifo")
    call = f'f = fileopen("{fifo}", "w"); while(1, )'
    code = f"from skewinterp.rings.quaternions.splitting import run_pari; run_pari('', {call!r})"
    with start(code) as job, open(fifo) as pipe:  # It opens once PARI is at work.
        job.kill()
        assert pipe.read() == ""  # It ends when the last writer is gone.


def test_progress_is_drawn_on_a_terminal_only(capsys, monkeypatch):
    with _progress_line(delay=0) as progress:
        assert progress is None
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    drawn = ""
    with _progress_line(delay=0) as progress:
        for wanted in r"working \d\d:\d\d", r"working \S{15} {17}50%":
            for _ in range(6000):
                if re.search(wanted, drawn := drawn + capsys.readouterr().err):
                    break
                time.sleep(0.01)
            assert re.search(wanted, drawn)
            progress(1, 2)
    assert capsys.readouterr().err.split("\r")[-2].isspace()


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--version"], "rings|algorithms|polynomial|io"),
        (
            ["evaluate", "z", "i", "--side", "left"],
            "interpolation|factoring|least_squares|matrices",
        ),
    ],
)
def test_a_command_loads_only_what_it_runs(arguments, unwanted):
    with start("import atexit; atexit.register(lambda: print(*sys.modules))", *arguments) as job:
        modules = job.communicate(timeout=60)[0].split()
    assert "skewinterp.cli" in modules
    assert not [name for name in modules if re.match(rf"skewinterp.*\.({unwanted})\b", name)]
