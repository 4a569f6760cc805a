"""The paper's figures of jets and missing energy."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .jet_results import BASELINE_PILEUP, DRAWN, Baseline, Results
from .methods import LABELS
from .statistics import Array, Estimate, JetCuts, Measurement, Values

# Okabe and Ito's palette, which suits colour-blind readers.
_COLOURS = dict(
    zip(DRAWN, ("#999999", "#E69F00", "#009E73", "#0072B2", "#CC79A7", "#D55E00"), strict=True)
)
_PT_EDGES = (25, 50, 100, 200, 300, 500)


def _panels(*titles: str) -> tuple[Figure, Sequence[Axes]]:
    figure = Figure(figsize=(max(4.6 * len(titles), 7), 3.8), layout="constrained")
    panels = list(figure.subplots(1, len(titles), squeeze=False)[0])
    for axes, title in zip(panels, titles, strict=True):
        axes.set_title(title, fontsize=10)
    return figure, panels


def _legend(figure: Figure) -> Figure:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    columns = 4 if len(labels) > len(DRAWN) else len(labels)
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False)
    return figure


def _histograms(
    axes: Axes, results: Results, errors: Callable[[Measurement], Values], edges: Array, label: str
) -> None:
    for name in DRAWN:
        numbers = errors(results[name]).numbers
        shares = np.histogram(numbers, edges)[0] / max(len(numbers), 1)
        axes.stairs(shares, edges, label=LABELS[name], color=_COLOURS[name], linewidth=1.5)
    axes.axvline(0, color="black", linewidth=0.5)
    axes.set(xlabel=label, ylabel="share per bin")


def _curves(
    axes: Axes, x: Sequence[float], figures: Callable[[str], Sequence[Estimate]], **labels: str
) -> None:
    for name in DRAWN:
        values, errors = np.transpose([(e.value, e.error) for e in figures(name)])
        axes.errorbar(x, values, errors, fmt="o-", ms=3, label=LABELS[name], color=_COLOURS[name])
    axes.set(**labels)
    axes.set_ylim(bottom=0)


def jet_multiplicity(baseline: Baseline) -> Figure:
    figure, (axes,) = _panels(f"Jets above 25 GeV, {BASELINE_PILEUP} pileup")
    edges = np.linspace(-5, 5, 21)
    for name in ("no_pileup", *DRAWN):
        result = baseline.dijets[name]
        counts = np.histogram(result.jets["eta"][result.jets["pt"] > 25], edges)[0]
        colour = _COLOURS.get(name, "#DDDDDD")
        axes.stairs(
            counts / len(result.sums),
            edges,
            fill=name not in DRAWN,
            label=LABELS[name],
            color=colour,
        )
    axes.set(xlabel="η", ylabel="jets per event and bin", yscale="log", ylim=(1e-3, None))
    return _legend(figure)


def pt_response(baseline: Baseline) -> Figure:
    central, forward = baseline.bench.central, baseline.bench.soft_forward
    figure, (left, right) = _panels(f"Jets of {central}", f"Jets of {forward}")
    label = "(found − true) / true pT"
    results = baseline.dijets
    _histograms(left, results, lambda m: m.pt_error(central), np.linspace(-0.3, 0.3, 41), label)
    _histograms(right, results, lambda m: m.pt_error(forward), np.linspace(-1, 1.5, 21), label)
    return _legend(figure)


def mass_response(baseline: Baseline) -> Figure:
    jets = baseline.bench.central
    figure, (left, right) = _panels(f"Mass, {jets}", f"Trimmed mass, {jets}")
    edges, label = np.linspace(-30, 30, 41), "found − true (GeV)"
    _histograms(left, baseline.dijets, lambda m: m.mass_error(jets), edges, label)
    _histograms(right, baseline.dijets, lambda m: m.mass_error(jets, "trimmed_mass"), edges, label)
    return _legend(figure)


def mass_distributions(baseline: Baseline) -> Figure:
    jets = baseline.bench.central
    figure, panels = _panels(f"Mass, {jets}", f"Trimmed mass, {jets}")
    edges = np.linspace(0, 80, 21)
    for axes, column in zip(panels, ("mass", "trimmed_mass"), strict=True):
        for name in ("no_pileup", *DRAWN):
            # Safe subtraction leaves a mass of zero, which rounding can make negative.
            counts = np.histogram(np.abs(baseline.dijets[name].matched(jets)[column]), edges)[0]
            colour = _COLOURS.get(name, "#DDDDDD")
            axes.stairs(counts, edges, fill=name not in DRAWN, label=LABELS[name], color=colour)
        axes.set(xlabel="GeV", ylabel="jets per bin")
    return _legend(figure)


def resolution(baseline: Baseline, by_pileup: Mapping[int, Results]) -> Figure:
    central = baseline.bench.central
    figure, (by_pt, pt_panel, mass_panel) = _panels(
        f"Central jets, {BASELINE_PILEUP} pileup", *[f"Jets of {central}"] * 2
    )
    bins: list[JetCuts] = [
        replace(central, min_pt=low, max_pt=high) for low, high in itertools.pairwise(_PT_EDGES)
    ]
    _curves(
        by_pt,
        [(jets.min_pt + jets.max_pt) / 2 for jets in bins],
        lambda name: [baseline.dijets[name].pt_error(jets).half_68() for jets in bins],
        xlabel="true pT (GeV)",
        ylabel="half 68% interval of pT / true pT",
    )
    _curves(
        pt_panel,
        list(by_pileup),
        lambda name: [results[name].pt_error(central).half_68() for results in by_pileup.values()],
        xlabel="pileup collisions",
        ylabel="half 68% interval of pT / true pT",
    )
    _curves(
        mass_panel,
        list(by_pileup),
        lambda name: [
            results[name].mass_error(central).half_68() for results in by_pileup.values()
        ],
        xlabel="pileup collisions",
        ylabel="half 68% interval of mass − true (GeV)",
    )
    return _legend(figure)


def event_sums(baseline: Baseline) -> Figure:
    figure, (left, right) = _panels("ΣE$_T$", "E$_x^{miss}$")
    results, label = baseline.z_jet, "found − true (GeV)"
    # Without subtraction the sum is thousands of GeV too high, so the axis turns logarithmic.
    linear = 300
    outer = np.geomspace(linear, 10_000, 40)[1:]
    edges = np.concatenate([np.linspace(-linear, linear, 31), outer])
    _histograms(left, results, lambda m: m.sum_error("sum_et"), edges, label)
    left.set_xscale("symlog", linthresh=linear, linscale=1.2)
    ticks = [-200, 0, 200, 1000, 5000]
    left.set_xticks(ticks, [str(tick) for tick in ticks])
    _histograms(
        right, results, lambda m: m.sum_error("missing_x"), np.linspace(-100, 100, 34), label
    )
    return _legend(figure)
