"""The generator, on hard processes only: starting soft QCD takes many seconds."""

import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pytest

from puppi import pythia


@pytest.fixture
def sample():
    if find_spec("pythia8mc") is None:
        pytest.skip("pythia8mc is not installed")
    return pythia.Sample("z_jet", 3, seed=5)


def test_a_seed_fixes_the_events_and_the_z_is_unseen(sample):
    events = list(pythia.generate(sample))
    (again,) = pythia.generate(pythia.Sample("z_jet", 1, seed=5))
    (other,) = pythia.generate(pythia.Sample("z_jet", 1, seed=6))
    assert np.array_equal(events[0], again)
    assert not np.array_equal(events[0], other)
    for px, py, pz, _, ids in (event.T for event in events):
        assert np.hypot(px.sum(), py.sum()) > 200
        assert np.abs(np.arcsinh(pz / np.hypot(px, py))).max() < 5
        assert not np.isin(np.abs(ids), [12, 14, 16]).any()


def test_the_cache_holds_the_events_and_is_made_once(sample, tmp_path):
    path = pythia.cached_file(sample, tmp_path)
    stored = np.loadtxt(path, comments=["#", "end"])
    assert stored == pytest.approx(np.concatenate(list(pythia.generate(sample))), rel=1e-3)
    made = path.stat().st_mtime_ns
    assert pythia.cached_file(sample, tmp_path).stat().st_mtime_ns == made
    assert list(tmp_path.iterdir()) == [path]


def test_files_in_the_working_folder_are_not_run(sample, tmp_path):
    (tmp_path / "python").mkdir()
    (tmp_path / "python" / "script.py").write_text("print('was run')")
    code = f"from puppi.pythia import *; print(len(list(generate({sample!r}))))"
    output = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert output == "3\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(("higgs", 1), "known: zero_bias"), (("dijet", -1), "n_events"), (("dijet", 1, 0), "seed")],
)
def test_a_bad_sample_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        pythia.Sample(*arguments)
