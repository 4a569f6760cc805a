"""The coffea examples, with real coffea."""

import importlib
import re
import runpy
import sys
from types import SimpleNamespace

import numpy as np
import pytest

import puppi

ak = pytest.importorskip("awkward")
nanoevents = pytest.importorskip("coffea.nanoevents")
fastjet = pytest.importorskip("fastjet")
example = importlib.import_module("07_coffea_processor")

SAMPLE = example.SAMPLE_CORRECTIONS.with_name("pfnano.root")
ANALYSIS = example.PuppiJets("learned_v4", example.SAMPLE_CORRECTIONS)


def without_coffea(path):
    """The corrected jets' pT, and the missing pT, from `puppi.read` and plain sums."""
    events, jet_pt, missing = puppi.read(path, origin_rules="cms_run3"), [], []
    for event in events:
        p = event.particles
        w, w_met = (puppi.weights(p, preset=name) for name in ("learned_v4", "learned_v4_met"))
        anti_kt = fastjet.JetDefinition(fastjet.antikt_algorithm, 0.4)
        inputs = puppi.weighted_particles(p, w)[np.newaxis]
        (groups,) = fastjet.ClusterSequence(inputs, anti_kt).constituents(10).tolist()
        total, corrected = np.sum(np.asarray(w_met * p.pt) * np.exp(1j * np.asarray(p.phi))), []
        for group in groups:
            px, py, pz, energy = np.array([[x[c] for x in group] for c in ("px", "py", "pz", "E")])
            kind, pt = np.abs(np.asarray(p.pdg_id)[[x["index"] for x in group]]), px + 1j * py
            eta = np.arcsinh(pz.sum() / abs(pt.sum()))
            factor = ANALYSIS.correction.evaluate(abs(pt.sum()), eta, float(event.n_pileup))
            corrected.append(factor * abs(pt.sum()))
            is_hadronic = energy[np.isin(kind, (2, 11, 22))].sum() <= 0.9 * energy.sum()
            if is_hadronic and factor * abs(pt[kind != 13].sum()) > 15:
                total += (factor - 1) * pt[kind != 13].sum()
        missing.append(abs(total))
        jet_pt += [pt for pt in corrected if pt > 30]
    return np.array(jet_pt), np.array(missing)


def assert_histograms(found, path):
    for histogram, values in zip(found.values(), without_coffea(path), strict=True):
        expected = np.histogram(values, histogram.axes[0].edges)[0]
        assert expected.sum() >= 2
        assert histogram.values().tolist() == expected.tolist()


@pytest.mark.parametrize("mode", ["eager", "virtual", "dask"])
def test_each_mode_of_nanoevents_gives_the_same_objects(mode):
    factory = nanoevents.NanoEventsFactory.from_root(
        {str(SAMPLE): "Events"}, schemaclass=example.Schema, mode=mode
    )
    jets, missing = example.jets_and_missing_energy(
        factory.events(), "learned_v4", ANALYSIS.correction
    )
    found = [ak.flatten(jets.pt), missing.pt]
    for ours, expected in zip(found, without_coffea(SAMPLE), strict=True):
        values = ours.compute() if mode == "dask" else ours
        assert values.tolist() == pytest.approx(expected, abs=0.01)


@pytest.mark.filterwarnings("ignore::puppi.HardDepositRemovedWarning")
@pytest.mark.parametrize("mode", ["eager", "dask"])
def test_a_cms_tune_gives_its_own_missing_energy(mode):
    factory = nanoevents.NanoEventsFactory.from_root(
        {str(SAMPLE): "Events"}, schemaclass=example.Schema, mode=mode
    )
    none = SimpleNamespace(evaluate=lambda pt, *_: ak.ones_like(pt))
    found = example.jets_and_missing_energy(factory.events(), "cms_run2_v11", none)[1].pt
    events = puppi.read(SAMPLE, origin_rules="cms_run2_v11")
    origin = puppi.no_lepton_origins(events.particles)
    weights = puppi.weights(events, origin=origin, preset="cms_run2_v11_met")
    expected = puppi.missing_energy(events, weights=weights).pt.tolist()
    assert (found.compute() if mode == "dask" else found).tolist() == pytest.approx(
        expected, abs=0.01
    )


@pytest.mark.parametrize(
    ("pdg_id", "is_scaled"), [(13, False), (22, False), (11, False), (130, True)]
)
def test_the_type_1_correction_leaves_a_lone_muon_or_photon_alone(pdg_id, is_scaled):
    factory = nanoevents.NanoEventsFactory.from_root(
        {str(SAMPLE): "Events"}, schemaclass=example.Schema, mode="eager"
    )
    events = factory.events()
    candidates = events.PFCands
    is_first = ak.local_index(candidates) == ak.argmax(candidates.pdgId == 22, axis=1)
    candidates["pt"] = ak.where(is_first, 2000, candidates.pt)
    candidates["pdgId"] = ak.where(is_first, pdg_id, candidates.pdgId)
    changed = SimpleNamespace(PFCands=candidates, PV=events.PV)

    def missing(gain):
        correction = SimpleNamespace(evaluate=lambda pt, *_: 1 + gain * (pt > 1500))
        return example.jets_and_missing_energy(changed, "learned_v4", correction)[1]

    shifts = (missing(0.1) - missing(0)).pt.to_numpy()
    assert shifts == pytest.approx(200 * is_scaled, abs=20)


def test_the_corrections_that_a_release_stored_still_apply(root):
    path = root / "tests/package/stored/0943270-corrections.json"
    stored = example.PuppiJets("learned_v2", path).correction
    assert puppi.LearnedConfig.by_name("learned_v2").model.checksum() in stored.description
    assert 1 < stored.evaluate(50.0, 1.0, 50.0) < 1.2


def test_coffeas_factory_takes_the_stored_corrections(root, capsys):
    runpy.run_path(str(root / "examples/python/08_cms_corrections.py"))
    assert len(re.findall(r"\d\.\d+", capsys.readouterr().out)) > 2


def test_the_processor_in_one_process():
    assert_histograms(example.run([str(SAMPLE)], ANALYSIS, chunksize=1), SAMPLE)


def test_the_processor_on_dask_workers(monkeypatch, capsys):
    """As a script, whose imports the workers never run."""
    monkeypatch.setattr(sys, "argv", ["processor", str(SAMPLE), "--on", "dask"])
    runpy.run_path(example.__file__, run_name="__main__")
    printed = re.findall(r"(?:jet|missing)_pt ([\d ]+)", capsys.readouterr().out)
    here = example.run([str(SAMPLE)], ANALYSIS).values()
    assert [list(map(int, line.split())) for line in printed] == [
        h.values(flow=True).tolist() for h in here
    ]


@pytest.mark.filterwarnings("ignore:Branch Photon")
def test_the_processor_on_cms_events(shared):
    path = shared / "public/cms-pfnano.root"
    assert_histograms(example.run([str(path)], ANALYSIS), path)


def test_the_quickstart(root, tmp_path, monkeypatch, capsys):
    pytest.importorskip("matplotlib").use("Agg")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["quickstart"])
    runpy.run_path(str(root / "examples/python/06_coffea_quickstart.py"))
    everything, chs, weighted = map(float, re.findall(r"([\d.]+) jets", capsys.readouterr().out))
    assert everything > chs > 5 * weighted > 5
    assert (tmp_path / "jets.png").stat().st_size > 5000
