"""puppi.tcl on Delphes's own cards, and the files that result in Python."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import puppi

ak = pytest.importorskip("awkward")
uproot = pytest.importorskip("uproot")
compare_jets = pytest.importorskip("compare_jets")

# Name: the card, how many events to run, and the radius of its jets. The quickstart runs CMS's.
CARDS = {
    "CMS": ("delphes_card_CMS_PileUp.tcl", None, 0.5),
    "ATLAS": ("delphes_card_ATLAS_PileUp.tcl", 40, 0.6),
    "Phase-2": ("CMS_PhaseII/CMS_PhaseII_200PU_v04.tcl", 20, 0.4),
    "FCC-hh": ("FCC/FCChh_PileUp.tcl", 15, 0.4),
}


@pytest.fixture(scope="session")
def run_card(delphes):
    def run(name, events, edit=lambda text: text, ending=""):
        card = Path(os.environ["CONDA_PREFIX"], "cards", name)
        text = f"{edit(card.read_text())}\nsource puppi.tcl\n{ending}"
        return delphes(text, events, sources=card.parent.glob("*.tcl"))

    return run


@pytest.fixture(scope="session", params=CARDS)
def output(request, quickstart, run_card):
    """The file of a card with the fragment added, and the radius of its jets."""
    card, events, radius = CARDS[request.param]
    if events is None:
        return quickstart / "top_pairs.root", radius
    done, path = run_card(card, events)
    assert done.returncode == 0, done.stderr
    assert "PuppiModule" not in done.stderr
    return path, radius


def test_the_jets_are_narrower_than_the_cards_own(output):
    ratios, _ = compare_jets.measure(output[0])
    # With few jets, the mean distance from the median is steadier than a quantile.
    spread = {name: np.mean(abs(ratio / np.median(ratio) - 1)) for name, ratio in ratios.items()}
    print(spread, len(ratios["Jet"]))
    assert len(ratios["PuppiJet"]) >= 25
    assert spread["PuppiJet"] < spread["Jet"]
    assert 0.8 < np.median(ratios["PuppiJet"]) < 1.15


def test_the_missing_energy_is_better_than_the_cards_own(output):
    _, errors = compare_jets.measure(output[0])
    print({name: np.std(error) for name, error in errors.items()})
    assert np.std(errors["PuppiMET"]) < np.std(errors["MissingET"])


def test_python_makes_the_same_jets_and_missing_energy_from_the_file(output):
    ratios, errors = compare_jets.measure(output[0], "learned", radius=output[1])
    assert np.mean(abs(ratios["learned"] - ratios["PuppiJet"]) < 1e-3) > 0.9
    assert np.median(abs(errors["learned"] - errors["PuppiMET"])) < 0.1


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
    done, path = run_card(
        "CMS_PhaseII_140PU_conf4.tcl",
        2,
        lambda text: re.sub("module RunPUPPI", "module PuppiModule", text),
        ending,
    )
    assert done.returncode == 0, done.stderr
    with uproot.open(path) as file:
        kept, given = (ak.sum(file["Delphes"][f"{name}.ET"].array()) for name in ("Kept", "All"))
    assert 0 < kept < given / 3


def test_the_fragment_refuses_a_card_without_pileup(run_card):
    done, _ = run_card("delphes_card_CMS.tcl", 1)
    assert done.returncode != 0
    assert "puppi.tcl needs the module TrackPileUpSubtractor" in done.stderr


def python_module(*arguments):
    command = [sys.executable, "-m", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr
