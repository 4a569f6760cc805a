"""puppi.jets, and the quality of jets and of missing energy."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import puppi

ak = pytest.importorskip("awkward")
fastjet = pytest.importorskip("fastjet")

MOMENTUM = ["pt", "eta", "phi", "mass"]
QUALITY = ["pileup_probability", "pt_error", "passes_loose", "passes_medium", "passes_tight"]


def flat(column):
    return ak.to_numpy(ak.ravel(column))


def width(pulls):
    return np.diff(np.quantile(pulls, [0.16, 0.84]))[0] / 2


@pytest.mark.parametrize(("algorithm", "radius"), [("antikt", 0.4), ("kt", 0.7), ("cambridge", 1)])
@pytest.mark.parametrize("preset", ["learned", "cms_run3"])
def test_they_are_fastjets_jets_of_the_weighted_particles(events, preset, algorithm, radius):
    definition = fastjet.JetDefinition(getattr(fastjet, f"{algorithm}_algorithm"), float(radius))
    inputs = puppi.weighted_particles(events, preset=preset)
    expected = fastjet.ClusterSequence(inputs, definition).inclusive_jets(8)
    expected = expected[ak.argsort(-expected.pt)]
    jets = puppi.jets(events, preset, radius, 8, algorithm=algorithm)
    assert jets.fields == MOMENTUM + QUALITY * (preset == "learned")
    assert ak.num(jets).tolist() == ak.num(expected).tolist()
    for name in MOMENTUM:
        assert flat(jets[name]) == pytest.approx(flat(getattr(expected, name)), abs=1e-4)
    assert flat((jets[:, :1] + jets[:, :1]).pt) == pytest.approx(2 * flat(jets.pt[:, :1]))


def test_every_kind_of_input_gives_the_same_jets(events):
    expected = puppi.jets(events)
    tables = [{name: event[name].to_numpy() for name in event.fields} for event in events.particles]
    assert puppi.jets(tables[2]).tolist() == [tuple(jet.values()) for jet in expected[2].tolist()]
    assert puppi.jets(events.particles[2]).tolist() == expected[2].tolist()
    assert puppi.jets(events, threads=2).tolist() == expected.tolist()
    assert pickle.loads(pickle.dumps(expected)).pt_error.tolist() == expected.pt_error.tolist()

    is_even = np.arange(len(events)) % 2 == 0
    assert (
        puppi.jets(ak.mask(events.particles, is_even)).tolist() == expected.mask[is_even].tolist()
    )
    emptied = events.particles[ak.broadcast_arrays(is_even, events.particles.pt)[0]]
    assert puppi.jets(emptied).tolist()[::2] == expected.tolist()[::2]
    assert puppi.jets(emptied).tolist()[1::2] == [[]] * 3
    assert puppi.jets(events[:0]).fields == puppi.jets(events, min_pt=1e6).fields == expected.fields


def test_on_dask_they_are_lazy_and_the_same(events):
    dak = pytest.importorskip("dask_awkward")
    lazy = dak.from_awkward(events, 3)
    jets, missing = puppi.jets(lazy), puppi.missing_energy(lazy, preset="learned")
    assert isinstance(jets, dak.Array)
    expected = puppi.jets(events)
    assert jets.compute().tolist() == expected.tolist()
    kept = jets[jets.passes_tight].px.compute()
    assert kept.tolist() == expected[expected.passes_tight].px.tolist()
    eager = puppi.missing_energy(events, preset="learned")
    assert missing.significance.compute().tolist() == eager.significance.tolist()
    with pytest.raises(AttributeError, match="pileup_probability"):
        _ = puppi.jets(lazy, "paper").pileup_probability


@pytest.mark.parametrize("preset", ["cms_run3", "learned_v3"])
def test_a_preset_or_an_older_model_says_that_it_has_no_quality(events, preset):
    jets, missing = puppi.jets(events, preset), puppi.missing_energy(events, preset=preset)
    one = puppi.missing_energy(events.particles[0], preset=preset, n_pileup=12)
    asked = [(jets, "pt_error"), (jets[0, 0], "pileup_probability"), (missing, "cov_xx")]
    for result, name in [*asked, (one, "significance")]:
        with pytest.raises(AttributeError, match=f"no {name}: it takes preset='learned'"):
            getattr(result, name)


@pytest.mark.filterwarnings("ignore::puppi.HardDepositRemovedWarning")
@pytest.mark.parametrize("preset", ["paper", "delphes_phase2", "learned_v3"])
def test_any_method_but_cms_s_sums_its_second_set_of_weights(events, preset):
    missing = puppi.missing_energy(events, preset=preset)
    for_missing_energy = puppi.weights(events, preset=preset, with_met_weights=True)[1]
    assert missing.tolist() == puppi.missing_energy(events, weights=for_missing_energy).tolist()


@pytest.mark.filterwarnings("ignore::puppi.HardDepositRemovedWarning")
@pytest.mark.parametrize("name", [name for name in puppi.presets.NAMES if name.startswith("cms")])
def test_a_cms_preset_gives_cms_s_missing_energy_and_the_old_route_says_so(events, name):
    particles, index = events.particles, ak.local_index(events.particles)
    is_muon = index == ak.argmax(
        particles.origin == puppi.Origin.leading, axis=1, mask_identity=False
    )
    is_photon = index == ak.argmax(
        (particles.pdg_id == 22) & (abs(particles.eta) < 2), axis=1, mask_identity=False
    )
    particles = ak.with_field(particles, ak.where(is_muon, 13, particles.pdg_id), "pdg_id")
    particles = ak.with_field(particles, ak.where(is_muon | is_photon, 45, particles.pt), "pt")
    own = f"{name}_met" if f"{name}_met" in puppi.presets.NAMES else name
    origin = puppi.no_lepton_origins(particles)
    weights = puppi.weights(particles, origin=origin, n_pileup=12, preset=own)
    expected = puppi.missing_energy(particles, weights=weights)
    for preset in (name, replace(puppi.presets.by_name(name), bad_particles="drop")):
        found = puppi.missing_energy(particles, n_pileup=12, preset=preset)
        assert found.tolist() == expected.tolist()
        for old in (puppi.weights, puppi.weighted_particles):
            with pytest.warns(puppi.PuppiWarning, match=r"puppi.missing_energy\(events, preset"):
                both = old(particles, n_pileup=12, preset=preset, with_met_weights=True)
            assert both[0].tolist() == both[1].tolist()
    of_jets = puppi.weights(particles, n_pileup=12, preset=name)
    assert puppi.missing_energy(particles, weights=of_jets).tolist() != expected.tolist()
    with pytest.warns(puppi.PuppiWarning, match="no PDG ids"):
        puppi.missing_energy(particles[["pt", "eta", "phi", "origin"]], n_pileup=12, preset=name)


def test_missing_energy_takes_its_own_weights_and_its_significance_is_a_chi2(events):
    missing = puppi.missing_energy(events, preset="learned")
    expected = puppi.missing_energy(events, weights=puppi.weights(events, preset="learned_met"))
    assert missing.px.tolist() == expected.px.tolist()
    for event in missing:
        covariance = [[event.cov_xx, event.cov_xy], [event.cov_xy, event.cov_yy]]
        vector = np.array([event.px, event.py])
        assert event.significance == pytest.approx(vector @ np.linalg.solve(covariance, vector))
    columns = {
        name: flat(events.particles[0][name]) for name in ("eta", "origin", "mass", "pdg_id")
    }
    one = puppi.missing_energy(
        flat(events.particles[0].pt), flat(events.particles[0].phi), preset="learned_met", **columns
    )
    assert isinstance(one, puppi.MissingEnergy)
    assert pickle.loads(pickle.dumps(one)).cov_xy == missing.cov_xy[0]


def test_bad_arguments_are_named(events):
    for setting in ({"radius": 0}, {"radius": np.nan}, {"min_pt": -1}, {"algorithm": "cone"}):
        with pytest.raises(puppi.ConfigError, match=next(iter(setting))):
            puppi.jets(events, **setting)
    with pytest.raises(TypeError, match="not both"):
        puppi.missing_energy(events, weights=1, preset="learned")
    with pytest.raises(TypeError, match="without a preset"):
        puppi.missing_energy(events, weights=1, dz=0)


def test_the_displaced_jet_of_a_file_is_kept(root):
    events = puppi.read(root / "tests/field/tables/displaced_jet.csv.gz")
    p = events.particles
    is_own = (p.in_jet == 1) & (p.origin == puppi.Origin.leading)
    assert ak.sum((puppi.weights(events, preset="learned") * p.pt)[is_own]) > 0.85 * 39.3


@pytest.mark.parametrize("name", ["cms50", "atlas60", "phase2_200"])
def test_the_quality_is_true_on_delphess_events(shared, name):
    events = puppi.read(shared / f"detectors/{name}.csv.gz")
    particles, jets = events.particles, puppi.jets(events, min_pt=25)

    def hardest_near(particles, weights):
        inputs = puppi.weighted_particles(particles, weights)
        anti_kt = fastjet.JetDefinition(fastjet.antikt_algorithm, 0.4)
        true = fastjet.ClusterSequence(inputs, anti_kt).inclusive_jets(10)
        found, true = ak.unzip(ak.cartesian([jets, true], nested=True))
        return flat(ak.fill_none(ak.max(true.pt[found.deltaR(true) < 0.3], axis=2), 0))

    hard = puppi.read(shared / "events/dijet.pu14.gz", max_events=len(events)).particles
    is_fake, pt = hardest_near(hard, 1) == 0, flat(jets.pt)
    probability = flat(jets.pileup_probability)[pt < 50]
    assert probability.mean() == pytest.approx(is_fake[pt < 50].mean(), abs=0.1)
    assert flat(jets.passes_medium)[(pt < 50) & ~is_fake].mean() == pytest.approx(0.9, abs=0.06)

    ideal = hardest_near(particles, particles.leading_fraction)
    pulls = ((pt - ideal) / flat(jets.pt_error))[~is_fake & (ideal > 0) & (pt < 200)]
    assert 0.8 < width(pulls) < 1.2
    found = puppi.missing_energy(events, preset="learned")
    ideal = puppi.missing_energy(events, weights=particles.leading_fraction)
    pulls = [(found.px - ideal.px) / found.cov_xx**0.5, (found.py - ideal.py) / found.cov_yy**0.5]
    assert 0.8 < width(np.concatenate([flat(x) for x in pulls])) < 1.2
