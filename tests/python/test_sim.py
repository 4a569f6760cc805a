"""The overlay and the toy detector."""

import numpy as np
import pytest

import puppi
from puppi import sim

# A charged pion, a photon and a neutrino.
HARD = sim.from_rows([[3, 4, 0, 0.14, 211], [6, 0.1, 0.1, 0, 22], [9, 0, 0, 0, 12]])
POOL = [sim.from_rows([[2, 0.04, 0.04, 0, 22], [0, 1 + i, 0, 0.14, -211]]) for i in range(6)]


def test_overlay_keeps_the_hard_collision_first():
    overlaid = sim.Overlay(POOL, 2)(HARD)
    assert (overlaid.n_pileup, overlaid.pool_reused) == (2, False)
    assert overlaid.particles["vertex"].tolist() == [0, 0, 0, 1, 1, 2, 2]
    assert overlaid.particles["charged"].tolist() == [1, 0, 0, 0, 1, 0, 1]
    assert overlaid.particles[0].item()[:5] == pytest.approx((5, 0, np.arctan2(4, 3), 0.14, 211))


def test_an_event_depends_on_its_number_and_the_seed():
    overlay = sim.Overlay(POOL, 2)
    batch = overlay([HARD] * 5)
    assert batch.pool_reused.tolist() == [False, False, False, True, True]
    assert np.array_equal(overlay(HARD, first_event=4).particles, batch.particles[4])
    assert not np.array_equal(overlay(HARD).particles, batch.particles[4])
    assert not np.array_equal(sim.Overlay(POOL, 2, seed=2)(HARD, 4).particles, batch.particles[4])


def test_exact_and_poisson_counts():
    exact = sim.Overlay(POOL)([HARD] * 3, n_pileup=[0, 1, 9])
    assert [len(event) for event in exact.particles] == [3, 5, 21]
    drawn = sim.Overlay(POOL, 4.5, poisson=True)([HARD] * 1000).n_pileup
    assert (drawn.mean(), drawn.var()) == pytest.approx((4.5, 4.5), rel=0.15)


def test_a_cell_knows_its_leading_share():
    seen = sim.Detector()(sim.Overlay(POOL, 1)(HARD).particles)
    assert seen["origin"].tolist() == [1, 2, 0]
    assert seen["source"].tolist() == [0, 4, -1]
    assert seen["leading_fraction"] == pytest.approx([1, 0, 0.75], abs=1e-3)
    assert seen["pt"][2] == pytest.approx(8, abs=0.01)


def test_detector_settings():
    detector = sim.Detector.by_name("particles")
    assert detector(HARD)["mass"].tolist() == [0.14, 0]
    detector.tracker_max_abs_eta = 0
    assert detector(HARD)["origin"].tolist() == [0, 0]
    smearing = sim.Detector.by_name("imperfect")
    first, second = smearing([HARD, HARD])
    assert not np.array_equal(first, second)
    assert np.array_equal(smearing(HARD, first_event=1), second)


def test_a_stated_charge_wins():
    particles = {"pt": [1, 2], "eta": [0, 1], "phi": [0, 1], "pdg_id": [211, 0], "charge": [0, -2]}
    assert sim.Detector(cell_size=0)(particles)["origin"].tolist() == [0, 1]


def test_awkward_in_gives_awkward_out():
    ak = pytest.importorskip("awkward")
    hard = ak.mask(ak.unflatten(np.concatenate([HARD, HARD]), [3, 0, 3]), [True, True, False])
    overlay = sim.Overlay(POOL, 2)
    seen = sim.Detector()(overlay(hard).particles)
    assert seen[0].pt.to_list() == sim.Detector()(overlay(HARD).particles)["pt"].tolist()
    assert seen[1].leading_fraction.to_list() == [0, 0, 0]
    assert seen[2] is None


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: sim.Overlay(POOL, -1), puppi.ConfigError, "n_pileup"),
        (lambda: sim.Overlay(POOL, seed=-1), puppi.ConfigError, "seed"),
        (lambda: sim.Overlay(HARD, 1), puppi.InputError, "pool must hold a list"),
        (lambda: sim.Overlay(POOL)(HARD, n_pileup=1.5), puppi.InputError, "event 0: n_pileup"),
        (lambda: sim.Overlay(POOL)(HARD, -1), puppi.InputError, "first_event"),
        (lambda: sim.Detector(track_efficiency=2)(HARD), puppi.ConfigError, "track_efficiency"),
        (lambda: sim.Detector.by_name("cms"), puppi.ConfigError, "imperfect"),
        (lambda: sim.Detector()(np.ones((2, 5))), TypeError, "from_rows"),
        (lambda: sim.Detector()(HARD[["px", "py", "pz"]]), puppi.InputError, "pdg_id or charge"),
        (lambda: sim.from_rows(np.ones((5, 4))), puppi.InputError, "shape"),
    ],
)
def test_errors(call, error, message):
    with pytest.raises(error, match=message):
        call()
