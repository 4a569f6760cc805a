"""The coffea examples, with real coffea."""

import importlib
import re
import runpy
import sys

import numpy as np
import pytest

import puppi

ak = pytest.importorskip("awkward")
nanoevents = pytest.importorskip("coffea.nanoevents")
fastjet = pytest.importorskip("fastjet")
example = importlib.import_module("07_coffea_processor")

SAMPLE = example.SAMPLE_CORRECTIONS.with_name("pfnano.root")
ANALYSIS = example.PuppiJets("learned_v2", example.SAMPLE_CORRECTIONS)


def without_coffea(path):
    """The corrected jets' pT, and the missing pT, from `puppi.read` and plain sums."""
    events, jet_pt, missing = puppi.read(path, origin_rules="cms_run3"), [], []
    for event in events:
        p = event.particles
        w, w_met = (puppi.weights(p, preset=name) for name in ("learned_v2", "learned_v2_met"))
        anti_kt = fastjet.JetDefinition(fastjet.antikt_algorithm, 0.4)
        inputs = puppi.weighted_particles(p, w)[np.newaxis]
        (raw,) = fastjet.ClusterSequence(inputs, anti_kt).inclusive_jets(10)
        pt, eta, phi = map(np.asarray, (raw.pt, raw.eta, raw.phi))
        corrected = pt * ANALYSIS.correction.evaluate(pt, eta, float(event.n_pileup))
        total = np.sum(np.asarray(w_met * p.pt) * np.exp(1j * np.asarray(p.phi)))
        missing.append(abs(total + np.sum(((corrected - pt) * np.exp(1j * phi))[corrected > 15])))
        jet_pt += list(corrected[corrected > 30])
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
        factory.events(), "learned_v2", ANALYSIS.correction
    )
    found = [ak.flatten(jets.pt), missing.pt]
    for ours, expected in zip(found, without_coffea(SAMPLE), strict=True):
        values = ours.compute() if mode == "dask" else ours
        assert values.tolist() == pytest.approx(expected, abs=0.01)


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
