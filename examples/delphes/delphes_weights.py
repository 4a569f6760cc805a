"""Recompute the weights of the Phase-2 and FCC-hh cards from a file that Delphes wrote."""

from __future__ import annotations

import awkward as ak
import numpy as np

import puppi


# [recipe]
def delphes_weights(events: ak.Array, preset: str = "delphes_phase2") -> ak.Array:
    """Return the weights of the card's RunPUPPI/PuppiParticles, for events from puppi.read."""
    particles = events.particles
    weights = puppi.weights(
        particles,
        origin=puppi.no_lepton_origins(particles),  # The card leads leptons past RunPUPPI,
        n_pileup=np.floor(0.7 * events.n_pileup),
        preset=preset,
    )
    return weights * (particles.origin != puppi.Origin.pileup)  # and then drops those of pileup.


# [/recipe]
