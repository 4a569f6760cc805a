"""Plots as values: series of estimates, and maps."""

import io
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import truediv
from textwrap import fill
from typing import Any, Literal

import matplotlib.style
import mplhep
import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import NullFormatter
from PIL import Image

from puppi.study._measure.statistics import Column, Estimate, Values

FEWEST_IN_BIN = 10

_MARKERS, _COLOURS = "osD^vP_", ("C0", "C1", "C2", "C3", "C4", "#009E73", "black")
_STYLE = {**mplhep.style.ROOT, "font.size": 15, "axes.linewidth": 1.2, "svg.hashsalt": "puppi"}
# Minor ticks would take half of the time to draw a report.
_STYLE |= {"xtick.minor.visible": False, "ytick.minor.visible": False}


def in_bins(
    x: Column, edges: Column, values: Values, statistic: Callable[[Values], Estimate]
) -> list[Estimate]:
    """A bin with too few entries for a fair error has no value."""
    bins = [(x >= low) & (x < high) for low, high in pairwise(edges)]
    bins = [rows & (rows.sum() >= FEWEST_IN_BIN) for rows in bins]
    return [statistic(Values(values.numbers[rows], values.events[rows])) for rows in bins]


def histogram(values: Values, edges: Column) -> list[Estimate]:
    """The share of the values in each bin, over its width."""
    x = values.numbers
    return [
        Estimate(Values((x >= low) & (x < high), values.events).share().values / (high - low))
        for low, high in pairwise(edges)
    ]


def pileup_edges(n_pileup: Column) -> Column:
    """Up to five equal bins of whole numbers, without the rarest counts."""
    low, high = np.round(np.quantile(n_pileup, [0.01, 0.99]))
    width = np.ceil((high - low + 1) / np.clip(len(n_pileup) // 25, 1, 5))
    return np.arange(low - 0.5, high + width, width)


def _points(estimates: Iterable[Estimate]) -> Column:
    """Rows of values, errors, and the ends of the error bars.

    A bar spans the central 68% of the replicas, so that of a share stays within 0 and 1.
    """
    points = []
    for x in estimates:
        known = np.isfinite(x.value + x.error)
        low, high = np.quantile(x.values[np.isfinite(x.values)], [0.16, 0.84]) if known else (0, 0)
        points.append([x.value, x.error, min(low, x.value), max(high, x.value)])
    return np.where(np.isfinite(points).all(axis=1), np.transpose(points), np.nan)


def _bars(estimates: Iterable[Estimate]) -> tuple[Column, Column]:
    values, _, lows, highs = _points(estimates)
    return values, np.array([values - lows, highs - values])


@dataclass(frozen=True)
class Curves:
    """`bins` are edges, or a name for each, or for the look "lines" the points themselves.

    With the look "ratios", a lower panel divides by the first of `series`, or if `paired` each data
    by its simulation. `with_truth` draws the first in black, so that the others keep their looks.
    """

    name: str
    caption: str
    x_label: str
    y_label: str
    bins: Column | list[str]
    series: Mapping[str, Sequence[Estimate]]
    ideal: float | None = None
    paired: bool = False
    with_truth: bool = False
    look: Literal["ratios", "points", "steps", "lines"] = "ratios"
    y_scale: Literal["linear", "log"] = "linear"

    def is_empty(self) -> bool:
        return all(np.isnan(_points(estimates)).all() for estimates in self.series.values())

    def numbers(self) -> dict[str, Any]:
        series = {
            name: dict(zip(("values", "errors", "lows", "highs"), _points(estimates), strict=True))
            for name, estimates in self.series.items()
        }
        return {"x": self.x_label, "y": self.y_label, "bins": self.bins, "series": series}

    def draw(self, figure: SubFigure) -> None:
        heights = (3, 1) if self.look == "ratios" else (1,)
        grid = {"left": 0.16, "right": 0.96, "top": 0.84, "hspace": 0.07, "height_ratios": heights}
        panels = figure.subplots(len(heights), sharex=True, squeeze=False, gridspec_kw=grid)
        upper, lower = panels[[0, -1], 0]
        edges = np.arange(len(self.bins) + 1) if isinstance(self.bins, list) else self.bins
        names = list(self.series)
        for index, (name, estimates) in enumerate(self.series.items()):
            number, label = index - self.with_truth, name.replace("$", r"\$")
            style: Any = {"marker": _MARKERS[number], "color": _COLOURS[number], "elinewidth": 1}
            if self.look == "steps":
                upper.stairs(_points(estimates)[0], edges, label=label, color=style["color"], lw=2)
            elif self.look == "lines":
                upper.errorbar(edges, *_bars(estimates), label=label, **style)
            else:
                # Side by side within each bin, so that no error bar hides another.
                x = edges[:-1] + np.diff(edges) * (0.3 + 0.4 * (index + 0.5) / len(names))
                style |= {"xerr": (x - edges[:-1], edges[1:] - x), "linestyle": ""}
                upper.errorbar(x, *_bars(estimates), label=label, **style)
                if lower is not upper and index != (other := index | 1 if self.paired else 0):
                    ratios = map(truediv, estimates, self.series[names[other]])
                    lower.errorbar(x, *_bars(ratios), **style)
        if self.look == "ratios":
            lower.axhline(1, color="black", linewidth=1)
            label = "Data over\nsimulation" if self.paired else "Ratio to\nthe first"
            lower.set_ylabel(label, loc="center", fontsize="small")
        if self.ideal is not None:
            upper.axhline(self.ideal, color="black", linewidth=0.8, linestyle="--")
        if isinstance(self.bins, list):
            lower.set_xticks(edges[1:] - 0.5, [fill(name, 9) for name in self.bins], size="x-small")
        elif edges[-1] > 10 * edges[0] > 0:
            lower.set_xscale("log")
            lower.set_xticks(edges, [f"{edge:g}" for edge in edges])
            lower.xaxis.set_minor_formatter(NullFormatter())
        if self.y_scale == "log" and any(x.value > 0 for s in self.series.values() for x in s):
            upper.set_yscale("log", nonpositive="mask")
        upper.set_ylabel(self.y_label)
        lower.set(xlabel=self.x_label, xlim=None if self.look == "lines" else edges[[0, -1]])
        place: Any = {"loc": "lower center", "bbox_to_anchor": (0.53, 0.83), "columnspacing": 0.5}
        figure.legend(ncols=2, fontsize=12, handlelength=1, handletextpad=0.4, **place)


@dataclass(frozen=True)
class Map:
    """Ratios in cells of eta and phi. Those of the mask `marked` get a cross."""

    name: str
    caption: str
    eta_edges: Column
    phi_edges: Column
    ratios: Column
    marked: Column

    def is_empty(self) -> bool:
        return bool(np.isnan(self.ratios).all())

    def numbers(self) -> dict[str, Any]:
        return {name: x for name, x in vars(self).items() if name not in ("name", "caption")}

    def draw(self, figure: SubFigure) -> None:
        axes = figure.subplots(gridspec_kw={"left": 0.12, "right": 0.92, "top": 0.95})
        shown = np.clip(self.ratios.T, 0.25, 4)
        mesh = axes.pcolormesh(
            self.eta_edges, self.phi_edges, shown, cmap="RdBu_r", norm=LogNorm(0.25, 4)
        )
        eta, phi = ((edges[:-1] + edges[1:]) / 2 for edges in (self.eta_edges, self.phi_edges))
        rings, slots = np.nonzero(self.marked)
        axes.plot(eta[rings], phi[slots], "X", color="yellow", markeredgecolor="black")
        axes.set(xlabel=r"$\eta$", ylabel=r"$\phi$ [rad]", facecolor="#bbbbbb")
        label = r"$\Sigma p_T$ over the median at that $|\eta|$"
        bar = figure.colorbar(mesh, label=label, ticks=[0.25, 0.5, 1, 2, 4], format="{x:g}")
        bar.minorticks_off()


def saved(figure: Figure, kind: str = "png") -> bytes:
    """A PNG gets a palette, which makes it a third of the size."""
    box = "tight" if kind == "png" else None  # It draws the figure twice.
    figure.savefig(file := io.BytesIO(), format=kind, dpi=80, bbox_inches=box)
    if kind == "png":
        image = Image.open(file).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
        image.save(file := io.BytesIO(), "png", optimize=True)
    return file.getvalue()


def render(*plots: Curves | Map, kinds: Sequence[str] = ("png",)) -> list[bytes]:
    """In a row. A PNG has no page around it, and so shows the captions itself."""
    with matplotlib.style.context(["default", _STYLE]):
        figure = Figure(figsize=(6.4 * len(plots), 6.4))
        for part, plot in zip(figure.subfigures(1, len(plots), False)[0], plots, strict=True):
            plot.draw(part)
            if "png" in kinds:
                part.text(0.55, 1.02, fill(plot.caption, 55), ha="center", va="bottom", size=13)
        return [saved(figure, kind) for kind in kinds]
