"""Alpha and the weights of single particles: the paper's numbers and figures."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import replace

import awkward as ak
import numpy as np
from matplotlib.figure import Figure

from puppi import plot, presets
from puppi._base.enums import Origin
from puppi._call.weights import explain
from puppi._methods.config import Config
from puppi._physics.jets import Table
from puppi.study._draw.plots import Curves, render, saved
from puppi.study._measure.measurement import Clustering, measure
from puppi.study._measure.methods import TRUTH, bad_settings_allowed
from puppi.study._measure.statistics import Column, Estimate, Values, table
from puppi.study._paper.bench import Bench

PILEUP = 80
"""The paper's."""

_MOST_EVENTS = 400
# The display shows the first of this many events whose hardest jet is above this pT, in GeV.
_DISPLAY_CANDIDATES, _DISPLAY_JET_PT = 10, 200


def weigh(bench: Bench) -> dict[str, Table]:
    """The particles whose cone is not empty, with alpha^C or alpha^F at every eta and no cuts."""
    events = bench.testing("dijets", PILEUP).events(0, _MOST_EVENTS)
    weighted = {}
    for metric, region in zip("CF", presets.paper().regions, strict=True):
        everywhere = Config(regions=[replace(region, min_abs_eta=0, max_abs_eta=np.inf)])
        with bad_settings_allowed():
            found = explain(events.particles, n_pileup=PILEUP, preset=everywhere)
        alpha, weight = (np.asarray(ak.flatten(x)) for x in (found.alpha, found.raw_weight))
        columns = events.table | {"alpha": alpha, "weight": weight}
        weighted[metric] = {name: x[np.isfinite(alpha)] for name, x in columns.items()}
    return weighted


def _mean(p: Table, x: Column, rows: Column, leading: bool) -> Estimate:
    """Over neutrals. A cell belongs to the collisions that gave most of its pT."""
    rows = rows & (p["origin"] == Origin.unknown) & ((p["leading_fraction"] > 0.5) == leading)
    return Values(x[rows], p["event"][rows]).mean()


def weights_table(weighted: Mapping[str, Table], edge: float) -> str:
    def row(metric: str, band: str) -> list[str]:
        p = weighted[metric]
        rows = (p["pt"] > 1) & ((np.abs(p["eta"]) < edge) == (band == "central"))
        kinds = itertools.product((p["weight"] < 0.02, p["weight"] > 0.98), (False, True))
        return [f"α^{metric}: {band}", *(_mean(p, x, rows, kind).percent() for x, kind in kinds)]

    rows = [
        ["α^C: the paper", "50", "5", "5", "55"],
        row("C", "central"),
        ["α^F: the paper", "30", "5", "10", "60"],
        row("F", "central"),
        row("F", "forward"),
    ]
    header = ["", "pileup, w < 0.02", "leading, w < 0.02", "pileup, w > 0.98", "leading, w > 0.98"]
    return table("Weights of neutrals above 1 GeV with a neighbour (% of each kind)", header, rows)


def _alpha_and_weights(weighted: Mapping[str, Table], edge: float) -> Figure:
    figure = Figure(figsize=(9.2, 6.4), layout="constrained")
    for (upper, lower), metric in zip(figure.subplots(2, 2).T, "FC", strict=True):
        p = weighted[metric]
        shown = {name: x[(np.abs(p["eta"]) < edge) & (p["pt"] > 1)] for name, x in p.items()}
        plot.alpha_distribution(shown, shown["alpha"], ax=upper)
        plot.weight_distribution(shown, shown["weight"], ax=lower)
        upper.set_ylim(top=1.4 * upper.get_ylim()[1])  # Room for the legend.
        upper.set_title(f"α$^{metric}$, central, {PILEUP} pileup", fontsize=10)
    return figure


def _weight_against_pt(weighted: Mapping[str, Table], edge: float) -> Curves:
    edges, means = 2.0 ** np.arange(-2, 5), {}
    for band, kind in itertools.product(("central", "forward"), ("leading", "pileup")):
        p = weighted["C" if band == "central" else "F"]
        bins = np.digitize(p["pt"], edges) * ((np.abs(p["eta"]) < edge) == (band == "central"))
        groups = (bins == i for i in range(1, len(edges)))
        means[f"{kind}, {band}"] = [_mean(p, p["weight"], g, kind == "leading") for g in groups]
    return Curves("", f"Neutrals, {PILEUP} pileup", "$p_T$ [GeV]", "Mean weight", edges, means)


def _event_display(bench: Bench) -> Figure:
    events = bench.testing("dijets", PILEUP).events(0, _DISPLAY_CANDIDATES)
    clustering = Clustering((bench.radius,))
    truth = measure(events, [TRUTH], clustering)[0].jets
    number = min(truth["event"][truth["pt"] > _DISPLAY_JET_PT], default=0)
    event = events[number : number + 1]
    methods = [TRUTH, *map(bench.area_subtraction, (False, True)), bench.tuned]
    tables = (m.jets for m in measure(event, methods, clustering))
    jets = [np.transpose([j["pt"], j["eta"], j["phi"]]) for j in tables]
    weights = bench.tuned(event)
    return plot.event_display(event.particles[0], weights, jet_radius=bench.radius, jets=jets)


def figures(bench: Bench, weighted: Mapping[str, Table]) -> Iterator[tuple[str, bytes]]:
    edge = bench.target.central.max_abs_eta
    yield "alpha_and_weights", saved(_alpha_and_weights(weighted, edge))
    yield "weight_against_pt", render(_weight_against_pt(weighted, edge))[0]
    yield "event_display", saved(_event_display(bench))
