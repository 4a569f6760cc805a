"""Every figure and number of the paper, for every method."""

from __future__ import annotations

import io
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from PIL import Image

from . import jet_figures, jet_results, particle_figures, particle_results
from .methods import Methods
from .tune_report import tune_report

# Of the dijets, for the main detector and for the one beside it.
_DIJET_SHARES = (0.5, 0.2)


def _save(figure: Figure, path: Path) -> None:
    """With a palette, which makes the file a third of the size."""
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=90)
    Image.open(png).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(
        path, optimize=True
    )


def remake(methods: Methods, beside: Methods | None, folder: Path) -> str:
    """Save the figures and return the tables, which also cover the detector of `beside`."""
    matplotlib.use("agg")
    bench = methods.bench
    both = [methods] if beside is None else [methods, beside]
    baselines = [
        jet_results.measure_baseline(*pair) for pair in zip(both, _DIJET_SHARES, strict=False)
    ]
    baseline = baselines[0]
    by_pileup = jet_results.measure_against_pileup(methods, baseline)
    by_c, by_f = (particle_results.weigh(bench, metric) for metric in "CF")
    edge = bench.central.max_abs_eta

    figures = {
        "alpha_and_weights": particle_figures.alpha_and_weights(by_c, by_f, edge),
        "weight_against_pt": particle_figures.weight_against_pt(by_c, by_f, edge),
        "event_display": particle_figures.event_display(methods),
        "jet_multiplicity": jet_figures.jet_multiplicity(baseline),
        "pt_response": jet_figures.pt_response(baseline),
        "mass_distributions": jet_figures.mass_distributions(baseline),
        "mass_response": jet_figures.mass_response(baseline),
        "resolution": jet_figures.resolution(baseline, by_pileup),
        "event_sums": jet_figures.event_sums(baseline),
    }
    for name, figure in figures.items():
        _save(figure, folder / f"{name}.png")

    tables = [
        jet_results.improvement_table(baselines),
        particle_results.weights_table(bench, by_c, by_f),
        *(table for b in baselines for table in jet_results.baseline_tables(b)),
        *(jet_results.settings_table(m) for m in both),
        tune_report(bench, methods.tuned),
    ]
    return "\n".join(tables)
