"""puppi.tcl on Delphes's own cards, and the files that result in Python."""

import re
import subprocess
import sys

import numpy as np
import pytest
from cards import CARDS

import puppi

ak = pytest.importorskip("awkward")
uproot = pytest.importorskip("uproot")
compare_jets = pytest.importorskip("compare_jets")
delphes_weights = pytest.importorskip("delphes_weights").delphes_weights

STILL_ON_RUN_PUPPI = {
    "Phase-2": [
        "PhotonLoose PhotonTight Electron MuonLoose MuonTight JetPUPPI JetPUPPIAK8 PuppiMissingET"
        " ScalarHT"
    ],
    "FCC-hh": ["Photon Electron Muon Jet PuppiMissingET ScalarHT"],
}


def swap(card):
    return card.replace("module RunPUPPI", "module PuppiModule")


@pytest.fixture(scope="session", params=CARDS)
def output(request, quickstart, run_card):
    """The file of a card with the fragment added, and the radius of its jets."""
    card, events, radius = CARDS[request.param]
    if events is None:
        return quickstart / "top_pairs.root", radius
    done, path = run_card(card, events)
    assert done.returncode == 0, done.stderr
    assert "PuppiModule" not in done.stderr
    named = re.findall(r"RunPUPPI.*: (.*?)\. To", done.stderr)
    assert named == STILL_ON_RUN_PUPPI.get(request.param, [])
    return path, radius


def spread(ratios):
    """The mean distance from the median, without the worst tenth: a steady width for few jets."""
    distances = np.sort(abs(ratios / np.median(ratios) - 1))
    return distances[: len(distances) * 9 // 10].mean()


def test_the_jets_are_narrower_than_the_cards_own(output):
    ratios, _ = compare_jets.measure(output[0])
    assert len(ratios["PuppiJet"]) >= 60
    assert spread(ratios["PuppiJet"]) < spread(ratios["Jet"])
    assert 0.8 < np.median(ratios["PuppiJet"]) < 1.15


def test_the_missing_energy_is_better_than_the_cards_own(output):
    _, errors = compare_jets.measure(output[0])
    assert np.std(errors["PuppiMET"]) < np.std(errors["MissingET"])


def test_python_makes_the_same_jets_and_missing_energy_from_the_file(output):
    ratios, errors = compare_jets.measure(output[0], "learned", radius=output[1])
    assert np.mean(abs(ratios["learned"] - ratios["PuppiJet"]) < 1e-3) > 0.9
    assert np.median(abs(errors["learned"] - errors["PuppiMET"])) < 0.1


def test_the_quality_is_that_which_python_gives_the_file(output):
    events = puppi.read(output[0])
    jets, missing = (
        puppi.jets(events, radius=output[1]),
        puppi.missing_energy(events, preset="learned"),
    )
    with uproot.open(output[0]) as file:
        tree = file["Delphes"]
        pt = tree["PuppiJet.PT"].array()
        is_same = (ak.num(pt) == ak.num(jets)) & (abs(ak.sum(pt, -1) - ak.sum(jets.pt, -1)) < 0.01)
        assert ak.sum(is_same) > 10
        for name in ("pileup_probability", "pt_error"):
            written = tree[f"PuppiJet_{name}.Weight"].array()[is_same]
            assert np.quantile(ak.flatten(abs(written - jets[name][is_same])), 0.9) < 0.01
        for name in ("significance", "cov_xx", "cov_xy", "cov_yy"):
            written = tree[f"PuppiMET_{name}.Weight"].array()[:, 0]
            assert np.median(abs(written / missing[name] - 1)) < 0.01


def test_the_file_holds_the_whole_generated_event(output):
    truth = puppi.read(output[0], generated=True).particles
    with uproot.open(output[0]) as file:
        missing = compare_jets.read_met(file["Delphes"], "GenMissingET")
    assert ak.to_numpy(ak.sum(truth.pt * np.cos(truth.phi), axis=1)) == pytest.approx(
        -missing.real, abs=10
    )


def test_the_quickstart_ends_in_a_plot(quickstart):
    assert (quickstart / "jets.png").read_bytes().startswith(b"\x89PNG")


def test_the_cards_own_modules_can_take_over_the_jets(run_card):
    ending = "set JetEnergyScale::InputArray PuppiJetFinder/jets"
    done, path = run_card(CARDS["CMS"][0], 10, ending=ending)
    assert done.returncode == 0, done.stderr
    with uproot.open(path) as file:
        jets = file["Delphes"].arrays(["Jet.PT", "Jet.BTag", "PuppiJet.PT"])
    assert np.isin(*(ak.to_numpy(ak.flatten(jets[pt])) for pt in ("Jet.PT", "PuppiJet.PT"))).all()
    assert ak.any(jets["Jet.BTag"])


def test_the_card_with_two_metrics_in_a_band_runs(run_card):
    ending = """
    set RunPUPPI::TrackInputArray Calorimeter/eflowTracks
    set ExecutionPath [lrange $ExecutionPath 0 [puppi_last $ExecutionPath PuppiMET]]
    lappend ExecutionPath RunPUPPI TreeWriter
    set TreeWriter::Branch {RunPUPPI/puppiNeutrals Kept Tower}
    lappend TreeWriter::Branch NeutralTowerMerger/eflowTowers All Tower
    """
    done, path = run_card("CMS_PhaseII_140PU_conf4.tcl", 2, swap, ending)
    assert done.returncode == 0, done.stderr
    with uproot.open(path) as file:
        kept, given = (ak.sum(file["Delphes"][f"{name}.ET"].array()) for name in ("Kept", "All"))
    assert 0 < kept < given / 3


def test_a_card_that_only_swaps_run_puppi_gets_the_weights_of_the_python_recipe(run_card):
    done, path = run_card(
        CARDS["FCC-hh"][0], 2, swap, "lappend TreeWriter::Branch RunPUPPI/PuppiParticles Kept Track"
    )
    assert done.returncode == 0, done.stderr
    events = puppi.read(path)
    weights = delphes_weights(events, "delphes_fcc_hh")
    expected = (weights * events.particles.pt)[weights > 0]
    with uproot.open(path) as file:
        kept = file["Delphes"]["Kept.PT"].array()
    assert np.sort(ak.flatten(kept)).to_numpy() == pytest.approx(
        np.sort(ak.flatten(expected)).to_numpy(), rel=1e-3
    )


def test_measured_positions_and_times_reach_the_weights(run_card):
    clock = """
    module TimeSmearing Clock {set InputArray TrackSmearing/tracks; set TimeResolution 30e-12}
    set ExecutionPath [linsert $ExecutionPath [puppi_last $ExecutionPath Calorimeter] Clock]
    set Calorimeter::TrackInputArray Clock/tracks
    """
    done, path = run_card(CARDS["ATLAS"][0], 8, ending=clock)
    assert done.returncode == 0, done.stderr
    assert "PuppiModule" not in done.stderr
    particles = puppi.read(path).particles
    leading = ak.flatten(particles[(particles.origin == puppi.Origin.leading) & (particles.pt > 2)])
    for name in ("dz", "dt"):
        pulls = ak.to_numpy(leading[name] / leading[f"{name}_error"])
        assert 0.4 < np.nanmedian(abs(pulls)) < 1.3, name
    weights = puppi.weights(particles, n_pileup=50, preset="learned")
    with uproot.open(path) as file:
        kept = file["Delphes"].arrays(["PuppiWeight.Weight", "PuppiCandidate.IsRecoPU"])
    assert ak.sum(kept["PuppiWeight.Weight"]) == pytest.approx(ak.sum(weights), rel=2e-3)
    assert not ak.any(kept["PuppiCandidate.IsRecoPU"])


def test_the_fragment_refuses_a_card_without_pileup(run_card):
    done, _ = run_card("delphes_card_CMS.tcl", 1)
    assert done.returncode != 0
    assert "puppi.tcl needs the module TrackPileUpSubtractor" in done.stderr


def python_module(*arguments):
    command = [sys.executable, "-m", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def test_recommend_needs_only_the_file(quickstart, tmp_path):
    file = quickstart / "top_pairs.root"
    python_module("puppi.study", "recommend", file, "--max-events", 40, "--jobs", 1, "-o", tmp_path)
    assert (tmp_path / "tuned.toml").exists()


def test_a_model_is_fine_tuned_on_the_file_and_runs_in_delphes(quickstart, run_card, tmp_path):
    file, model = quickstart / "top_pairs.root", tmp_path / "tuned.model"
    python_module(
        "puppi.train",
        file,
        "--truth",
        file,
        "--fine-tune",
        "--events",
        40,
        "--epochs",
        1,
        "-o",
        model,
    )
    done, path = run_card(CARDS["CMS"][0], 5, ending=f"set Puppi::Model {model}")
    assert done.returncode == 0, done.stderr
    particles = puppi.read(path).particles
    with uproot.open(path) as output:
        total = ak.sum(output["Delphes"]["PuppiWeight.Weight"].array())
    weights = puppi.weights(particles, n_pileup=50, preset=puppi.LearnedModel.load(model))
    assert total == pytest.approx(ak.sum(weights), rel=2e-3)
