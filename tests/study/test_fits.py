"""The study's statistics and fits, on numbers whose answer is known."""

import numpy as np
import pytest

pytest.importorskip("scipy")
pytest.importorskip("tqdm")

from puppi_study.compare import Contest
from puppi_study.methods import best_value
from puppi_study.statistics import JetCuts, Measurement, Values, geometric_mean
from puppi_study.tuner import fit_cut

JETS = JetCuts(25, 50, 0, 2.5)


def measurement(true_pt, pt):
    jets = np.rec.fromarrays(
        [np.arange(len(pt)), true_pt, pt, *np.zeros((2, len(pt)))],
        names="event,true_pt,pt,true_eta,eta",
    )
    return Measurement(jets, np.empty(0))


def gaussian(sigma, size=20_000):
    return Values(np.random.default_rng(1).normal(0, sigma, size), np.arange(size))


def test_a_gaussian_has_its_width_and_its_known_errors():
    values = gaussian(2)
    assert values.rms().value == pytest.approx(2, rel=0.02)
    assert values.half_68().value == pytest.approx(2, rel=0.03)
    assert values.mean().error == pytest.approx(2 / np.sqrt(20_000), rel=0.4)
    assert values.rms().error == pytest.approx(2 / np.sqrt(40_000), rel=0.4)


def test_errors_know_which_numbers_share_an_event():
    values = gaussian(1)
    doubled = Values(np.tile(values.numbers, 2), np.tile(values.events, 2))
    assert doubled.mean().error == pytest.approx(values.mean().error)
    assert (gaussian(3).rms() / values.rms()).error == pytest.approx(0, abs=1e-12)


def test_too_few_numbers_give_no_figure():
    assert Values(np.empty(0), np.empty(0)).rms().text() == "–"


def test_efficiency_fakes_and_offset_count_the_right_jets():
    result = measurement(true_pt=[30, 40, 30, 30, 0, 20, 90], pt=[33, 44, 0, 6, 30, 28, 90])
    assert result.efficiency(JETS).value == 2 / 4
    assert result.fake_rate(JETS).value == 1 / 4
    assert result.pt_error(JETS).numbers == pytest.approx([0.1, 0.1, -0.8])


def test_a_contest_is_against_the_best_rival():
    rivals = {"wide": gaussian(8).rms(), "narrow": gaussian(4).rms()}
    ratios = [Contest("", gaussian(sigma).rms(), rivals).ratio for sigma in (1, 4)]
    assert geometric_mean(ratios).value == pytest.approx(0.5)


def test_a_rival_gets_the_setting_that_centres_it():
    scan = (0.2, 0.4, 0.6)
    results = [measurement([30, 30], [29 + shift, 31 + shift]) for shift in (9, 3, -3)]
    assert best_value(scan, results, JETS) == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize("factors", [(0.5, 1, 2, 4), (0.87, 1.15)])
def test_the_fit_finds_the_line_that_centres_the_response(factors):
    n = np.array([20, 80, 140, 200])
    cuts = np.outer(0.25 + 0.013 * n, factors)
    offsets = 0.1 * np.log((0.3 + 0.012 * n)[:, None] / cuts)
    assert fit_cut(n, cuts, offsets, (0.25, 0.013)) == pytest.approx((0.3, 0.012), rel=0.05)
