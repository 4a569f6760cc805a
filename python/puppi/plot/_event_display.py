"""The paper's four views of one event."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle
from numpy.typing import NDArray

from puppi._arrays.flat import ArrayLike
from puppi._base.enums import Origin
from puppi._base.errors import input_error
from puppi._physics.jets import Inputs, find_jets, with_ghosts
from puppi.plot._table import Table, read_table

# The lowest pT in GeV, the colour and the label, hardest first.
_JET_CLASSES = (
    (200, "blue", "above 200 GeV"),
    (50, "cyan", "50–200 GeV"),
    (25, "magenta", "25–50 GeV"),
)
_SOFTEST_PT = 0.1


def _draw_particles(ax: Axes, table: Table, pt: NDArray[Any], colours: ScalarMappable) -> None:
    eta, phi = table["eta"], table["phi"]
    pileup = np.flatnonzero((pt > 0) & ~table["leading"])
    side = 1.2 * np.log1p(pt[pileup] / _SOFTEST_PT)
    ax.scatter(
        eta[pileup], phi[pileup], side**2, marker="s", fc="none", ec="gray", lw=0.3, rasterized=True
    )
    leading = np.flatnonzero((pt > 0) & table["leading"])
    leading = leading[np.argsort(pt[leading])]
    ax.scatter(eta[leading], phi[leading], 16, colours.to_rgba(pt[leading]), marker="s", lw=0)


def _jets(
    table: Table, pt: NDArray[Any], radius: float, subtract_within: float | None
) -> Iterable[tuple[float, float, float]]:
    """With `subtract_within`, an abs(eta), each jet loses the pileup expected in its area."""
    if not pt.any():
        return []
    one_event = table | {"pt": pt, "event": np.zeros(len(pt), int)}
    inputs = Inputs.weighted(one_event, np.ones(len(pt)), massless=True)
    if subtract_within is not None:
        # With no truth at hand, pT cut off at 6 GeV gives the shape of pileup in rapidity.
        soft_pt = np.minimum(pt[pt > 0], 6)
        inputs = with_ghosts(inputs, 1, soft_pt, subtract_within, cell_size=0.5)
    jets = find_jets(inputs, radius)
    return zip(jets["pt"], jets["eta"], jets["phi"], strict=True)


def _draw_jets(ax: Axes, jets: Iterable[tuple[float, float, float]], radius: float) -> None:
    for pt, eta, phi in jets:
        colour = next((colour for lowest, colour, _ in _JET_CLASSES if pt >= lowest), None)
        if colour is None:
            continue
        # A jet on the seam in phi shows on both sides.
        for centre in (phi - 2 * np.pi, phi, phi + 2 * np.pi):
            if abs(centre) < np.pi + radius:
                ax.add_patch(Circle((eta, centre), radius, fill=False, color=colour, lw=1.8))


def event_display(
    particles: ArrayLike,
    weights: ArrayLike,
    *,
    jet_radius: float | None = 0.7,
    jets: Sequence[Iterable[tuple[float, float, float]]] | None = None,
    max_abs_eta: float = 5.0,
) -> Figure:
    """Draw one event four times: the leading vertex, all particles, CHS and PUPPI.

    Particles mostly from the leading vertex are filled and coloured by pT. Pileup is open, with a
    size that grows with log(pT). In data, with no ``leading_fraction``, the leading tracks and the
    spectators stand in for the leading vertex.

    Args:
        particles: The records of one event.
        weights: From `puppi.weights`.
        jet_radius: Of the anti-kt jets to circle, or None for no jets.
        jets: For each panel, in the order above, the pt, eta and phi of each jet. By default the
            ``fastjet`` package finds them, area-subtracted for all particles and for CHS.
        max_abs_eta: The detector's reach.
    """
    table, n_events = read_table(particles, weights=weights)
    if n_events != 1:
        raise input_error("particles", f"must be one event, but holds {n_events}")
    if jets is not None and len(jets) != 4:
        raise input_error("jets", f"must hold the jets of 4 panels, but holds {len(jets)}")
    within_reach = np.abs(table["eta"]) <= max_abs_eta
    table = {name: column[within_reach] for name, column in table.items()}
    table["phi"] = (table["phi"] + np.pi) % (2 * np.pi) - np.pi
    has_truth = "leading" in table
    if not has_truth:
        table["leading"] = np.isin(table["origin"], (Origin.leading, Origin.spectator))
    truth = table.get("leading_fraction", table["leading"])
    views = (
        ("Leading vertex" if has_truth else "Leading tracks", truth, None),
        ("All particles", 1, max_abs_eta),
        ("Charged-hadron subtraction", table["origin"] != Origin.pileup, max_abs_eta),
        ("PUPPI", table["weights"], None),
    )

    figure, axes = plt.subplots(
        2, 2, figsize=(12, 7.8), sharex=True, sharey=True, layout="constrained"
    )
    colours = ScalarMappable(LogNorm(_SOFTEST_PT, table["pt"].max(initial=10)), "turbo")
    for panel, (title, scale, subtract_within) in enumerate(views):
        ax = axes.flat[panel]
        pt = scale * table["pt"]
        _draw_particles(ax, table, pt, colours)
        if jet_radius is not None and jets is not None:
            _draw_jets(ax, jets[panel], jet_radius)
        elif jet_radius is not None:
            _draw_jets(ax, _jets(table, pt, jet_radius, subtract_within), jet_radius)
        ax.set(title=title, xlabel=r"$\eta$", ylabel=r"$\phi$", aspect="equal")
        ax.set(xlim=(-max_abs_eta, max_abs_eta), ylim=(-np.pi, np.pi))
        ax.label_outer()
    figure.colorbar(colours, ax=axes, label=r"$p_T$ [GeV]", shrink=0.8)
    if jet_radius is not None:
        handles = [Line2D([], [], color=colour, label=label) for _, colour, label in _JET_CLASSES]
        title = rf"anti-$k_t$ jets, $R$ = {jet_radius:g}"
        figure.legend(
            handles=handles[::-1], title=title, loc="outside lower center", ncols=3, frameon=False
        )
    return figure
