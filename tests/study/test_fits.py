"""The study's statistics and fits, on numbers whose answer is known."""

import numpy as np
import pytest

pytest.importorskip("puppi.study")

from puppi import Region
from puppi.study._measure.measurement import JetCuts, Measurement
from puppi.study._measure.statistics import Values
from puppi.study._paper.bench import best_value
from puppi.study._paper.cuts import fit_cut

JETS = JetCuts(25, 50, 0, 2.5)


def measurement(true_pt, pt):
    jets = {"event": np.arange(len(pt)), "true_pt": np.array(true_pt), "pt": np.array(pt)}
    return Measurement(jets | dict.fromkeys(("eta", "true_eta"), np.zeros(len(pt))), {})


def gaussian(sigma, size=2000):
    return Values(np.random.default_rng(1).normal(0, sigma, size), np.arange(size))


def test_a_gaussian_has_its_width_and_its_known_errors():
    values = gaussian(2)
    assert values.rms().value == pytest.approx(values.numbers.std())
    quantiles = np.quantile(values.numbers, [0.16, 0.84])
    assert values.half_68().value == pytest.approx(np.ptp(quantiles) / 2)
    assert values.mean().error == pytest.approx(2 / np.sqrt(2000), rel=0.15)
    assert values.rms().error == pytest.approx(2 / np.sqrt(4000), rel=0.15)
    assert values.median().error == pytest.approx(2 * np.sqrt(np.pi / 4000), rel=0.3)


def test_errors_know_which_numbers_share_an_event():
    values = gaussian(1)
    doubled = Values(np.tile(values.numbers, 2), np.tile(values.events, 2))
    assert doubled.mean().error == pytest.approx(values.mean().error)
    assert (gaussian(3).rms() / values.rms()).error == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("size", [0, 1, 2])
def test_too_few_numbers_give_no_figure(size):
    assert gaussian(1, size).rms().text() == gaussian(1, size).half_68().text() == "–"


def test_efficiency_fakes_and_offset_count_the_right_jets():
    result = measurement(true_pt=[30, 40, 30, 30, 0, 20, 90], pt=[33, 44, 0, 6, 30, 28, 90])
    assert result.efficiency(JETS).value == 2 / 4
    assert result.fake_rate(JETS).value == 1 / 4
    assert result.pt_error(JETS).numbers == pytest.approx([0.1, 0.1, -0.8])


def test_a_rival_gets_the_setting_that_centres_it():
    shifts = {0.2: 9, 0.4: 3, 0.6: -3}
    scan = {x: measurement([30, 30], [29 + shift, 31 + shift]) for x, shift in shifts.items()}
    assert best_value(scan, JETS) == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize("factors", [(0.5, 1, 2, 4), (0.87, 1.15)])
@pytest.mark.parametrize(
    ("n", "best"),
    [
        ([20, 80, 140, 200], (0.3, 0.012, 1)),
        ([20, 80, 140, 200], (0.2, 0.033, 0.82)),
        ([50], (0.275, 0.0143, 1)),
    ],
)
def test_the_fit_finds_the_cut_that_centres_the_response(factors, n, best):
    n, start = np.array(n), Region(pt_cut=0.25, pt_cut_per_pileup=0.013)
    cuts = np.outer(0.25 + 0.013 * n, factors)
    offsets = 0.1 * np.log((best[0] + best[1] * n ** best[2])[:, None] / cuts)
    fit = fit_cut(start, n, cuts, offsets, curved=best[2] != 1)
    found = fit.pt_cut + fit.pt_cut_per_pileup * n**fit.pileup_power
    assert found == pytest.approx(best[0] + best[1] * n ** best[2], rel=0.02)
