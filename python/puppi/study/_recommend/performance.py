"""The report's figures: how each method does on jets and on missing energy."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from puppi.study._draw.plots import FEWEST_IN_BIN, Curves, histogram, in_bins, pileup_edges
from puppi.study._measure.measurement import JetCuts, Measurement, Results
from puppi.study._measure.statistics import Column, Estimate, Values

ALL_CENTRAL = JetCuts(25, math.inf, 0, 2.5)
WIDE = JetCuts(200, math.inf, 0, 2.5)

_PT_EDGES = np.array([25, 40, 60, 100, 200, 400, 1000, 3000])
_ABS_ETA_EDGES = np.array([0, 0.8, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5])
_MISSING_EDGES = np.array([10, 20, 50, 100, 200, 500, 2000])
# Each quantity's label, ideal value, and measure.
_OF_JETS: dict[str, tuple[str, int, Callable[[Measurement, JetCuts], Estimate]]] = {
    "response": (r"Median $p_T\,/\,p_T^{true}$", 1, lambda m, cuts: m.response(cuts).median()),
    "resolution": (r"Width of $p_T\,/\,p_T^{true}$ over median", 0, Measurement.pt_width),
    "efficiency": ("Efficiency", 1, Measurement.efficiency),
    "fake rate": ("Fake rate", 0, Measurement.fake_rate),
}
# Each shape's name in files and on axes, and the bins of its true value.
_OF_WIDE_JETS = {
    "softdrop_mass": ("softdrop", "soft-drop mass [GeV]", [0, 20, 60, 100, 200]),
    "tau21": ("tau21", "τ21", [0, 0.2, 0.35, 0.5, 0.65, 1]),
    "multiplicity": ("constituents", "number of constituents", [0, 25, 40, 60, 90, 200]),
}


def _reached(edges: Column, values: Column) -> Column:
    """Without the last bins, which the values do not fill."""
    filled = np.flatnonzero(np.histogram(values, edges)[0] >= FEWEST_IN_BIN)
    return edges[: filled.max(initial=0) + 2]


def jet_figures(
    results: Results, outer_edge: float, quantities: Iterable[str] = _OF_JETS, prefix: str = ""
) -> Iterator[Curves]:
    """Against pT, eta and pileup. Fakes have no true jet, so they go by the measured one."""
    first = next(iter(results.values()))
    moderate = JetCuts(25, 200, 0, outer_edge)
    eta_edges = np.r_[_ABS_ETA_EDGES[outer_edge - 0.25 > _ABS_ETA_EDGES], outer_edge]
    axes = (
        ("pt", "{} jet $p_T$ [GeV]", _reached(_PT_EDGES, first.jets["true_pt"]), ALL_CENTRAL),
        ("eta", r"{} jet $|\eta|$", eta_edges, moderate),
        ("pileup", "Pileup count", pileup_edges(first.sums["n_pileup"]), moderate),
    )
    for quantity, (axis, x_label, edges, cuts) in product(quantities, axes):
        label, ideal, measure = _OF_JETS[quantity]
        side, word = ("", "Measured") if quantity == "fake rate" else ("true_", "True")
        series: dict[str, list[Estimate]] = {name: [] for name in results}
        for (name, result), (low, high) in product(results.items(), pairwise(edges)):
            jets, count = result.jets, result.sums["n_pileup"]
            x = count[jets["event"]] if axis == "pileup" else np.abs(jets[side + axis])
            rows = cuts.passed(jets, side) & (x >= low) & (x < high)
            rows &= rows.sum() >= FEWEST_IN_BIN
            chosen = replace(result, jets={c: column[rows] for c, column in jets.items()})
            series[name].append(measure(chosen, cuts))
        caption = f"{(prefix + quantity).capitalize()} of anti-kt R = 0.4 jets of {cuts}."
        name = f"{prefix}{quantity} {axis}"
        yield Curves(name, caption, x_label.format(word), label, edges, series, ideal)


def missing_energy_figures(results: Results) -> Iterator[Curves]:
    first = next(iter(results.values())).sums
    true_x, true_y, count = first["true_missing_x"], first["true_missing_y"], first["n_pileup"]
    true = np.hypot(true_x, true_y)
    edges, true_label = _reached(_MISSING_EDGES, true), r"True $p_T^{miss}$ [GeV]"

    def response(sums: Mapping[str, Column]) -> Values:
        along = (sums["missing_x"] * true_x + sums["missing_y"] * true_y) / np.maximum(true, 1) ** 2
        return Values(1 + along, np.arange(len(true)))

    series = {n: in_bins(true, edges, response(m.sums), Values.median) for n, m in results.items()}
    caption = "Response of missing energy: its part along the true one, over the true one."
    yield Curves("missing response", caption, true_label, "Median response", edges, series, 1)

    errors = {name: m.sum_error("missing_x", "missing_y") for name, m in results.items()}
    caption = "Resolution of missing energy: the width of each component's error."
    for axis, x_label, x, bins in (
        ("pt", true_label, true, np.r_[0, edges]),
        ("pileup", "Pileup count", count, pileup_edges(count)),
    ):
        series = {n: in_bins(x[e.events], bins, e, Values.half_68) for n, e in errors.items()}
        label = r"Width of $p_{x,y}^{miss}$ [GeV]"
        yield Curves(f"missing resolution {axis}", caption, x_label, label, bins, series, 0)


def has_wide_jets(result: Measurement) -> bool:
    return bool(WIDE.passed(result.jets).sum() >= 2 * FEWEST_IN_BIN)


def wide_figures(results: Results) -> Iterator[Curves]:
    first, edges = next(iter(results.values())), np.array([0, 10, 20, 40, 60, 80, 100, 150, 200])
    masses = {"truth": first.matched(WIDE, first.jets["true_softdrop_mass"])}
    masses |= {name: m.matched(WIDE, m.jets["softdrop_mass"]) for name, m in results.items()}
    series = {name: histogram(mass, edges) for name, mass in masses.items()}
    caption = "Soft-drop mass (z = 0.1, β = 0) of R = 0.8 jets above 200 GeV, |η| < 2.5."
    labels = "Soft-drop mass [GeV]", "Share of jets [1/GeV]"
    yield Curves("softdrop mass", caption, *labels, edges, series, with_truth=True)

    statistics = {"median": Values.median, "width": Values.half_68}
    for (column, (short, label, bins)), word in product(_OF_WIDE_JETS.items(), statistics):
        series, edges = {}, np.array(bins)
        for name, m in results.items():
            true = m.matched(WIDE, m.jets[f"true_{column}"]).numbers
            series[name] = in_bins(true, edges, m.error(WIDE, column), statistics[word])
        caption = f"The {word} of the error in those jets' {label}."
        labels = f"True {label}", f"{word.capitalize()} of found − true"
        plot = Curves(f"{short} {word}", caption, *labels, edges, series, 0)
        yield plot if word == "width" else replace(plot, look="points")  # A median may well be 0.
