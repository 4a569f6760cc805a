"""The runner's processes and its cache."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("puppi.study")

import puppi
from puppi.study._measure import runner


def test_the_workers_outlive_a_measurement():
    def processes():
        return set(runner.in_parallel(8 * [os.getpid], 2, ""))

    assert len(processes() | processes() | processes()) <= 2


_STOPPED_WHILE_HANDING_OUT = """
import functools, os, signal, sys, time
from puppi._base.stopping import run_command
from puppi.study._measure.runner import in_parallel

class Calls(list):
    def __iter__(self):
        yield from self[:3]
        os.kill(os.getpid(), signal.SIGTERM)
        print("went on")
        yield from self[3:]

def body():
    in_parallel(8 * [os.getpid], 2, "")
    in_parallel(Calls(4 * [functools.partial(time.sleep, 20)]), 2, "")

sys.exit(run_command("study", body))
"""


def test_a_stop_waits_until_the_work_is_handed_out():
    words = [sys.executable, "-c", _STOPPED_WHILE_HANDING_OUT]
    run = subprocess.run(words, capture_output=True, text=True, check=False)
    assert (run.returncode, run.stdout) == (143, "went on\n")
    assert run.stderr == "study: stopped, and no unfinished file is left\n"


@pytest.mark.parametrize("name", ["_physics/jets.py", "_truth/events.py", "sim.py"])
def test_a_change_outside_the_study_voids_the_cache(name, tmp_path, monkeypatch):
    package = Path(puppi.__file__).parent
    copy = shutil.copytree(package, tmp_path / "puppi", ignore=shutil.ignore_patterns("*.so"))
    monkeypatch.setattr(runner, "__file__", copy / Path(runner.__file__).relative_to(package))
    before = runner._build.__wrapped__()
    (copy / name).write_text("")
    assert runner._build.__wrapped__() != before
