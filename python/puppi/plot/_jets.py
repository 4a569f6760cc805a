"""The jets that the event display marks."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

_GHOST_SPACING = 0.125
_GHOST_PT = 1e-9
_STRIP_WIDTH = 0.5
_PATCHES_PER_STRIP = 12


def _pileup_density(
    pt: NDArray[Any], eta: NDArray[Any], phi: NDArray[Any], at_eta: NDArray[Any]
) -> NDArray[np.float64]:
    """The median pT per unit area in strips of abs(eta), as it steps at the tracker's edge."""
    n_strips = int(np.abs(at_eta).max() / _STRIP_WIDTH) + 1
    reach = n_strips * _STRIP_WIDTH
    patches = np.histogram2d(
        eta,
        phi % (2 * np.pi),
        bins=(2 * n_strips, _PATCHES_PER_STRIP),
        range=((-reach, reach), (0, 2 * np.pi)),
        weights=pt,
    )[0]
    both_sides = np.hstack([patches[n_strips:], patches[n_strips - 1 :: -1]])
    density = np.median(both_sides, axis=1) / (_STRIP_WIDTH * 2 * np.pi / _PATCHES_PER_STRIP)
    return np.asarray(density[(np.abs(at_eta) / _STRIP_WIDTH).astype(int)])


def find_jets(
    pt: NDArray[Any],
    eta: NDArray[Any],
    phi: NDArray[Any],
    radius: float,
    subtract_within: float | None,
) -> list[tuple[float, float, float]]:
    """Return the pt, eta and phi of the anti-kt jets of massless particles.

    With `subtract_within`, an abs(eta), each jet loses the pileup expected in its active area.
    """
    try:
        import awkward as ak
        import fastjet
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            "jets need the fastjet package: pip install 'puppi[plot]', or pass jet_radius=None",
            name=error.name,
        ) from error

    if len(pt) == 0:
        return []
    pileup = np.zeros(len(pt))
    if subtract_within is not None:
        half = np.arange(_GHOST_SPACING / 2, subtract_within, _GHOST_SPACING)
        ring = np.linspace(0, 2 * np.pi, round(2 * np.pi / _GHOST_SPACING), endpoint=False)
        ghost_eta, ghost_phi = (grid.ravel() for grid in np.meshgrid(np.r_[-half, half], ring))
        ghost_area = _GHOST_SPACING * ring[1]
        pileup = np.r_[pileup, ghost_area * _pileup_density(pt, eta, phi, ghost_eta)]
        pt = np.r_[pt, np.full(len(ghost_eta), _GHOST_PT)]
        eta, phi = np.r_[eta, ghost_eta], np.r_[phi, ghost_phi]

    px, py = pt * np.cos(phi), pt * np.sin(phi)
    momenta = ak.zip({"px": px, "py": py, "pz": pt * np.sinh(eta), "E": pt * np.cosh(eta)})
    definition = fastjet.JetDefinition(fastjet.antikt_algorithm, radius)
    jets = []
    for members in fastjet.ClusterSequence(momenta, definition).constituent_index(1.0).to_list():
        signal = pt[members] - pileup[members]
        jet_pt = np.hypot(signal @ np.cos(phi[members]), signal @ np.sin(phi[members]))
        if signal.sum() > 0:
            axis_eta = np.average(eta[members], weights=pt[members])
            jets.append((jet_pt, axis_eta, np.arctan2(py[members].sum(), px[members].sum())))
    return jets
