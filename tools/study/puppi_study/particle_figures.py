"""The paper's figures of single particles."""

from __future__ import annotations

import itertools
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

import puppi
import puppi.plot

from .jet_results import BASELINE_PILEUP
from .methods import Methods
from .particle_results import Weighted, explain
from .statistics import Values

# The display shows the first of this many events whose hardest jet is above _DISPLAY_JET_PT.
_DISPLAY_CANDIDATES = 10
_DISPLAY_JET_PT = 200


def alpha_and_weights(by_c: Weighted, by_f: Weighted, tracker_edge: float) -> Figure:
    figure = Figure(figsize=(9.2, 6.4), layout="constrained")
    panels = figure.subplots(2, 2)
    for (upper, lower), name, weighted in zip(panels.T, "FC", (by_f, by_c), strict=True):
        particles = weighted.particles
        shown = (np.abs(particles["eta"]) < tracker_edge) & np.isfinite(weighted.alpha)
        shown &= particles["pt"] > 1
        puppi.plot.alpha_distribution(particles[shown], weighted.alpha[shown], ax=upper)
        puppi.plot.weight_distribution(particles[shown], weighted.weight[shown], ax=lower)
        upper.set_ylim(top=1.4 * upper.get_ylim()[1])  # Room for the legend.
        upper.set_title(f"α$^{name}$, central, {BASELINE_PILEUP} pileup", fontsize=10)
    return figure


def weight_against_pt(by_c: Weighted, by_f: Weighted, tracker_edge: float) -> Figure:
    figure = Figure(figsize=(5.4, 3.5), layout="constrained")
    axes = figure.subplots()
    edges = np.geomspace(0.25, 16, 10)
    bands = (
        ("central", "o-", by_c.select((0, tracker_edge), min_pt=0)),
        ("forward", "s--", by_f.select((tracker_edge, np.inf), min_pt=0)),
    )
    kinds = (("leading", "tab:red", True), ("pileup", "tab:blue", False))
    for (band, style, chosen), (kind, colour, leading) in itertools.product(bands, kinds):
        bins = np.digitize(chosen.particles["pt"], edges)
        groups = [(bins == i) & (chosen.leading == leading) for i in range(1, len(edges))]
        means = [Values(chosen.weight[g], chosen.particles["event"][g]).mean() for g in groups]
        values, errors = np.transpose([(mean.value, mean.error) for mean in means])
        centres = np.sqrt(edges[1:] * edges[:-1])
        axes.errorbar(centres, values, errors, fmt=style, ms=3, c=colour, label=f"{kind}, {band}")
    axes.set(xscale="log", xlabel="pT (GeV)", ylabel="mean weight of neutrals", ylim=(0, 1))
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


def event_display(methods: Methods) -> Figure:
    bench = methods.bench
    setting = bench.testing("dijets", BASELINE_PILEUP)
    first = setting.hard[0]
    setting = replace(setting, hard=(replace(first, most=min(first.most, _DISPLAY_CANDIDATES)),))
    results = bench.engine.measure(
        setting, methods.at(BASELINE_PILEUP, ("no_pileup", "all", "chs", "tuned"))
    )
    truth = results["no_pileup"].jets
    number = min(truth["event"][truth["pt"] > _DISPLAY_JET_PT], default=0)
    particles = bench.engine.particles(setting)
    event = particles[particles["event"] == number]
    jets = [m.jets[m.jets["event"] == number][["pt", "eta", "phi"]] for m in results.values()]
    weights = explain(event, puppi.Config.load(methods.tuned.file)).weights
    return puppi.plot.event_display(
        event, weights, jet_radius=bench.radius, jets=[panel.tolist() for panel in jets]
    )
