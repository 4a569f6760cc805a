"""The distributions of alpha and of the weights, for the leading vertex and for pileup."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from puppi._arrays.flat import ArrayLike
from puppi._base.enums import Origin
from puppi.plot._table import Table, read_table

_Selection = NDArray[np.bool_]


def _unknown_by_truth(table: Table, chosen: _Selection) -> Iterator[tuple[str, str, _Selection]]:
    """Yield a label, a colour and a selection."""
    unknown = chosen & (table["origin"] == Origin.unknown)
    if "leading" not in table:
        yield "neutrals", "tab:red", unknown
        return
    yield "leading neutrals", "dimgray", unknown & table["leading"]
    yield "pileup neutrals", "tab:blue", unknown & ~table["leading"]


def _draw(ax: Axes, values: NDArray[Any], edges: NDArray[Any], **style: Any) -> None:
    if len(values):
        ax.stairs(np.histogram(values, edges)[0] / len(values), edges, **style)


def _finish(ax: Axes, quantity: str, min_pt: float) -> Axes:
    ax.set(xlabel=quantity, ylabel=f"fraction of particles above {min_pt:g} GeV")
    if ax.get_legend_handles_labels()[0]:
        ax.legend(frameon=False)
    return ax


def alpha_distribution(
    particles: ArrayLike,
    alpha: ArrayLike,
    *,
    where: ArrayLike = True,
    min_pt: float = 1.0,
    bins: int = 40,
    ax: Axes | None = None,
) -> Axes:
    """Draw alpha for the tracks and the neutrals. Empty cones are left out.

    Args:
        particles: One event or many. Without ``leading_fraction``, neutrals make one curve.
        alpha: From `puppi.explain`.
        where: Which particles to count. Each region has its own metric, so pick one, as with
            ``explanation.region == 0``.
        min_pt: In GeV.
        bins: How many.
        ax: Where to draw; by default, in a new figure.
    """
    table, _ = read_table(particles, alpha=alpha, where=where)
    alpha = table["alpha"]
    chosen = (table["pt"] > min_pt) & (table["where"] != 0) & np.isfinite(alpha)
    edges = np.histogram_bin_edges(alpha[chosen], bins)
    ax = ax or plt.subplots(layout="constrained")[1]

    leading = chosen & (table["origin"] == Origin.leading)
    pileup = chosen & (table["origin"] == Origin.pileup)
    _draw(ax, alpha[leading], edges, label="leading tracks", color="lightgray", fill=True)
    _draw(ax, alpha[pileup], edges, label="pileup tracks", color="tab:blue")
    for label, colour, neutrals in _unknown_by_truth(table, chosen):
        _draw(ax, alpha[neutrals], edges, label=label, color=colour, linestyle=":", linewidth=1.8)
    return _finish(ax, r"$\alpha$", min_pt)


def weight_distribution(
    particles: ArrayLike,
    weights: ArrayLike,
    *,
    where: ArrayLike = True,
    min_pt: float = 1.0,
    bins: int = 50,
    ax: Axes | None = None,
) -> Axes:
    """Draw the weights of the neutrals, which are all particles of unknown origin.

    Args:
        particles: One event or many. Without ``leading_fraction`` there is one curve.
        weights: From `puppi.weights`, or `Explanation.raw_weight` to see them before the cuts.
        where: Which particles to count.
        min_pt: In GeV.
        bins: How many.
        ax: Where to draw; by default, in a new figure.
    """
    table, _ = read_table(particles, weights=weights, where=where)
    chosen = (table["pt"] > min_pt) & (table["where"] != 0)
    edges = np.linspace(0, 1, bins + 1)
    ax = ax or plt.subplots(layout="constrained")[1]
    for label, colour, neutrals in _unknown_by_truth(table, chosen):
        _draw(ax, table["weights"][neutrals], edges, label=label, color=colour, linewidth=1.5)
    ax.set_yscale("log")
    return _finish(ax, "weight", min_pt)
