"""The paper's figures of jets and missing energy."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from puppi.study._draw.plots import Curves, histogram, render
from puppi.study._measure.measurement import JetCuts, Measurement, Results
from puppi.study._measure.methods import TRUTH
from puppi.study._measure.statistics import Column, Estimate, Values
from puppi.study._paper.cuts import Target

_PT_EDGES, _ETA_EDGES = np.array([25, 50, 100, 200, 300, 500]), np.linspace(-5, 5, 21)


def _spreads(values: Mapping[str, Values], edges: Column, caption: str, x_label: str) -> Curves:
    series = {name: histogram(found, edges) for name, found in values.items()}
    labels, with_truth = (caption, x_label, "Share per unit"), TRUTH.label.family in values
    return Curves("", *labels, edges, series, with_truth=with_truth, look="steps")


def _jet_multiplicity(results: Results, n_pileup: int) -> Curves:
    def count(m: Measurement, low: float, high: float) -> Estimate:
        inside = (m.jets["pt"] > 25) & (m.jets["eta"] >= low) & (m.jets["eta"] < high)
        return Values(np.bincount(m.jets["event"], inside, len(m)), np.arange(len(m))).mean()

    series = {n: [count(m, *ends) for ends in pairwise(_ETA_EDGES)] for n, m in results.items()}
    labels = f"Jets above 25 GeV, {n_pileup} pileup", r"$\eta$", "Jets per event and bin"
    return Curves("", *labels, _ETA_EDGES, series, with_truth=True, look="steps", y_scale="log")


def _resolution(by_pileup: Mapping[int, Results], n_pileup: int, jets: JetCuts) -> Iterator[Curves]:
    of_pt, of_mass = "Half 68% of $p_T$ / true $p_T$", "Half 68% of mass − true [GeV]"
    bins, results = [jets.with_pt(*pt) for pt in pairwise(_PT_EDGES)], by_pileup[n_pileup]
    widths = {name: [m.pt_error(j).half_68() for j in bins] for name, m in results.items()}
    caption = f"Central jets, {n_pileup} pileup"
    yield Curves("", caption, "True $p_T$ [GeV]", of_pt, _PT_EDGES, widths, 0)
    counts = np.sort([*by_pileup])
    series = {name: [by_pileup[n][name] for n in counts] for name in results}
    for label, widths in (
        (of_pt, {name: [m.pt_error(jets).half_68() for m in s] for name, s in series.items()}),
        (of_mass, {n: [m.error(jets, "mass").half_68() for m in s] for n, s in series.items()}),
    ):
        yield Curves("", f"Jets of {jets}", "Pileup", label, counts, widths, 0, look="lines")


def figures(
    target: Target, by_pileup: Mapping[int, Results], z_jet: Results, n_pileup: int
) -> dict[str, bytes]:
    """Of the methods that were measured at every pileup."""
    results, truth = by_pileup[n_pileup], TRUTH.label.family
    drawn = {n: m for n, m in results.items() if all(n in each for each in by_pileup.values())}
    with_truth, central = {truth: results[truth]} | drawn, target.central
    reach, label = 0.3 if central.min_pt >= 100 else 0.6, "Found − true [GeV]"
    rows = defaultdict[str, list[Curves]](list)
    rows["jet_multiplicity"].append(_jet_multiplicity(with_truth, n_pileup))
    rows["resolution"] += _resolution({**by_pileup, n_pileup: drawn}, n_pileup, central)
    for jets, bins in ((central, (-reach, reach, 41)), (target.soft_forward, (-1, 1.5, 21))):
        errors = {name: m.pt_error(jets) for name, m in drawn.items()}
        labels = f"Jets of {jets}", "(Found − true) / true $p_T$"
        rows["pt_response"].append(_spreads(errors, np.linspace(*bins), *labels))
    for column, caption in (("mass", f"Mass, {central}"), ("trimmed_mass", "Trimmed mass")):
        errors = {name: m.error(central, column) for name, m in drawn.items()}
        rows["mass_response"].append(_spreads(errors, np.linspace(-30, 30, 41), caption, label))
        # Safe subtraction leaves a mass of zero, which rounding can make negative.
        masses = {n: m.matched(central, np.abs(m.jets[column])) for n, m in with_truth.items()}
        rows["mass_distributions"].append(_spreads(masses, np.linspace(0, 80, 21), caption, "GeV"))
    for column, caption, edges in (
        ("sum_et", r"$\Sigma E_T$. Area subtraction's is off the scale", np.arange(-150, 351, 10)),
        ("missing_x", "$E_x^{miss}$", np.linspace(-100, 100, 34)),
    ):
        errors = {name: z_jet[name].sum_error(column) for name in drawn}
        rows["event_sums"].append(_spreads(errors, edges, caption, label))
    return {name: render(*row)[0] for name, row in rows.items()}
