"""The score, through the public names."""

import pickle
import warnings

import numpy as np
import pytest

import puppi

study = pytest.importorskip("puppi.study")


@pytest.fixture(scope="module")
def scorer(detected):
    return pickle.loads(pickle.dumps(study.Scorer(study.Events(detected, 30))))


def test_a_rival_scores_its_own_widths_and_never_below_one(scorer, detected):
    score = scorer(puppi.weights(detected, n_pileup=1.5 * 30, preset="paper"))
    for figure, width in scorer.rival_widths["paper, n × 1.5"].items():
        assert score.widths[figure].values == pytest.approx(width.values)
    ratios = [ratio.value for ratio in score.ratios.values()]
    assert min(ratios) >= 1 - 1e-9
    assert score.mean.value == pytest.approx(np.prod(ratios) ** (1 / 5))
    assert 0 < score.mean.error < 0.3
    assert f"Score {score.mean.value:.3f}" in str(score)


@pytest.mark.parametrize("preset", puppi.presets.NAMES)
def test_no_preset_that_finds_enough_jets_beats_the_rivals(scorer, detected, preset):
    for factor in (1, 2.5):
        with warnings.catch_warnings(action="ignore", category=puppi.PuppiWarning):
            score = scorer(puppi.weights(detected, n_pileup=factor * 30, preset=preset))
        least = min(ratio.value for ratio in score.ratios.values())
        assert least >= 1 - 1e-9 or score.jets_found.value < 0.96


def test_missing_energy_may_have_weights_of_its_own(scorer, detected):
    shares = [event["leading_fraction"] for event in detected]
    score = scorer(shares, [np.ones(len(event)) for event in detected])
    pileup = [(e["pt"] * (1 - e["leading_fraction"]), e["phi"]) for e in detected]
    errors = [-(pt * axis(phi)).sum() for pt, phi in pileup for axis in (np.cos, np.sin)]
    width = np.ptp(np.quantile(errors, [0.16, 0.84])) / 2
    assert score.widths["missing energy"].value == pytest.approx(width)
    assert score.widths["jet mass"].value == pytest.approx(0, abs=1e-6)
    assert score.jets_found.value == 1


def test_bad_input_is_named(scorer, detected):
    with pytest.raises(puppi.InputError, match="event 0, particle 0: weight"):
        scorer([np.full(len(event), np.nan) for event in detected])
    with pytest.raises(puppi.InputError, match="truth has 2 events"):
        study.Events(detected, 30, detected[:2])
    with pytest.raises(study.StudyError, match="no truth"):
        study.Events([event[["pt", "eta", "phi", "origin"]] for event in detected], 30)
    damaged = [event.copy() for event in detected[:3]]
    damaged[2]["leading_fraction"][4] = 50
    with pytest.raises(puppi.InputError, match="event 2, particle 4: leading_fraction"):
        study.Events(damaged, 30)
    empty = study.Events(detected[:5], 30, [event[:0] for event in detected[:5]])
    with pytest.raises(study.StudyError, match="the truth is empty"):
        study.Scorer(empty)
