"""What training minimises: errors of particles, of jets and of the missing energy.

The particles' term alone gives each its mean share, which shrinks every jet that might be pileup.
The terms for true jets undo that, and all the sums make errors that add up matter most.
"""

from __future__ import annotations

import jax
import jax.numpy as jnp

from puppi.train._examples import MAX_JETS, Batch
from puppi.train._network import Layers, logits, weights

_PARTICLE_TERM = 0.03  # For each GeV.
_TRACKED_JET_TERM = 0.6
_FORWARD_JET_TERM = 1.5  # More finds more forward jets, at a cost in fakes and missing energy.
_JET_MASS_TERM = 0.5
_MISSING_ENERGY_TERM = 1.0

# GeV: the scalar sum of pT of about 80 collisions, at which the widths below are typical.
_TYPICAL_PILEUP_PT = 4500


def _robust_square(residual: jax.Array, width: jax.Array) -> jax.Array:
    """Grows only linearly beyond two widths."""
    return 4 * (jnp.sqrt(1 + (residual / width) ** 2 / 4) - 1)


def loss(layers: Layers, batch: Batch) -> jax.Array:
    """Return the sum over the batch's events."""
    particles, jets, events = batch
    logit = logits(layers, batch)
    pt = particles.stands_for * particles.pt
    cross_entropy = pt * (jax.nn.softplus(logit) - particles.fraction * logit)
    error = pt * (weights(logit, batch) - particles.fraction)

    busy = jnp.asarray(events.pileup_pt / _TYPICAL_PILEUP_PT + 0.03) ** 0.3
    missing = jax.ops.segment_sum(error[:, None] * particles.direction, particles.event, len(busy))

    jet_pt, jet_mass = jax.ops.segment_sum(
        jnp.stack([error, error * particles.mass_lever], axis=1), particles.jet, len(jets.pt)
    ).T
    real = jets.pt > 0
    size = jnp.where(real, (jets.radius / 0.6) ** 0.7 * (jets.pt / 100) ** 0.2, 1)
    width = 4 * size * jnp.repeat(busy, MAX_JETS)
    jet_terms = jnp.where(
        jets.tracked > 0,
        _TRACKED_JET_TERM * _robust_square(jet_pt, width)
        + _JET_MASS_TERM * _robust_square(jet_mass, 0.7 * width),
        _FORWARD_JET_TERM * _robust_square(jet_pt, width),
    )
    total: jax.Array = (
        _PARTICLE_TERM * cross_entropy.sum()
        + jnp.where(real, jet_terms, 0).sum()
        + _MISSING_ENERGY_TERM * _robust_square(missing, 12 * busy[:, None]).sum()
    )
    return total
