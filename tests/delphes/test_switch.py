"""switch_to_puppi, and the wiring that users do themselves, on ttH events with H to two photons."""

import re

import numpy as np
import pytest
from cards import CARDS

import puppi

ak = pytest.importorskip("awkward")
uproot = pytest.importorskip("uproot")
compare_jets = pytest.importorskip("compare_jets")

HIGGS = """
Top:gg2ttbar = off
Top:qqbar2ttbar = off
HiggsSM:gg2Httbar = on
25:onMode = off
25:onIfMatch = 22 22
24:onMode = off
24:onPosIfAny = 11 13
24:onNegIfAny = 1 2 3 4
"""
# How many events to run, and the branches of jets with tags, photons, electrons and muons.
USUAL = ("Jet", "Photon", "Electron", "Muon")
SWITCHED = {
    "CMS": (60, *USUAL),
    "ATLAS": (60, *USUAL),
    "Phase-2": (50, "JetPUPPI", "PhotonLoose", "Electron", "MuonLoose"),
    "FCC-hh": (25, *USUAL),
}
# The Phase-2 card drops a fifth of its isolated electrons at random, which would hide our losses.
ALL_ELECTRONS = "\nset ElectronEfficiency::EfficiencyFormula 1"


class Output:
    def __init__(self, done, path):
        assert done.returncode == 0, done.stderr
        self.stderr, self.path, self.tree = done.stderr, path, uproot.open(path)["Delphes"]

    def __getitem__(self, leaf):
        return self.tree[leaf].array()

    def objects(self, branch, *leaves):
        return ak.zip({x.lower(): self[f"{branch}.{x}"] for x in ("PT", "Eta", "Phi", *leaves)})

    def generated(self):
        return puppi.read(self.path, generated=True).particles

    def prompt(self, *ids, cone=0.5):
        """The generated ones above 20 GeV that have under a tenth of their pT around them."""
        everything = self.generated()
        hard = central(everything[sum(abs(everything.pdg_id) == i for i in ids) > 0], 20)
        return hard[pt_near(hard, everything, cone) < 1.1 * hard.pt]


def central(objects, min_pt):
    return objects[(objects.pt > min_pt) & (abs(objects.eta) < 2.4)]


def pt_near(centres, others, radius):
    centre, other = ak.unzip(ak.cartesian([centres, others], nested=True))
    delta_phi = (centre.phi - other.phi + np.pi) % (2 * np.pi) - np.pi
    return ak.sum(other.pt * (np.hypot(centre.eta - other.eta, delta_phi) < radius), axis=2)


def count(objects):
    return int(ak.sum(ak.num(objects)))


@pytest.fixture(scope="module")
def outputs(run_card):
    made = {}

    def of(name):
        if name not in made:
            ending = "switch_to_puppi" + (ALL_ELECTRONS if name == "Phase-2" else "")
            run = run_card(CARDS[name][0], SWITCHED[name][0], ending=ending, more=HIGGS)
            made[name] = Output(*run)
        return made[name]

    return of


@pytest.fixture(params=SWITCHED)
def card(request):
    return request.param


def test_nothing_is_warned_of(outputs, card):
    assert "Puppi" not in outputs(card).stderr
    assert "RunPUPPI" not in outputs(card).stderr


def test_there_are_as_many_jets_and_b_tags_as_were_generated(outputs, card):
    output, (events, branch, *_) = outputs(card), SWITCHED[card]
    jets, generated = central(output.objects(branch, "BTag"), 40), output.objects("GenJet")
    prompt = output.prompt(11, 13, 22, cone=0.3 if card == "FCC-hh" else 0.5)  # The card's own.
    everything = output.generated()
    if card != "Phase-2":  # That card removes no overlaps.
        generated = generated[pt_near(generated, prompt, 0.2) == 0]
        assert count(jets[pt_near(jets, prompt, 0.2) > 0]) < 0.25 * count(prompt)
    generated = generated[pt_near(generated, everything, 0.4) > generated.pt / 2]  # No neutrinos.
    assert count(jets) / count(central(generated, 40)) == pytest.approx(1, abs=0.15)
    # Of the two b quarks, about three quarters make such a jet, and the cards tag 60 to 85%.
    tags = jets.btag & (2 if card == "Phase-2" else 1)
    assert 0.35 < ak.count_nonzero(tags) / (2 * events) < 0.9


@pytest.mark.parametrize("kind", ["photons", "leptons"])
def test_the_prompt_leptons_and_photons_are_found_and_pileup_adds_few(outputs, card, kind):
    output, branches = outputs(card), SWITCHED[card]
    branches, ids = (branches[2:3], [22]) if kind == "photons" else (branches[3:], [11, 13])
    found = ak.concatenate([output.objects(branch) for branch in branches], axis=1)
    prompt, everything = output.prompt(*ids), output.generated()
    ratios = ak.to_numpy(ak.flatten(pt_near(prompt, found, 0.2) / prompt.pt))
    assert len(ratios) >= 10
    assert np.mean(ratios > 0) > (0.8 if card == "Phase-2" else 0.7)
    assert np.median(ratios[ratios > 0]) == pytest.approx(1, abs=0.02)
    alike = everything[sum(abs(everything.pdg_id) == i for i in ids) > 0]
    assert count(found[pt_near(found, alike, 0.2) < found.pt / 2]) < len(found)


def test_they_are_kept_whole_and_shield_no_pileup(outputs, card):
    output = outputs(card)
    kept = ak.with_field(output.objects("PuppiCandidate"), output["PuppiWeight.Weight"], "weight")
    prompt, everything = output.prompt(11, 13, 22), output.generated()
    own = kept[(kept.pt > 18) & (pt_near(kept, prompt, 0.15) > 0)]
    assert ak.mean(own.weight == 1) > 0.95
    around = pt_near(own, kept, 0.3) - own.pt - pt_near(own, everything[everything.pt < 18], 0.3)
    assert np.median(ak.flatten(around)) < 0.2


def test_every_jet_and_the_sums_are_of_our_candidates(outputs, card):
    output, branches = outputs(card), outputs(card).tree.keys(recursive=False)
    ours = output["PuppiCandidate.fUniqueID"] & 0xFFFFFF
    for branch in filter(re.compile("Jet[A-Z0-9]*$").match, branches):
        members = ak.flatten(output[f"{branch}.Constituents"].refs, axis=2) & 0xFFFFFF
        assert all(set(a) <= set(b) for a, b in zip(members.tolist(), ours.tolist(), strict=True))
        jets = output.objects(branch)
        assert count(jets) > 3
        if "AK8" in branch:
            assert ak.mean(output[f"{branch}.Tau[5]"][:, :, 0]) > 0.05
        elif card in ("CMS", "ATLAS", "Phase-2"):  # No area is subtracted. FCC-hh's card has none.
            same = pt_near(jets, output.objects("PuppiJet"), 1e-4)
            assert ak.flatten(same).tolist() == pytest.approx(ak.flatten(jets.pt).tolist())
    for branch in {"MissingET", "PuppiMissingET"} & set(branches):
        assert output[f"{branch}.MET"].tolist() == output["PuppiMET.MET"].tolist()
    summed = ("PuppiCandidate",) if card in ("Phase-2", "FCC-hh") else USUAL
    total = sum(ak.sum(output[f"{branch}.PT"], axis=1) for branch in summed)
    assert output["ScalarHT.HT"][:, 0].tolist() == pytest.approx(total.tolist(), rel=1e-4)


def test_each_jet_has_its_own_quality(outputs, card):
    output, branch = outputs(card), SWITCHED[card][1]
    jets = output.objects(branch)
    for name in ("pileup_probability", "pt_error", "passes_medium"):
        ours = output.objects("PuppiJet")
        ours["pt"] = output[f"PuppiJet_{name}.Weight"]
        expected = ak.flatten(pt_near(jets, ours, 1e-4)).tolist()
        assert ak.flatten(output[f"{branch}_{name}.Weight"]).tolist() == pytest.approx(expected)
    assert ak.all(output["MissingET_significance.Weight"][:, 0] > 0)


def test_the_quality_follows_the_cards_energy_scale_and_its_new_order(run_card):
    ending = "switch_to_puppi\nset JetEnergyScale::ScaleFormula {1 + 2 * (eta > 0)}"
    output = Output(*run_card(CARDS["CMS"][0], 5, ending=ending))
    jets, ours = output.objects("Jet"), output.objects("PuppiJet")
    ours["pt"] = output["PuppiJet_pt_error.Weight"] * (1 + 2 * (ours.eta > 0))
    expected = ak.flatten(pt_near(jets, ours, 1e-4)).tolist()
    assert ak.flatten(output["Jet_pt_error.Weight"]).tolist() == pytest.approx(expected)


def test_coffea_opens_the_file(outputs):
    nanoevents = pytest.importorskip("coffea.nanoevents")
    output = outputs("CMS")
    events = nanoevents.NanoEventsFactory.from_root(
        {str(output.path): "Delphes"}, schemaclass=nanoevents.DelphesSchema
    ).events()
    assert events.Jet_pt_error.Weight.tolist() == output["Jet_pt_error.Weight"].tolist()
    assert ak.all(ak.num(events.Jet) == ak.num(events.Jet_pt_error))


def test_isolation_can_be_wired_by_hand(run_card):
    ending = "set EFlowFilter::InputArray Puppi/candidates"
    output = Output(*run_card(CARDS["CMS"][0], 30, ending=ending, more=HIGGS))
    photons, prompt = output.objects("Photon"), output.prompt(22)
    assert ak.mean(pt_near(prompt, photons, 0.2) > 0) > 0.7
    # The mean pileup is not subtracted again.
    assert ak.sum(output["Photon.SumPtNeutral"]) > 0
    assert output["Photon.IsolationVarRhoCorr"].tolist() == output["Photon.IsolationVar"].tolist()


def test_a_preset_keeps_hard_photons_and_writes_no_quality(run_card):
    ending = "switch_to_puppi\nset Puppi::Preset paper"
    output = Output(*run_card(CARDS["CMS"][0], 10, ending=ending, more=HIGGS))
    prompt = output.prompt(22)
    assert ak.mean(pt_near(prompt, output.objects("PuppiCandidate"), 0.1) / prompt.pt) > 0.95
    assert not output.tree.keys(filter_name=["*pt_error*", "*significance*"])


def test_the_branches_that_stay_on_run_puppi_are_named_once(run_card):
    output = Output(*run_card(CARDS["FCC-hh"][0], 2, ending="switch_to_puppi PhotonIsolation"))
    assert re.findall(r"RunPUPPI.*: (.*?)\. To", output.stderr) == ["Photon"]


FILTERED = """
module PdgCodeFilter NoMuons {set InputArray EFlowMerger/eflow; set OutputArray eflow}
add NoMuons::PdgCode 13 -13
module Merger WithoutMuons {set InputArray NoMuons/eflow}
module FastJetFinder TrackJets {set InputArray HCal/eflowTracks; set ParameterR 0.3}
set ExecutionPath [linsert $ExecutionPath [expr {[llength $ExecutionPath] - 1}] \\
  NoMuons WithoutMuons TrackJets]
add TreeWriter::Branch WithoutMuons/energy NoMuons ScalarHT TrackJets/jets TrackJet Jet
"""


def test_a_derived_cards_filters_and_track_jets_keep_their_meaning(run_card):
    ending = f"{FILTERED}switch_to_puppi\nswitch_to_puppi"
    output = Output(*run_card(CARDS["CMS"][0], 8, ending=ending, more=HIGGS))
    is_muon = abs(output["PuppiCandidate.PID"]) == 13
    assert ak.any(is_muon)
    expected = ak.sum(output["PuppiCandidate.PT"][~is_muon], axis=1).tolist()
    assert output["NoMuons.HT"][:, 0].tolist() == pytest.approx(expected, rel=1e-4)
    assert ak.all(output["TrackJet.NNeutrals"] == 0)
    tracks = output.objects("PuppiCandidate")[output["PuppiCandidate.Charge"] != 0]
    jets = output.objects("TrackJet")
    assert count(jets) > 10
    assert ak.all(jets.pt < 1.001 * pt_near(jets, tracks, 0.5))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            "set PhotonIsolation::IsolationInputArray ECal/ecalTowers\nswitch_to_puppi",
            "what PhotonIsolation should read in place of ECal/ecalTowers",
        ),
        (
            "add MissingET::InputArray UniqueObjectFinder/muons\nswitch_to_puppi",
            "To leave it, write: switch_to_puppi MissingET",
        ),
        (
            "add TreeWriter::Branch EFlowMerger/momentum Early MissingET\nswitch_to_puppi",
            "needs EFlowMerger after",
        ),
        (
            "module ConstituentFilter Members {set ConstituentInputArray {EFlowMerger/eflow all}}\n"
            "lappend ExecutionPath Members\nswitch_to_puppi",
            "what Members should read",
        ),
        ("unset FastJetFinder::ParameterR\nswitch_to_puppi", "cannot follow the branch Jet"),
        ("switch_to_puppi FastJet", "cannot spare FastJet, which is not in ExecutionPath"),
    ],
)
def test_what_cannot_be_switched_stops_the_run(run_card, change, message):
    done, _ = run_card(CARDS["CMS"][0], 1, ending=change)
    assert done.returncode == 1
    assert message in done.stderr


def test_a_beam_spot_filter_changes_nothing(run_card):
    ending = """
    module BeamSpotFilter BeamSpotFilter {
      set InputArray Delphes/stableParticles
      set OutputArray beamSpotParticle
    }
    """
    plain, moved = (
        Output(*run_card(CARDS["ATLAS"][0], 5, ending=ending + path))
        for path in ("", "set ExecutionPath [linsert $ExecutionPath 0 BeamSpotFilter]")
    )
    assert ak.min(abs(plain["EFlowTrack.DZ"] - moved["EFlowTrack.DZ"])) > 0.5
    assert "Puppi" not in moved.stderr
    jets = [ak.flatten(output["PuppiJet.PT"]).tolist() for output in (plain, moved)]
    assert jets[1] == pytest.approx(jets[0], rel=1e-3)
    dz = [ak.flatten(puppi.read(output.path).particles.dz).tolist() for output in (plain, moved)]
    assert dz[1] == pytest.approx(dz[0], abs=1e-4, nan_ok=True)
