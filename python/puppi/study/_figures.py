"""What the study's plots share."""

import io
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from puppi._base.files import writing
from puppi.study._statistics import Column, Estimate, Values

# Okabe and Ito's palette, which suits colour-blind readers.
_COLOURS = ("#999999", "#E69F00", "#009E73", "#0072B2", "#CC79A7", "#D55E00")


def panels(*titles: str) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(max(4.6 * len(titles), 7), 3.8), layout="constrained")
    row = list(figure.subplots(1, len(titles), squeeze=False)[0])
    for axes, title in zip(row, titles, strict=True):
        axes.set_title(title, fontsize=10)
        axes.set_prop_cycle(color=_COLOURS)
    return figure, row


def with_legend(figure: Figure) -> Figure:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    columns = 4 if len(labels) > len(_COLOURS) else len(labels)
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False)
    return figure


def histograms(
    axes: Axes, values: Mapping[str, Values], edges: Column, label: str, per: float | None = None
) -> None:
    """Counts over `per`, or else shares. "no pileup" is shaded."""
    for name, found in values.items():
        heights = np.histogram(found.numbers, edges)[0] / (per or max(len(found.numbers), 1))
        if name == "no pileup":
            axes.stairs(heights, edges, label=name, fill=True, color="#DDDDDD")
        else:
            axes.stairs(heights, edges, label=name, linewidth=1.5)
    axes.set(xlabel=label, ylabel="share per bin")


def curves(axes: Axes, x: Sequence[float], figures: Mapping[str, Sequence[Estimate]]) -> None:
    for name, estimates in figures.items():
        values, errors = np.transpose([(e.value, e.error) for e in estimates])
        axes.errorbar(x, values, errors, fmt="o-", ms=3, label=name)
    axes.set_ylim(bottom=0)


def save(figure: Figure, path: Path) -> None:
    """With a palette, which makes the file a third of the size."""
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=90)
    image = Image.open(png).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
    with writing(path) as file:
        image.save(file, "png", optimize=True)
