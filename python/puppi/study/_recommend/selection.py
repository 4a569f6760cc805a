"""What an analysis's cuts meet, and a width does not show: fake jets, a jet veto and tails."""

import math
from collections.abc import Iterator

import numpy as np

from puppi.study._draw.plots import FEWEST_IN_BIN, Curves
from puppi.study._measure.measurement import JetCuts, Measurement, Results
from puppi.study._measure.statistics import Estimate, Values

SOFTEST_FAKE = 10
"""GeV. A method with a low response needs so low a cut to keep the real jets."""

REGIONS = {"central": JetCuts(25, 50, 0, 2.5), "forward": JetCuts(25, 50, 2.5, math.inf)}


def fakes_at(result: Measurement, real: JetCuts, efficiency: float) -> Estimate:
    """Per event, above the cut on pT that keeps this share of the `real` jets.

    So no method gains by making all its jets softer.
    """
    rows = real.passed(result.jets)
    rows &= rows.sum() >= FEWEST_IN_BIN
    cut = Values(result.jets["pt"][rows], result.jets["event"][rows]).quantile(1 - efficiency)
    reached = Estimate(np.where(cut.values >= SOFTEST_FAKE, cut.values, np.nan))
    return result.fakes(real.with_pt(0, math.inf)).above_per_event(reached, len(result))


def veto_survival(result: Measurement, pt: float) -> Estimate:
    """The share of events that have no fake above `pt`, once the response is divided out."""
    vetoed = np.zeros(len(result), bool)
    for real in REGIONS.values():
        response = result.response(real).numbers
        cut = pt * np.median(response) if len(response) >= FEWEST_IN_BIN else pt
        vetoed[result.fakes(real.with_pt(cut, math.inf)).events] = True
    return Values(~vetoed, np.arange(len(result))).share()


def missing_error(result: Measurement) -> Values:
    size = np.hypot(result.sums["missing_x"], result.sums["missing_y"])
    return Values(size, np.arange(len(result)))


def selection_figures(results: Results) -> Iterator[Curves]:
    kept = np.array([0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95])
    for region, real in REGIONS.items():
        series = {name: [fakes_at(m, real, x) for x in kept] for name, m in results.items()}
        caption = f"Fakes against efficiency for {region} jets, as a cut on their pT is lowered."
        labels = caption, "Share of true 25–50 GeV jets kept", f"Fake {region} jets per event"
        yield Curves(f"fakes {region}", *labels, kept, series, look="lines", y_scale="log")

    cuts = np.array([20, 25, 30, 40, 50, 60])
    series = {name: [veto_survival(m, pt) for pt in cuts] for name, m in results.items()}
    caption = "A veto on extra jets: the events that no fake removes. Each response is divided out."
    labels = caption, "Veto on jets above [GeV]", "Share of events that survive"
    yield Curves("jet veto", *labels, cuts, series, 1, look="lines")

    cuts, series = np.array([20, 30, 40, 60, 80, 100, 150]), {}
    for name, error in zip(results, map(missing_error, results.values()), strict=True):
        series[name] = [Values(error.numbers > cut, error.events).share() for cut in cuts]
    caption = "The tail of missing energy: how often its error, as a vector, is this large."
    labels = caption, r"Error in $\vec{p}_T^{\,miss}$ above [GeV]", "Share of events"
    yield Curves("missing tail", *labels, cuts, series, look="lines", y_scale="log")
