"""The C++ analysis, as a project of its own. Only the conda environment has its FastJet contrib."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

PROJECT = Path(__file__).resolve().parents[2] / "examples/analysis"


@pytest.mark.usefixtures("quickstart")
def test_it_builds_against_the_installed_library_and_finds_its_objects(tmp_path):
    subprocess.run(["cmake", "-S", PROJECT, "-B", tmp_path, "-G", "Ninja"], check=True)
    subprocess.run(["cmake", "--build", tmp_path], check=True)
    printed = subprocess.check_output([tmp_path / "analysis"], text=True)

    def numbers(kind):
        lines = re.findall(f"^{kind}: (.*)", printed, re.MULTILINE)
        return np.array([re.findall(r"\d+\.\d+", line) for line in lines], float).T

    assert "warning" not in printed
    pt, error, probability = numbers("jet")
    assert 60 < len(pt) < 120
    assert np.median(error / pt) < 0.1
    assert np.median(probability) < 0.1
    _, _, mass, groomed = numbers("wide jet")
    assert len(mass) > 10
    assert np.median(groomed / mass) < 0.8
    assert np.median(numbers("lepton")) < 0.03
    missing, significance = numbers("missing energy")
    assert len(missing) == 40
    assert 30 < np.median(missing) < 70  # Nothing balances the muon of 40 GeV.
    assert np.median(significance) > 5
