"""What the learned weights say of their own results, and what cuts on that gain."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from puppi._physics.jet_finding import JetFinder
from puppi._physics.jets import Column
from puppi.study._draw.plots import FEWEST_IN_BIN, Curves
from puppi.study._measure.measurement import Measurement, joined
from puppi.study._measure.methods import Learned
from puppi.study._measure.quality import judged
from puppi.study._measure.runner import Runner, Sample
from puppi.study._measure.statistics import Estimate, Values
from puppi.study._recommend.selection import REGIONS

_KEPT = np.array([0.5, 0.6, 0.7, 0.8, 0.9, 0.95])
# GeV. The true missing energy of the events that a cut is to keep.
_SIGNAL = 50


def measure_quality(sample: Sample, learned: Learned, runner: Runner) -> Measurement:
    task = partial(judged, model=learned.preset, finder=JetFinder("antikt", 0.4, 15))
    return joined(runner.each(sample, task, "Quality"))


def _passing(signal: Column, background: Values, n_events: int) -> list[Estimate]:
    """The share of the events with an entry above each cut that keeps `_KEPT` of the signal."""
    if len(signal) < FEWEST_IN_BIN:
        return [Values(signal[:0], background.events[:0]).share()] * len(_KEPT)
    event = np.arange(n_events)
    above = (background.events[background.numbers > cut] for cut in np.quantile(signal, 1 - _KEPT))
    return [Values(np.isin(event, passed), event).share() for passed in above]


def trust_figures(result: Measurement) -> Iterator[Curves]:
    jets, sums, size = result.jets, result.sums, len(result)
    is_soft = np.any([cuts.passed(jets, side="") for cuts in REGIONS.values()], axis=0)
    real, fake = is_soft & (jets["true_pt"] > 0), is_soft & (jets["true_pt"] == 0)
    cuts = {"cut on pT": jets["pt"], "on pileup_probability": -jets["pileup_probability"]}
    series = {
        n: _passing(x[real], Values(x[fake], jets["event"][fake]), size) for n, x in cuts.items()
    }
    caption = (
        "A veto on jets of 25–50 GeV, with the learned weights: the events that a fake removes."
    )
    labels = caption, "Share of real jets that count", "Share of events lost"
    yield Curves("veto with probability", *labels, _KEPT, series, look="lines")

    def chi2(x: Column, y: Column) -> Column:
        xx, xy, yy = sums["cov_xx"], sums["cov_xy"], sums["cov_yy"]
        return np.asarray((yy * x * x - 2 * xy * x * y + xx * y * y) / (xx * yy - xy * xy))

    x, y, series = sums["missing_x"], sums["missing_y"], {}
    both = np.stack([x + _SIGNAL, x])
    sizes = {"cut on its size": np.hypot(both, y), "on significance": chi2(both, y)}
    for name, (signal, background) in sizes.items():
        series[name] = _passing(signal, Values(background, np.arange(size)), size)
    caption = (
        f"Your events, were their true missing energy {_SIGNAL} GeV or none: how many pass a cut."
    )
    labels = caption, f"Share kept of those with {_SIGNAL} GeV", "Share kept of those with none"
    yield Curves("cut on significance", *labels, _KEPT, series, look="lines", y_scale="log")
