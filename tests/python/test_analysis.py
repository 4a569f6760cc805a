"""Diagnostics, extra chi2 terms, missing energy, origins and the pileup estimate."""

import math

import numpy as np
import pytest

import puppi
from puppi import Origin, Reason


def test_explain(tiny, tiny_weights):
    found = puppi.explain(**tiny, n_pileup=1)
    assert found.weights == tiny_weights
    assert found.alpha == pytest.approx([*np.log([160, 80, 40]), -np.inf, np.log(160)], abs=1e-5)
    assert found.reason.tolist() == [Reason.pileup_track] * 3 + [Reason.leading_track, 0]
    assert (found.chi2[4], found.raw_weight[4]) == pytest.approx((1, 0.682689), abs=1e-5)
    assert (found.ndf[4], found.region[4]) == (1, 0)
    assert found.status.tolist() == [puppi.CalibrationStatus.calibrated] * 2
    assert (found.median[0], found.sigma[0]) == pytest.approx(np.log([80, 2]), abs=1e-5)
    assert found.sample_size[0] == 3


def test_explain_a_batch(events):
    ak = pytest.importorskip("awkward")
    kept = np.arange(6) != 1
    batch = puppi.explain(ak.mask(events.particles, kept), n_pileup=events.n_pileup, threads=2)
    single = puppi.explain(events.particles[4].to_numpy(), n_pileup=events.n_pileup[4])
    for name, values in vars(single).items():
        assert getattr(batch, name)[4].to_list() == values.tolist()
        assert getattr(batch, name)[1] is None


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        (puppi.Chi2Term([0, 0, 0, 0, 3]), 1 - math.exp(-2)),
        (puppi.Chi2Term(0, 0), 0.682689),
        (puppi.Chi2Term([3, 3, 3, 3, None]), 0.682689),
        ([puppi.Chi2Term(1), puppi.Chi2Term(2, [2] * 5)], 1 - 3 * math.exp(-2)),
        ([puppi.Chi2Term(3), puppi.Chi2Term(np.ma.masked_all(5))], 1 - math.exp(-2)),
    ],
)
def test_extra_chi2_adds_to_that_of_alpha(tiny, terms, expected):
    weights = puppi.weights(**tiny, n_pileup=1, extra_chi2=terms)
    assert weights.tolist() == pytest.approx([0, 0, 0, 1, expected], abs=1e-5)


@pytest.mark.parametrize(
    "terms",
    [puppi.Chi2Term([0, 0, 0, 0, -1]), [puppi.Chi2Term(5), puppi.Chi2Term([0, 0, 0, 0, -1])]],
)
def test_a_negative_term_is_refused(tiny, terms):
    with pytest.raises(puppi.InputError, match="event 0, particle 4: extra_chi2"):
        puppi.weights(**tiny, n_pileup=1, extra_chi2=terms)


@pytest.mark.parametrize("make", [puppi.chi2_from_dz, puppi.chi2_from_time])
def test_a_term_has_the_tail_of_the_chance_that_pileup_comes_so_close(make):
    term = make([0.4, -2.0, None], 0.3, beam_sigma=4.0)
    chances = [math.erf(x / math.hypot(4, 0.3) / math.sqrt(2)) for x in (0.4, 2.0)]
    assert [math.erfc(math.sqrt(chi2 / 2)) for chi2 in term.chi2[:2]] == pytest.approx(chances)
    assert term.ndf.tolist() == [1, 1, None]
    with pytest.raises(puppi.InputError, match="event 0, particle 1: resolution"):
        make([0.0, 0.0], [0.1, 0.0], beam_sigma=4.0)


def test_missing_energy():
    polar = puppi.missing_energy([3, 8, 5], [0, np.pi / 2, 1], [1, 0.5, 0])
    cartesian = puppi.missing_energy({"px": [3, 0], "py": [0, 8]}, weights=[1, 0.5])
    for missing in (polar, cartesian):
        assert list(vars(missing).values()) == pytest.approx([-3, -4, 5, math.atan2(-4, -3), 7])
    assert puppi.missing_energy([[2], [], [1, 1]], [[0], [], [0, 0]], 1).px.tolist() == [-2, 0, -2]
    with pytest.raises(puppi.InputError, match="event 0, particle 0: weight"):
        puppi.missing_energy([1], [0], [2])


def test_origins_by_cms_rules():
    tracks = {
        "pt": [1, 1, 1, 30, 1, 1, 5, 1],
        "eta": [0, 0, 0, 0, 0, 3, 0, 0],
        "charge": [1, -1, 2, 1, 1, 1, 1, 0],
        "vertex": [0, 2, 3, -1, None, -1, -1, 0],
        "nearest_vertex": [0, 0, 0, 0, 0, 0, 0, 0],
        "dz": [9, 0.1, 0.1, 9, 0, 0.2, 1, np.nan],
    }
    run3 = puppi.assign_origins(tracks, rules=puppi.origin_rules.cms_run3())
    phase2 = puppi.assign_origins(**tracks, rules=puppi.origin_rules.cms_phase2())
    assert run3.tolist() == [1, 1, 2, 1, 0, 1, 1, 0]
    assert phase2.tolist() == [1, 1, 2, 1, 0, 0, 1, 0]


def test_any_vertex_can_lead():
    event = {
        "pt": [1] * 3,
        "eta": [0] * 3,
        "charge": [1] * 3,
        "vertex": [0, 1, -1],
        "dz": [0, 5, 5],
    }
    origins = puppi.assign_origins([event, event], leading_vertex=[0, 1], leading_dz=[0, 5])
    assert np.array(origins).tolist() == [[1, 2, 2], [2, 1, 1]]
    with pytest.raises(puppi.InputError, match="event 1: leading_vertex must be a whole number"):
        puppi.assign_origins([event, event], leading_vertex=[0, 0.5])


def test_pileup_estimate():
    tracks = {
        "pt": [1, 1, 0.1, 1, 1],
        "eta": [0, 3, 0, 1, 0],
        "origin": [2, 2, 2, 2, Origin.leading],
    }
    counting = puppi.TrackCounting(tracks_per_collision=4)
    assert puppi.estimate_pileup(tracks, counting=counting) == 0.5
