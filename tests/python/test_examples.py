"""The examples, run as a user runs them."""

import math
import os
import re
import statistics
import subprocess
import sys
from importlib.util import find_spec

import pytest

import puppi


@pytest.fixture
def run(root, tmp_path):
    def run_example(name, *arguments, needs):
        for module in ("awkward", "vector", *needs):
            if find_spec(module) is None:
                pytest.skip(f"{module} is not installed")
        command = [sys.executable, root / "examples/python" / name, *arguments]
        environment = os.environ | {"MPLBACKEND": "Agg"}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    return run_example


def agreement(output):
    return [float(share) for share in re.findall(r"([\d.]+)% of [1-9]\d+ neutrals", output)]


def test_nanoaod_on_its_own_file(run):
    output = run("01_nanoaod.py", needs=["uproot", "fastjet"])
    assert len(re.findall(r"jet pT \d", output)) >= 3
    assert min(agreement(output)) >= 99
    assert re.search(r"100.0% of \d+ tracks", output)


def test_nanoaod_on_cms_events(run, shared):
    output = run("01_nanoaod.py", shared / "public/cms-pfnano.root", needs=["uproot", "fastjet"])
    within_2, within_5 = agreement(output)
    assert within_2 >= 96
    assert within_5 >= 99.9


def test_pythia(run, tmp_path):
    output = run("02_pythia.py", "--plots=plots", needs=["pythia8mc", "fastjet", "matplotlib"])
    rows = [line.split()[-2:] for line in output.splitlines()[-3:]]
    for truth, with_pileup, corrected in zip(*rows, strict=True):
        assert abs(float(corrected) - float(truth)) < 0.3 * (float(with_pileup) - float(truth))
    assert sorted(p.name for p in tmp_path.glob("plots/*")) == ["distributions.png", "event.png"]


def test_tour(run):
    output = run("03_tour.py", needs=["fastjet"])
    # The time is within one resolution. With 2 degrees of freedom, w = 1 - exp(-chi2 / 2).
    chance = math.erf(0.03 / math.hypot(0.18, 0.03) / math.sqrt(2))
    chi2 = 1 + statistics.NormalDist().inv_cdf(chance / 2) ** 2
    assert f"rises from 0.683 to {1 - math.exp(-chi2 / 2):.3f}" in output


def printed_numbers(text):
    return [float(number) for number in re.findall(r"\d+\.\d*", text)]


def test_tables(run):
    from sample_events import simulate

    events = simulate(n_events=4, mean_pileup=40)
    expected = puppi.missing_energy(events, weights=puppi.weights(events)).pt.to_list()
    assert printed_numbers(run("05_tables.py", needs=["pandas"])) == pytest.approx(
        expected, abs=0.1
    )


def test_dask(run):
    from sample_events import simulate

    events = simulate(n_events=6, mean_pileup=20)
    weights = puppi.weights(events, n_pileup=events.n_pileup + 1, preset="cms_run3")
    expected = puppi.missing_energy(events, weights=weights).pt.to_list()
    output = run("04_dask.py", needs=["uproot", "dask_awkward", "distributed"])
    assert printed_numbers(output) == pytest.approx(expected, abs=0.1)


def test_quality(run):
    assert re.search(r"[1-9]\d* events pass the veto", run("09_quality.py", needs=["fastjet"]))
