"""What users wrote and stored with a release still opens, and gives what it gave."""

import gzip
import importlib
import pickle
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

import puppi

RELEASES = ["9f0c879", "0943270"]
# The first of these releases stored no measurements or checksums.
with_measurements = pytest.mark.parametrize("stored", RELEASES[1:], indirect=True)


@pytest.fixture(scope="module", params=RELEASES)
def stored(request):
    path = Path(__file__).with_name("stored") / f"{request.param}.pickle.gz"
    return pickle.loads(gzip.decompress(path.read_bytes()))


def import_ours(name):
    """Skips only for want of another package. A module of ours that is missing is a failure."""
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if (error.name or "puppi").partition(".")[0] == "puppi":
            raise
        pytest.skip(str(error))


def assert_same_weights(stored, name, method):
    weights = puppi.weights(stored["event"], n_pileup=15, preset=method)
    np.testing.assert_allclose(weights, stored["weights"][name], atol=1e-3, err_msg=name)


def test_every_public_module_is_still_there(stored):
    """Without importing them, so that no missing extra can hide a missing module."""
    assert [name for name in stored["names"] if find_spec(name) is None] == []


def test_every_public_name_is_still_there(stored):
    for name, names in stored["names"].items():
        module = import_ours(name)
        assert set(names) <= set(module.__all__) & set(dir(module))


def test_pickled_methods_give_their_weights(stored):
    for name, method in stored["methods"].items():
        assert_same_weights(stored, name, method)


def test_saved_files_give_their_weights(stored, tmp_path):
    for name, content in stored["files"].items():
        (tmp_path / name).write_bytes(content)
        assert_same_weights(stored, name, type(stored["methods"][name]).load(tmp_path / name))


@with_measurements
def test_numbered_names_and_their_pickles_give_their_weights(stored):
    assert {"learned_v3", "learned_v3_met"} <= {name for name, _ in stored["numbered weights"]}
    for (name, given), expected in stored["numbered weights"].items():
        event = stored["event"] | {key: stored["measurements"][key] for key in given}
        for method in (name, stored["numbered"][name]):
            weights = puppi.weights(event, preset=method)
            np.testing.assert_allclose(weights, expected, atol=1e-4, err_msg=f"{name} {given}")


@with_measurements
def test_numbered_models_keep_their_checksums(stored):
    for name, checksum in stored["checksums"].items():
        assert puppi.LearnedConfig.by_name(name).model.checksum() == checksum
        assert puppi.LearnedConfig.by_name(name) == stored["numbered"][name]


@pytest.mark.parametrize("stored", ["0943270"], indirect=True)
def test_the_third_model_is_the_file_that_its_release_saved(stored, tmp_path):
    puppi.LearnedModel.built_in_v3().save(tmp_path / "v3.model")
    assert stored["files"]["default model"].startswith(b"puppi-model 3\n")
    assert (tmp_path / "v3.model").read_bytes() == stored["files"]["default model"]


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
    import_ours("puppi.study")
    scorer, then = pickle.loads(stored["scorer"])
    now = scorer(puppi.weights(scorer.events.particles, n_pileup=2))
    assert len(then.widths) == 5
    for figure, width in then.widths.items():
        assert now.widths[figure].value == pytest.approx(width.value, rel=1e-3, nan_ok=True)
