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
    term = make([0.4, -2.0, None, np.nan], 0.3, beam_sigma=4.0)
    chances = [math.erf(x / math.hypot(4, 0.3) / math.sqrt(2)) for x in (0.4, 2.0)]
    assert [math.erfc(math.sqrt(chi2 / 2)) for chi2 in term.chi2[:2]] == pytest.approx(chances)
    assert term.ndf.tolist() == [1, 1, None, 0]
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
    assert puppi.assign_origins([event, event], leading_vertex=None) == [None, None]


def test_pileup_estimate():
    tracks = {
        "pt": [1, 1, 0.1, 1, 1],
        "eta": [0, 3, 0, 1, 0],
        "origin": [2, 2, 2, 2, Origin.leading],
    }
    counting = puppi.TrackCounting(tracks_per_collision=4)
    assert puppi.estimate_pileup(tracks, counting=counting) == 0.5


@pytest.fixture
def cone():
    """A spectator, a track and a neutral across the seam in phi from it, and one far away."""
    particles = {"pt": [20, 2, 4, 8], "eta": [0, 0.1, 0, 1], "phi": [3.1, 3.1, -3.1, 3.1]}
    return particles | {"origin": [3, 1, 0, 0]}, [1, 1, 0.5, 1], {"pt": 20, "eta": 0, "phi": 3.1}


def test_isolation(cone):
    particles, weights, muon = cone
    assert vars(puppi.isolation(muon, particles, weights)) == pytest.approx(
        {"tracks": 2, "neutrals": 2, "total": 4, "relative": 0.2}
    )
    assert puppi.isolation(muon, particles, 1, radius=1.1, veto_radius=0.09).total == 10
    with pytest.raises(puppi.ConfigError, match="veto_radius"):
        puppi.isolation(muon, particles, 1, veto_radius=1)


def test_isolation_in_many_events(cone):
    ak = pytest.importorskip("awkward")
    particles, weights, muon = cone
    particles, weights = ak.zip({k: [v] * 3 for k, v in particles.items()}), [weights] * 3
    far = muon | {"eta": 1.1}
    lists = puppi.isolation(ak.Array([[far, muon], [], [None, muon]]), particles, weights)
    assert lists.total.to_list() == [[8, 4], [], [None, 4]]
    one_each = puppi.isolation(
        ak.Array([far, None, muon]), particles.mask[np.ones(3) == [0, 1, 1]], 1
    )
    assert one_each.total.to_list() == [None, None, 6]
    with pytest.raises(puppi.InputError, match="candidates has 2 events, but particles has 3"):
        puppi.isolation([muon, muon], particles, 1)
    with pytest.raises(puppi.InputError, match="event 2, particle 0: weight"):
        puppi.isolation([muon] * 3, particles, [[1] * 4, [1] * 4, [2] * 4])


def test_a_track_in_no_fit_may_stay_unknown():
    track = {"pt": [3], "eta": [2.45], "charge": [1], "dz": [0.5]}
    rules = puppi.origin_rules.cms_run3()
    assert puppi.assign_origins(track, rules=rules) == Origin.unknown
    assert puppi.assign_origins(track, rules="cms_run2_v15") == Origin.pileup
    rules.dz_marks_pileup = True
    assert puppi.assign_origins(track, rules=rules) == Origin.pileup


def test_origins_from_cms_s_columns():
    columns = {
        "pt": [1, 1, 1, 1, 1],
        "eta": [0, 0, 0, 0, 0],
        "charge": [1, 1, 1, 1, 0],
        "pdgId": [211, 211, 211, 211, 22],
        "dz": [0, 2, 0.1, 2, -1],
        "fromPV": [3, 0, 0, 1, 3],
        "vertexRef": [0, 1, 1, 5, 0],
    }
    candidates = {f"PFCands_{name}": column for name, column in columns.items()}
    assert puppi.cms_origins(candidates).tolist() == [1, 2, 1, 0, 0]
    v11 = puppi.origin_rules.cms_run2_v11()
    assert puppi.cms_origins(candidates, rules=v11).tolist() == [1, 2, 2, 2, 0]
    del candidates["PFCands_fromPV"]
    assert puppi.cms_origins(candidates, pv_assoc_quality=7).tolist() == [1, 2, 1, 2, 0]
    with pytest.raises(puppi.InputError, match="particle 0: pv_assoc_quality or from_pv is needed"):
        puppi.cms_origins(candidates)


def test_no_lepton_origins(tiny):
    pdg_id = [11, -13, 211, 13, 22]
    assert puppi.no_lepton_origins(tiny["origin"], pdg_id).tolist() == [3, 3, 2, 3, 0]
    assert puppi.no_lepton_origins(tiny | {"pdgId": pdg_id}).tolist() == [3, 3, 2, 3, 0]


def test_each_name_has_its_function():
    for module in (puppi.presets, puppi.origin_rules):
        assert all(getattr(module, name)() == module.by_name(name) for name in module.NAMES)
