"""What users wrote and stored with a release still opens, and gives what it gave."""

import gzip
import pickle
from pathlib import Path

import numpy as np
import pytest

import puppi

FILES = sorted(Path(__file__).with_name("stored").glob("*.pickle.gz"))


@pytest.fixture(scope="module", params=FILES, ids=lambda path: path.name.partition(".")[0])
def stored(request):
    return pickle.loads(gzip.decompress(request.param.read_bytes()))


def assert_same_weights(stored, name, method):
    weights = puppi.weights(stored["event"], n_pileup=15, preset=method)
    np.testing.assert_allclose(weights, stored["weights"][name], atol=1e-3, err_msg=name)


def test_every_public_name_is_still_there(stored):
    for name, names in stored["names"].items():
        module = pytest.importorskip(name)
        assert set(names) <= set(module.__all__) & set(dir(module))


def test_pickled_methods_give_their_weights(stored):
    for name, method in stored["methods"].items():
        assert_same_weights(stored, name, method)


def test_saved_files_give_their_weights(stored, tmp_path):
    for name, content in stored["files"].items():
        (tmp_path / name).write_bytes(content)
        assert_same_weights(stored, name, type(stored["methods"][name]).load(tmp_path / name))


def test_pickled_results_are_whole(stored):
    event = stored["event"]
    missing = puppi.missing_energy(event, weights=stored["weights"]["default model"])
    for name in ("px", "py", "pt", "phi", "sum_et"):
        assert getattr(stored["missing_energy"], name) == pytest.approx(getattr(missing, name))
    found = puppi.explain(event, n_pileup=15, preset=stored["methods"]["edited configuration"])
    for name in ("weights", "reason", "median"):
        np.testing.assert_allclose(
            getattr(stored["explanation"], name), getattr(found, name), atol=1e-3
        )
    error = stored["error"]
    assert (str(error), error.field, error.event, error.particle) == ("pt is NaN", "pt", 3, 7)


def test_pickled_settings_equal_new_ones(stored):
    assert stored["origin_rules"] == puppi.origin_rules.cms_run3()
    assert stored["track_counting"] == puppi.TrackCounting()
    assert stored["detector"] == puppi.sim.Detector.by_name("particle_flow")


def test_a_pickled_scorer_gives_its_widths(stored):
    pytest.importorskip("puppi.study")
    scorer, then = pickle.loads(stored["scorer"])
    now = scorer(puppi.weights(scorer.events.particles, n_pileup=2))
    assert len(then.widths) == 5
    for figure, width in then.widths.items():
        assert now.widths[figure].value == pytest.approx(width.value, rel=1e-3, nan_ok=True)
