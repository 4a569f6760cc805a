"""The figures beyond the score, and what the report's opening makes of them."""

from dataclasses import replace

import numpy as np
import pytest

from puppi._truth.events import Events, batch_of
from puppi.study._measure.measurement import Measurement
from puppi.study._measure.methods import CHS, Method
from puppi.study._measure.runner import Runner
from puppi.study._measure.score import ranked
from puppi.study._measure.statistics import Values
from puppi.study._recommend.planted import kept_shares
from puppi.study._recommend.selection import REGIONS, fakes_at, selection_figures, veto_survival
from puppi.study._recommend.verdict import on_tuning, standings, verdict

SIZE = 2000


def method(width=0.0, fake_every=4, scale=1.0):
    """A real central and forward jet in each event, and a central fake of 20 to 60 GeV in some."""
    rng, event = np.random.default_rng(1), np.arange(SIZE)
    true, fakes = np.tile(np.linspace(25, 50, SIZE, endpoint=False), 2), event[::fake_every]
    noise = width * rng.normal(size=2 * SIZE)
    jets = {
        "event": np.r_[event, event, fakes],
        "true_pt": np.r_[true, 0 * fakes],
        "pt": scale * np.r_[true * (1 + noise), rng.permutation(np.linspace(20, 60, len(fakes)))],
        "eta": np.repeat([1.0, 4.8, 0.0], [SIZE, SIZE, len(fakes)]),
        "mass": np.r_[10 * noise, 0 * fakes],
    }
    jets |= {"true_eta": jets["eta"], "true_mass": 0 * jets["mass"]}
    x, y = 200 * noise.reshape(2, -1)
    return Measurement(jets, {"sum_et": x, "missing_x": x, "missing_y": y})


@pytest.mark.parametrize("scale", [0.6, 1, 1.5])
def test_fakes_and_the_veto_do_not_depend_on_the_energy_scale(scale):
    result = method(scale=scale)
    # A cut of 30 GeV keeps 80% of the real jets, and three quarters of the fakes.
    fakes = fakes_at(result, REGIONS["central"], 0.8)
    assert fakes.value == pytest.approx(0.75 / 4, abs=0.002)
    assert fakes.error == pytest.approx(np.sqrt(0.1875 * 0.8125 / SIZE), rel=0.25)
    assert fakes_at(result, REGIONS["forward"], 0.8).value == 0
    assert veto_survival(result, 40).value == pytest.approx(1 - 0.5 / 4, abs=0.002)


def test_an_efficiency_out_of_reach_gives_no_figure():
    result = method()
    result.jets["pt"][: 2 * SIZE : 4] = 0
    assert np.isnan(fakes_at(result, REGIONS["central"], 0.8).value)
    assert fakes_at(result, REGIONS["central"], 0.7).value > 0


def test_the_tail_of_missing_energy_is_a_gaussians():
    tail = [*selection_figures({"a": method(0.1)})][-1].numbers()
    expected = np.exp(-(tail["bins"] ** 2) / (2 * 20**2))
    assert tail["series"]["a"]["values"] == pytest.approx(expected, abs=0.025)


def test_the_opening_says_where_the_winner_is_worse_and_nowhere_else():
    results = {"narrow": method(0.05, fake_every=2), "clean": method(0.1, fake_every=20)}
    scores, least = ranked(results, {"clean": results["clean"]})
    kept = {name: {"jet": Values(np.full(50, 0.9), np.arange(50)).mean()} for name in results}
    table = standings(results, {}, kept)
    outcomes = {figure: outcome for figure, *_, outcome in table.rows}
    assert outcomes["width of missing energy"] == "better"
    assert outcomes["share lost of a jet"] == "tied"
    worse = [text for text in verdict(scores, least, table, SIZE) if "worse" in text]
    assert len(worse) == 3
    for text, words in zip(worse, ("fake central jets", "share of fakes", "veto"), strict=True):
        assert words in text
        assert text.endswith("for clean.")


def test_a_tuning_that_gains_nothing_names_the_preset():
    results = {"good": method(0.05), "tie": method(0.1, scale=0.999), "preset": method(0.1)}
    scores, _ = ranked(results, {"preset": results["preset"]})
    assert "helps" in on_tuning(scores, "good", "preset")
    assert "gains nothing" in on_tuning(scores, "preset", "good")
    assert on_tuning(scores, "preset", "tie").endswith("so tie will do.")


def test_planted_objects_lie_apart_and_have_the_events_own_columns(detected):
    class Cut(Method):
        def __call__(self, events):
            seen.append(events)
            return 1.0 * (events.table["pt"] > 15) * (np.nan_to_num(events.table["dz"]) < 1)

    seen, events = [], batch_of(Events(detected, 30))
    dz = np.where(events.table["origin"] > 0, 0.0, np.nan)
    events = replace(events, table=events.table | {"dz": dz, "dz_error": dz + 0.02})
    kept = kept_shares(events, {"all": CHS, "cut": Cut()}, Runner())
    assert [x.value for x in kept["all"].values()] == pytest.approx([1, 1, 1])
    assert [x.value for x in kept["cut"].values()] == pytest.approx([0, 0, 1])

    jets, photons, hadrons = (
        {c: x[np.isnan(e.table["leading_fraction"])] for c, x in e.table.items()} for e in seen
    )
    assert set(jets["dz_error"][jets["dz"] == 2]) == {0.02}
    assert np.hypot(*(np.diff(photons[c])[::2] for c in ("eta", "phi"))) == pytest.approx(0.01)
    true = events.true_table
    turn = np.angle(np.exp(1j * (true["phi"] - hadrons["phi"][true["event"]])))
    assert np.hypot(true["eta"] - hadrons["eta"][true["event"]], turn)[true["pt"] > 2].min() > 0.4
