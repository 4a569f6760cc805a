"""The figures of the reports: estimates in bins over a ratio panel, and maps."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import truediv
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from puppi.study._statistics import Column, Estimate, Values

FEWEST_IN_BIN = 10

_MARKERS, _COLOURS = "osD^v_", ("C0", "C1", "C2", "C3", "C4", "black")


def in_bins(
    x: Column, edges: Column, values: Values, statistic: Callable[[Values], Estimate]
) -> list[Estimate]:
    """A bin with too few entries for a fair error has no value."""
    bins = [(x >= low) & (x < high) for low, high in pairwise(edges)]
    bins = [rows & (rows.sum() >= FEWEST_IN_BIN) for rows in bins]
    return [statistic(Values(values.numbers[rows], values.events[rows])) for rows in bins]


def pileup_edges(n_pileup: Column) -> Column:
    """Up to five equal bins of whole numbers, without the rarest counts."""
    low, high = np.round(np.quantile(n_pileup, [0.01, 0.99]))
    width = np.ceil((high - low + 1) / np.clip(len(n_pileup) // 25, 1, 5))
    return np.arange(low - 0.5, high + width, width)


def _points(estimates: Iterable[Estimate]) -> Column:
    points = np.array([(estimate.value, estimate.error) for estimate in estimates])
    return np.where(np.isfinite(points).all(axis=1), points.T, np.nan)


@dataclass(frozen=True)
class Curves:
    """`bins` are edges, or a name for each.

    The lower panel divides by the first of `series`, or if `paired` each data by its simulation.
    """

    name: str
    caption: str
    x_label: str
    y_label: str
    bins: Column | list[str]
    series: Mapping[str, Sequence[Estimate]]
    ideal: float | None = None
    paired: bool = False

    def is_empty(self) -> bool:
        return all(np.isnan(_points(estimates)).all() for estimates in self.series.values())

    def numbers(self) -> dict[str, Any]:
        series = {
            name: dict(zip(("values", "errors"), _points(estimates), strict=True))
            for name, estimates in self.series.items()
        }
        return {"x": self.x_label, "y": self.y_label, "bins": self.bins, "series": series}

    def draw(self) -> Figure:
        figure = Figure(figsize=(6.4, 6.4))
        margins = {"left": 0.16, "right": 0.96, "bottom": 0.12, "top": 0.85, "hspace": 0.07}
        upper, lower = figure.subplots(2, sharex=True, height_ratios=(3, 1), gridspec_kw=margins)
        edges = np.arange(len(self.bins) + 1) if isinstance(self.bins, list) else self.bins
        names, widths = list(self.series), np.diff(edges)
        for index, (name, estimates) in enumerate(self.series.items()):
            # Side by side within each bin, so that no error bar hides another.
            x = edges[:-1] + widths * (0.3 + 0.4 * (index + 0.5) / len(names))
            look = index - ("truth" in names)  # So that a method looks alike in every figure.
            style: Any = {"fmt": _MARKERS[look], "color": _COLOURS[look], "elinewidth": 1}
            style["xerr"] = x - edges[:-1], edges[1:] - x
            upper.errorbar(x, *_points(estimates), label=name.replace("$", r"\$"), **style)
            if index != (other := index | 1 if self.paired else 0):
                ratios = map(truediv, estimates, self.series[names[other]])
                lower.errorbar(x, *_points(ratios), **style)
        lower.axhline(1, color="black", linewidth=1)
        if self.ideal is not None:
            upper.axhline(self.ideal, color="black", linewidth=0.8, linestyle="--")
        if isinstance(self.bins, list):
            lower.set_xticks(edges[1:] - 0.5, [fill(name, 7) for name in self.bins], size="x-small")
            lower.minorticks_off()
        elif edges[-1] > 10 * edges[0] > 0:
            lower.set_xscale("log")
            lower.set_xticks(edges, [f"{edge:g}" for edge in edges])
            lower.xaxis.set_minor_formatter(NullFormatter())
        upper.set_ylabel(self.y_label)
        lower.set(xlabel=self.x_label, xlim=edges[[0, -1]])
        label = "Data over\nsimulation" if self.paired else f"Ratio to\n{names[0].split(',')[0]}"
        lower.set_ylabel(label, loc="center", fontsize="small", parse_math=False)
        figure.legend(loc="lower center", bbox_to_anchor=(0.53, 0.84), ncols=2, columnspacing=0.5)
        return figure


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
        return {
            name: value for name, value in vars(self).items() if name not in ("name", "caption")
        }

    def draw(self) -> Figure:
        figure = Figure(figsize=(6.4, 5.2), layout="constrained")
        axes = figure.subplots()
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
        return figure
