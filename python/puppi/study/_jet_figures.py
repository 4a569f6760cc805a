"""The paper's figures of jets and missing energy."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np
from matplotlib.figure import Figure

from puppi.study._figures import curves, histograms, panels, with_legend
from puppi.study._measurement import JetCuts, Measurement
from puppi.study._statistics import Values
from puppi.study._tuner import Target

DRAWN = ("all particles", "CHS", "SoftKiller + zeroing", "paper, tuned", "cms_run3", "learned")
_PT_EDGES = (25, 50, 100, 200, 300, 500)
_MASSES = ("mass", "trimmed_mass")

Results = Mapping[str, Measurement]


def _pt_response(results: Results, central: JetCuts, forward: JetCuts) -> Figure:
    figure, row = panels(f"Jets of {central}", f"Jets of {forward}")
    reach = 0.3 if central.min_pt >= 100 else 0.6
    bins = np.linspace(-reach, reach, 41), np.linspace(-1, 1.5, 21)
    for axes, jets, edges in zip(row, (central, forward), bins, strict=True):
        errors = {name: m.pt_error(jets) for name, m in results.items()}
        histograms(axes, errors, edges, "(found − true) / true pT")
    return with_legend(figure)


def _jet_multiplicity(results: Results, n_pileup: int) -> Figure:
    figure, (axes,) = panels(f"Jets above 25 GeV, {n_pileup} pileup")
    hard = {name: (m.jets, m.jets["pt"] > 25) for name, m in results.items()}
    etas = {name: Values(j["eta"][rows], j["event"][rows]) for name, (j, rows) in hard.items()}
    histograms(axes, etas, np.linspace(-5, 5, 21), "η", per=len(results["no pileup"]))
    axes.set(ylabel="jets per event and bin", yscale="log", ylim=(1e-3, None))
    return with_legend(figure)


def _mass_response(results: Results, jets: JetCuts) -> Figure:
    figure, row = panels(f"Mass, {jets}", f"Trimmed mass, {jets}")
    for axes, column in zip(row, _MASSES, strict=True):
        errors = {name: m.error(jets, column) for name, m in results.items()}
        histograms(axes, errors, np.linspace(-30, 30, 41), "found − true (GeV)")
    return with_legend(figure)


def _mass_distributions(results: Results, jets: JetCuts) -> Figure:
    figure, row = panels(f"Mass, {jets}", f"Trimmed mass, {jets}")
    for axes, column in zip(row, _MASSES, strict=True):
        # Safe subtraction leaves a mass of zero, which rounding can make negative.
        masses = {name: m.matched(jets, np.abs(m.jets[column])) for name, m in results.items()}
        histograms(axes, masses, np.linspace(0, 80, 21), "GeV", per=1)
        axes.set_ylabel("jets per bin")
    return with_legend(figure)


def _resolution(by_pileup: Mapping[int, Results], n_pileup: int, jets: JetCuts) -> Figure:
    figure, (by_pt, pt, mass) = panels(f"Central jets, {n_pileup} pileup", *[f"Jets of {jets}"] * 2)
    bins = [jets.with_pt(*pt) for pt in pairwise(_PT_EDGES)]
    widths = {m: [by_pileup[n_pileup][m].pt_error(j).half_68() for j in bins] for m in DRAWN}
    curves(by_pt, [(j.min_pt + j.max_pt) / 2 for j in bins], widths)
    by_pt.set(xlabel="true pT (GeV)", ylabel="half 68% interval of pT / true pT")
    counts = sorted(by_pileup)
    series = {name: [by_pileup[n][name] for n in counts] for name in DRAWN}
    of_pt = {name: [m.pt_error(jets).half_68() for m in s] for name, s in series.items()}
    of_mass = {name: [m.error(jets, "mass").half_68() for m in s] for name, s in series.items()}
    for axes, widths, label in ((pt, of_pt, "pT / true pT"), (mass, of_mass, "mass − true (GeV)")):
        curves(axes, counts, widths)
        axes.set(xlabel="pileup collisions", ylabel=f"half 68% interval of {label}")
    return with_legend(figure)


def _event_sums(results: Results) -> Figure:
    figure, row = panels("ΣE$_T$", "E$_x^{miss}$")
    # Without subtraction the sum is thousands of GeV too high, so the axis turns logarithmic.
    linear, ticks = 300, [-200, 0, 200, 1000, 5000]
    wide = np.r_[np.linspace(-linear, linear, 31), np.geomspace(linear, 10_000, 40)[1:]]
    bins = {"sum_et": wide, "missing_x": np.linspace(-100, 100, 34)}
    for axes, (column, edges) in zip(row, bins.items(), strict=True):
        errors = {name: results[name].sum_error(column) for name in DRAWN}
        histograms(axes, errors, edges, "found − true (GeV)")
    row[0].set_xscale("symlog", linthresh=linear, linscale=1.2)
    row[0].set_xticks(ticks, [str(tick) for tick in ticks])
    return with_legend(figure)


def figures(
    target: Target, by_pileup: Mapping[int, Results], z_jet: Results, n_pileup: int
) -> Iterator[tuple[str, Figure]]:
    drawn = {name: by_pileup[n_pileup][name] for name in DRAWN}
    with_truth = {"no pileup": by_pileup[n_pileup]["no pileup"]} | drawn
    yield "jet_multiplicity", _jet_multiplicity(with_truth, n_pileup)
    yield "pt_response", _pt_response(drawn, target.central, target.soft_forward)
    yield "mass_distributions", _mass_distributions(with_truth, target.central)
    yield "mass_response", _mass_response(drawn, target.central)
    yield "resolution", _resolution(by_pileup, n_pileup, target.central)
    yield "event_sums", _event_sums(z_jet)
