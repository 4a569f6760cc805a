"""What training minimises: errors of particles, of jets and of the missing energy.

The particles' term alone gives each its mean share. That suits the missing energy, but shrinks
every jet that might be pileup, which the terms for true jets undo.
"""

from __future__ import annotations

import jax
import jax.numpy as jnp

from puppi._physics.jets import Column
from puppi.train._examples import Batch, Events, Sample
from puppi.train._jets import MAX_JETS, N_PATCHES
from puppi.train._network import Layers, logits, survival, weights

_FIRST_TERM = 0.02  # For each GeV, as is the next.
_PARTICLE_TERM = 0.005
_LONE_DEPOSIT_TERM = 0.009  # It may be all that a search looks for, yet be too soft for a jet.
_CENTRAL_JET_TERM = 3.0
_FORWARD_JET_TERM = 10.0  # More finds more forward jets, at a cost in fakes and missing energy.
_JET_MASS_TERM = 4.0
_MISSING_ENERGY_TERM = 0.15  # With the weights for jets; the others have 1.
_PATCH_SHARE = 0.25
_TRACK_FACTOR = 3.0  # A track's weight is to say where it is from, and not to calibrate its jet.
_FAKE_TERM = 0.25
_SURVIVOR_TERM = 0.005  # Each one costs time to cluster.
_COUNT_TERM = 0.5  # On a jet's excess of constituents, which blurs its substructure.

_FORWARD = 2.5
# GeV. True jets count from here, and fully from 5 GeV more. Softer ones look like pileup,
# and would teach the network to shrink every jet that is measured low.
_MIN_CENTRAL_PT, _MIN_FORWARD_PT = 21, 23
# GeV. A lone deposit is above the first of these, in a central true jet below the second.
_LONE_PT = 8, 26
# GeV. A cone with no true jet costs nothing until it nears the pT at which jets are counted.
_FAKE_PT = 24
# GeV: the scalar sum of pT of about 60 collisions, at which the widths below are typical.
_TYPICAL_PILEUP_PT = 4500


def cross_entropy(logit: jax.Array, fraction: Column) -> jax.Array:
    return jax.nn.softplus(logit) - fraction * logit


def _robust_square(residual: jax.Array | Column, variance: jax.Array) -> jax.Array:
    """Levels off beyond about one and a half widths, as the score looks at the central 68%."""
    return jnp.log1p(residual**2 / (2 * variance))


def _busyness(events: Events) -> jax.Array:
    """The variance that pileup leaves, over its typical value."""
    return jnp.asarray(events.pileup_pt / _TYPICAL_PILEUP_PT + 0.03) ** 0.6


def _jet_mass(sums: jax.Array | Column) -> jax.Array:
    pt, y, phi, squared = sums.T[:4]
    return jnp.sqrt(jax.nn.relu(pt * squared - y**2 - phi**2) + 1)


def _jet_errors(weight: jax.Array, survives: jax.Array, batch: Batch) -> jax.Array:
    candidates, jets, events = batch
    own = jnp.column_stack([weight[:, None] * candidates.jet_terms, survives])
    sums = jets.fixed + jax.ops.segment_sum(own, candidates.jet, len(jets.true))
    pt = jets.true[:, 0]
    # Each error counts in units of the width that can be reached, so that all detectors count.
    from_pileup = jnp.repeat(_busyness(events), MAX_JETS) * 18 * (jets.radius + 0.01) ** 1.4
    from_detector = jnp.repeat(events.has_generated, MAX_JETS) * (0.5 * pt + (0.04 * pt) ** 2)
    variance = from_pileup * (pt / 50 + 0.1) ** 0.4 + from_detector
    mass_error = _jet_mass(sums) - _jet_mass(jets.true)
    terms = jnp.where(
        jets.abs_y < _FORWARD,
        _CENTRAL_JET_TERM * _robust_square(sums[:, 0] - pt, variance)
        + _JET_MASS_TERM * _robust_square(mass_error, 0.3 * jets.radius**2 * variance + 0.2),
        _FORWARD_JET_TERM * _robust_square(sums[:, 0] - pt, variance + 6 * from_pileup),
    )
    terms += _COUNT_TERM * jax.nn.relu(sums[:, 4] / (jets.true[:, 4] + 1) - 1) ** 2
    min_pt = jnp.where(jets.abs_y < _FORWARD, _MIN_CENTRAL_PT, _MIN_FORWARD_PT)
    fakes = jax.nn.softplus((sums[:, 0] - pt - _FAKE_PT) / 3) * (jets.radius == 0.4)
    return jnp.where(
        jets.is_fake, _FAKE_TERM * fakes, jnp.clip((pt - min_pt) / 5, 0, 1) * terms
    ).sum()


def _missing_energy_errors(weight: jax.Array, batch: Batch) -> jax.Array:
    candidates, _, events = batch
    errors = events.fixed_error + jax.ops.segment_sum(
        weight[:, None] * candidates.vector, candidates.patch, len(events.true_pt) * N_PATCHES
    ).reshape(events.fixed_error.shape)
    variance = 80 * _busyness(events) + 0.4 * events.has_generated * events.true_pt
    # The patches' errors teach with far less noise than their sum, which alone sees the balance.
    return (
        _PATCH_SHARE * _robust_square(errors, variance[:, None, None]).sum()
        + (1 - _PATCH_SHARE) * _robust_square(errors.sum(axis=1), variance[:, None]).sum()
    )


def first_loss(layers: Layers, sample: Sample) -> jax.Array:
    """Return the sum over the sample."""
    errors = cross_entropy(logits(layers, sample.features.T)[0], sample.target)
    return jnp.dot(_FIRST_TERM * sample.importance, errors)


def second_loss(layers: Layers, batch: Batch, threshold: float) -> jax.Array:
    """Return the sum over the batch's events. `threshold` is the model's for a weight."""
    candidates = batch.candidates
    for_jets, for_missing_energy = logits(layers, candidates.features)
    pt = jnp.minimum(candidates.jet_terms[:, 0], 50)
    importance = pt * jnp.where(candidates.has_dz, _TRACK_FACTOR, 1)
    is_soft = (batch.jets.true[:, 0] < _LONE_PT[1]) & (batch.jets.abs_y < _FORWARD)
    is_alone = (candidates.jet >= 0) * jnp.asarray(is_soft)[candidates.jet]
    lone_pt = pt * (pt > _LONE_PT[0]) * candidates.fraction * is_alone
    particle_errors = cross_entropy(for_jets, candidates.fraction) + cross_entropy(
        for_missing_energy, candidates.fraction
    )
    jet_weights = weights(for_jets, candidates, threshold)
    survivors = survival(for_jets, candidates, threshold)
    return jnp.asarray(
        _PARTICLE_TERM * importance @ particle_errors
        + _LONE_DEPOSIT_TERM * lone_pt @ jax.nn.softplus(-for_jets)
        + _SURVIVOR_TERM * (1 - candidates.fraction) @ survivors
        + _jet_errors(jet_weights, survivors, batch)
        + _MISSING_ENERGY_TERM * _missing_energy_errors(jet_weights, batch)
        + _missing_energy_errors(weights(for_missing_energy, candidates, threshold), batch)
    )
