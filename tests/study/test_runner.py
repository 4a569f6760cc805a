"""The runner's processes and its cache."""

import os
import shutil
from pathlib import Path

import pytest

pytest.importorskip("puppi.study")

import joblib

import puppi
from puppi.study._measure import runner


def test_the_workers_outlive_a_measurement():
    def processes():
        return set(runner.workers(2)(joblib.delayed(os.getpid)() for _ in range(8)))

    assert len(processes() | processes() | processes()) <= 2


@pytest.mark.parametrize("name", ["_physics/jets.py", "_truth/events.py", "sim.py"])
def test_a_change_outside_the_study_voids_the_cache(name, tmp_path, monkeypatch):
    package = Path(puppi.__file__).parent
    copy = shutil.copytree(package, tmp_path / "puppi", ignore=shutil.ignore_patterns("*.so"))
    monkeypatch.setattr(runner, "__file__", copy / Path(runner.__file__).relative_to(package))
    before = runner._build.__wrapped__()
    (copy / name).write_text("")
    assert runner._build.__wrapped__() != before
