"""Each likely mistake has its own category, comes once with a count, and points at the caller."""

import inspect
import warnings

import numpy as np
import pytest

import puppi


@pytest.fixture(scope="module")
def busy():
    """Four events of 60 collisions, as columns with a row per event."""
    rng = np.random.default_rng(1)
    shape = (4, 6000)
    eta = rng.uniform(-4, 4, shape)
    is_track = (abs(eta) < 2.5) & (rng.random(shape) < 0.6)
    origin = is_track * np.where(rng.random(shape) < 0.02, 1, 2)
    pt, phi = rng.exponential(0.6, shape), rng.uniform(0, 6.28, shape)
    return {"pt": pt, "eta": eta, "phi": phi, "origin": origin}


def in_mev(events):
    events["pt"] *= 1000


def charge_as_origin(events):
    events["origin"][...] = events["origin"] != 0


def lone_photon(events):
    events["pt"][(abs(events["eta"]) < 0.5) & (events["origin"] == 1)] = 0
    for name, value in {"pt": 100, "eta": 0, "phi": 0, "origin": 0}.items():
        events[name][:, 0] = value


MISTAKES = {
    puppi.MomentaInMeVWarning: in_mev,
    puppi.NoPileupTracksWarning: charge_as_origin,
    puppi.HardDepositRemovedWarning: lone_photon,
}


def spoiled(busy, category):
    events = {name: column.copy() for name, column in busy.items()}
    MISTAKES[category]({name: column[1:] for name, column in events.items()})
    return events


@pytest.mark.parametrize("category", MISTAKES)
@pytest.mark.parametrize("function", [puppi.weights, puppi.explain])
@pytest.mark.parametrize("threads", [1, 3])
def test_once_with_a_count_at_the_caller_s_line(busy, category, function, threads):
    events = spoiled(busy, category)
    with pytest.warns(puppi.PuppiWarning) as caught:
        _, line = function(events, n_pileup=60, threads=threads), inspect.currentframe().f_lineno
    (warning,) = [w for w in caught if w.category is category]
    assert str(warning.message).startswith("in 3 of 4 events: ")
    assert (warning.filename, warning.lineno) == (__file__, line)


def test_the_learned_weights_warn_too(busy):
    with pytest.warns(puppi.NoPileupTracksWarning):
        puppi.weights(spoiled(busy, puppi.NoPileupTracksWarning), preset="learned")


@pytest.mark.parametrize("preset", ["paper", "cms_run3", "learned"])
def test_right_input_is_quiet(busy, preset):
    with warnings.catch_warnings(action="error"):
        puppi.weights(busy, n_pileup=60, preset=preset)


def test_lazy_events_warn_once_when_computed(busy):
    ak, dak = pytest.importorskip("awkward"), pytest.importorskip("dask_awkward")
    lazy = dak.from_awkward(ak.zip(spoiled(busy, puppi.NoPileupTracksWarning)), npartitions=2)
    with warnings.catch_warnings(action="error", category=puppi.PuppiWarning):
        weights, line = puppi.weights(lazy, n_pileup=60), inspect.currentframe().f_lineno
    with pytest.warns(puppi.NoPileupTracksWarning, match=r"in \d of 2 events") as caught:
        weights.compute(scheduler="threads")
    assert [(w.filename, w.lineno) for w in caught] == [(__file__, line)]


@pytest.mark.parametrize("lazy", [False, True])
def test_one_tune_s_origins_with_another_s_preset(events, lazy):
    ak, dak = pytest.importorskip("awkward"), pytest.importorskip("dask_awkward")
    origin = ak.with_parameter(ak.flatten(events.particles.origin), "cms_tune", "cms_run2_v11")
    marked = ak.with_field(
        events, ak.unflatten(origin, ak.num(events.particles)), ("particles", "origin")
    )
    marked = dak.from_awkward(marked, npartitions=2) if lazy else marked
    with pytest.warns(puppi.PuppiWarning, match="those of cms_run2_v11, .* preset is cms_run3"):
        puppi.weighted_particles(marked, preset="cms_run3")
    with warnings.catch_warnings(action="error"):
        for preset in ("cms_run2_v11", "learned"):
            puppi.weights(marked, preset=preset)
