"""The corrections, on jets whose response is known."""

import awkward as ak
import correctionlib
import numpy as np
import pytest
from correctionlib import schemav2

from puppi.study._measure.measurement import JetCuts, Measurement
from puppi.study._recommend.calibration import (
    MASS,
    NARROW,
    WIDE,
    corrected,
    file_text,
    fit,
    fit_detector_error,
)


def mismeasured(seed, n_jets):
    """One jet an event, with a response that depends on pT, eta and pileup, and a long tail."""
    rng = np.random.default_rng(seed)
    true_pt, eta = 20 * np.exp(rng.exponential(1, n_jets) % 3.5), rng.uniform(-4.5, 4.5, n_jets)
    count = rng.integers(10, 150, n_jets).astype(float)
    median = np.where(abs(eta) < 2.5, 0.97, 0.8) * true_pt - 0.6 * np.sqrt(true_pt) + 0.05 * count
    pt = median * rng.lognormal(0, 1 / np.sqrt(true_pt))
    jets = {"true_pt": true_pt, "true_eta": eta, "pt": pt, "eta": eta, "event": np.arange(n_jets)}
    return Measurement(jets, {"n_pileup": count})


def test_correctionlib_validates_the_file_and_its_correction_closes_on_other_jets():
    text = file_text([fit(mismeasured(1, 20000), NARROW, "mine", "", as_cms=False)], []).decode()
    schemav2.CorrectionSet.model_validate_json(text)
    correction = correctionlib.CorrectionSet.from_string(text)["mine"]
    other = mismeasured(2, 200000)
    jets, count = other.jets, other.sums["n_pileup"]
    response = correction.evaluate(jets["pt"], jets["eta"], count) * jets["pt"] / jets["true_pt"]
    for etas, tolerance in (((0, 2.5), 0.01), ((2.5, 4.5), 0.03)):
        for pts in ((25, 40), (40, 100), (100, 700)):
            for pileup in (count < 50, count > 100):
                rows = JetCuts(*pts, *etas).passed(jets) & pileup
                assert np.median(response[rows]) == pytest.approx(1, abs=tolerance)


@pytest.mark.parametrize("seed", range(5))
def test_a_correction_from_few_jets_stays_sane_beyond_them(seed):
    evaluate = fit(mismeasured(seed, 60), NARROW, "mine", "", False).to_evaluator().evaluate
    pt = np.geomspace(1, 10000, 200)
    for eta, count in ((0.0, 0.0), (-3.0, 80.0), (7.0, 1000.0)):
        factor = evaluate(pt, eta, count)
        assert np.all((factor > 0.5) & (factor < 2))
        assert np.all(np.diff(factor * pt) > 0)


@pytest.fixture(scope="module")
def as_cms(tmp_path_factory):
    fits = [fit(mismeasured(1, 20000), target, "mine", "", True) for target in (NARROW, WIDE)]
    path = tmp_path_factory.mktemp("cms") / "jet_jerc.json"
    path.write_bytes(file_text(fits, [(NARROW, "mine"), (WIDE, "mine")]))
    return str(path)


def test_cms_form_has_the_names_and_order_of_its_files_and_refuses_the_other_order(as_cms):
    corrections = correctionlib.CorrectionSet.from_file(as_cms)
    offset, plain = ["JetA", "JetEta", "JetPt", "Rho"], ["JetEta", "JetPt"]
    levels = {"L1FastJet": offset, "L2Relative": plain, "L3Absolute": plain, "L2L3Residual": plain}
    for level, inputs in levels.items():
        assert [x.name for x in corrections[f"mine_MC_{level}_AK4PFPuppi"].inputs] == inputs
    whole, relative = (
        corrections.compound["mine_MC_L1L2L3Res_AK4PFPuppi"],
        corrections["mine_MC_L2Relative_AK4PFPuppi"],
    )
    assert [x.name for x in whole.inputs] == offset
    assert whole.evaluate(0.5, 3.0, 40.0, 25.0) == relative.evaluate(3.0, 40.0) > 1.1
    with pytest.raises(RuntimeError, match="bounds"):
        relative.evaluate(40.0, 3.0)


@pytest.mark.parametrize(
    ("jet_type", "pts"), [("AK4PFPuppi", (30, 60)), ("AK8PFPuppi", (200, 600))]
)
def test_coffeas_factory_centres_other_jets(as_cms, jet_type, pts):
    pytest.importorskip("coffea.nanoevents")
    from coffea import jetmet_tools as tools

    stack = tools.CorrectionLibJECStack.from_file(as_cms, "mine", "MC", jet_type)
    names = {"JetPt": "pt", "JetEta": "eta", "JetMass": "mass", "JetA": "area", "Rho": "rho"}
    names |= {"ptRaw": "pt_raw", "massRaw": "mass_raw", "ptGenJet": "true_pt"}
    jets = mismeasured(2, 100000).jets
    more = {"pt_raw": jets["pt"], "mass": 5.0, "mass_raw": 5.0, "area": 0.5, "rho": 30.0}
    found = tools.CorrectedJetsFactory(names, stack).build(ak.zip(jets | more)[np.newaxis])
    response = found.pt[0].to_numpy() / jets["true_pt"]
    for etas in ((0, 2.5), (2.5, 4.5)):
        assert np.median(response[JetCuts(*pts, *etas).passed(jets)]) == pytest.approx(1, abs=0.015)


@pytest.mark.parametrize("in_cms_form", [False, True])
def test_the_soft_drop_mass_has_a_correction_of_its_own(in_cms_form):
    def with_masses(result):
        rng, jets = np.random.default_rng(5), result.jets
        jets["true_softdrop_mass"] = true = rng.uniform(0, 150, len(jets["pt"]))
        jets["softdrop_mass"] = true * (0.8 + 20 / jets["true_pt"]) * rng.normal(1, 0.1, len(true))
        return result

    correction = fit(with_masses(mismeasured(1, 20000)), MASS, "mine", "", in_cms_form)
    other = with_masses(mismeasured(2, 50000))
    after = MASS.with_response(corrected(other, MASS, correction))
    for pts in ((170, 250), (400, 700)):
        rows = JetCuts(*pts, 0, 2.5).passed(after)
        assert np.median(after["response"][rows]) == pytest.approx(1, abs=0.015)
    assert np.array_equal(after["pt"], MASS.with_response(other)["pt"])


def test_the_detectors_error_is_what_pileup_does_not_explain():
    rng = np.random.default_rng(3)
    pt, eta, from_pileup = rng.uniform([25, -4.5, 2], [300, 4.5, 8], (30000, 3)).T
    own = np.where(abs(eta) < 2.5, 1, 2) * np.hypot(0.8 * np.sqrt(pt), 0.04 * pt)
    residual = np.hypot(own, from_pileup) * rng.normal(size=len(pt))
    fitted = fit_detector_error(
        {"pt": pt, "eta": eta, "pt_error": from_pileup, "residual": residual}, "mine"
    )
    stored = correctionlib.CorrectionSet.from_string(file_text([fitted], []).decode())
    assert stored["mine_detector_pt_error"].evaluate(pt, eta) == pytest.approx(own, rel=0.12)
