"""PuppiModule inside Delphes, on a bare card."""

from pathlib import Path

import numpy as np
import pytest

import puppi

ak = pytest.importorskip("awkward")
uproot = pytest.importorskip("uproot")

HERE = Path(__file__).resolve().parent
CARD = (HERE / "card.tcl").read_text()
CONFIG = HERE.parent / "cli/data/edited.toml"
MODULES = f"""
weigh RunPUPPI Theirs $Table
weigh PuppiModule Swapped $Table
weigh PuppiModule Scaled "$Table; set ScaleEnergies true"
weigh PuppiModule Learned {{set WeightBranch Weights; set OutputArrayMET forMET}}
lappend TreeWriter::Branch Learned/forMET ForMET ParticleFlowCandidate
lappend TreeWriter::Branch Learned/puppiTracks Tracks Track Learned/puppiNeutrals Neutrals Tower
weigh PuppiModule Paper "$Table; set Preset paper"
weigh PuppiModule Factor {{set Preset cms_run3; set PileUpFactor 0.3}}
weigh PuppiModule Tuned {{set Config {CONFIG}}}
"""


@pytest.fixture(scope="module")
def output(delphes):
    done, path = delphes(CARD + MODULES, events=3)
    assert done.returncode == 0, done.stderr
    return path


def leaf(path, name):
    with uproot.open(path) as file:
        return ak.to_numpy(ak.flatten(file["Delphes"][name].array()))


def test_a_table_gives_the_output_of_run_puppi(output):
    assert np.count_nonzero(leaf(output, "Theirs.Charge") == 0) > 300
    for name in ("PT", "Eta", "E", "Eem", "Charge"):
        expected = leaf(output, f"Theirs.{name}")
        assert leaf(output, f"Swapped.{name}") == pytest.approx(expected, rel=1e-3, abs=1e-5)


@pytest.mark.parametrize("module", ["Scaled", "Learned", "Tuned"])
def test_a_neutrals_deposits_add_up_to_its_energy(output, module):
    neutral = leaf(output, f"{module}.Charge") == 0
    deposits = leaf(output, f"{module}.Eem") + leaf(output, f"{module}.Ehad")
    assert neutral.any()
    assert deposits[neutral] == pytest.approx(leaf(output, f"{module}.E")[neutral], rel=1e-4)


@pytest.mark.filterwarnings("ignore::puppi.HardDepositRemovedWarning")
@pytest.mark.parametrize(
    ("branch", "preset", "count"),
    [
        ("Learned", "learned", lambda vertices: vertices),
        ("ForMET", "learned_met", lambda vertices: vertices),
        ("Paper", "paper", lambda vertices: vertices - 1),
        ("Factor", "cms_run3", lambda vertices: 0.3 * vertices),
        ("Tuned", puppi.Config.load(CONFIG), lambda vertices: vertices),
    ],
)
def test_the_weights_are_those_that_python_gives_the_file(output, branch, preset, count):
    events = puppi.read(output, collection=["EFlowTrack", "EFlowPhoton"])
    weights = puppi.weights(events.particles, n_pileup=count(events.n_pileup), preset=preset)
    expected = ak.sum(weights * events.particles.pt)
    assert leaf(output, f"{branch}.PT").sum() == pytest.approx(expected, rel=2e-3)


def test_the_weight_branch_runs_beside_the_output(output):
    weights, pt = leaf(output, "Weights.Weight"), leaf(output, "Learned.PT")
    inputs = np.concatenate([leaf(output, "EFlowTrack.PT"), leaf(output, "EFlowPhoton.ET")])
    assert (weights < 0.9).any()
    assert np.abs((pt / weights)[:, None] / inputs - 1).min(axis=1).max() < 1e-6
    assert len(pt) == len(leaf(output, "Tracks.PT")) + len(leaf(output, "Neutrals.ET"))


def test_the_file_records_the_version_and_the_method(output):
    with uproot.open(output) as file:
        record, learned = file["FactorInfo"], file["LearnedInfo"]
    assert learned.endswith(f"checksum {puppi.LearnedModel().checksum()}")
    assert record.startswith(f"puppi {puppi.__version__}, Preset cms_run3, PileUpFactor 0.3, ")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("$Table; add MetricId 5", "MetricId has 8 entries, but EtaMinBin has 7"),
        ("set preset paper", "preset is not a parameter"),
        ("set Preset cms", "Preset 'cms' is not one of: learned "),
        ("set Model absent.model", "absent.model: cannot open"),
        ("set Config absent.toml", "absent.toml"),
        (f"set Config {CONFIG}; set Preset paper", "Preset cannot be set together with Config"),
        ("set TrackInputArray Vertexing/leading", "TrackInputArray has had 0 tracks marked"),
    ],
)
def test_a_mistake_stops_the_run(delphes, settings, message):
    done, _ = delphes(f'{CARD}weigh PuppiModule Ours "{settings}"', events=3)
    assert done.returncode == 1
    assert f"module 'Ours': {message}" in done.stderr


def test_running_before_the_subtractor_stops_the_run(delphes):
    path = "set ExecutionPath {PileUpMerger Propagator Neutrals Ours Vertexing TreeWriter}"
    done, _ = delphes(f"{CARD}weigh PuppiModule Ours $Table\n{path}", events=3)
    assert done.returncode == 1
    assert "TrackPileUpSubtractor must also come before this module" in done.stderr


@pytest.mark.parametrize("pileup", [0, 1])
def test_little_pileup_is_no_mistake(delphes, pileup):
    card = f"{CARD}weigh PuppiModule Ours {{}}\nset PileUpMerger::MeanPileUp {pileup}"
    done, _ = delphes(card, events=40)
    assert done.returncode == 0, done.stderr
    assert "PuppiModule" not in done.stderr


def test_a_warning_of_the_library_speaks_of_the_card(delphes):
    card = f"""{CARD}
    module EnergyScale InMeV {{set InputArray Neutrals/eflowPhotons; set ScaleFormula 1000}}
    module EnergyScale TracksInMeV {{
      set InputArray Propagator/chargedHadrons; set ScaleFormula 1000
    }}
    set ExecutionPath [linsert $ExecutionPath 4 InMeV TracksInMeV]
    weigh PuppiModule Ours {{set NeutralInputArray InMeV/jets}}
    set Ours::TrackInputArray TracksInMeV/jets
    """
    done, _ = delphes(card, events=3)
    assert done.stderr.count("in event 1: the momenta look like MeV, but Delphes needs GeV") == 1
