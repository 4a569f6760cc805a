"""The learned weighter from its features on, in differentiable form.

The physics and the constants are explained in ``include/puppi/learned/detail/balance.hpp``.
"""

from __future__ import annotations

import jax
import jax.numpy as jnp

from puppi.train._examples import Batch

Layers = list[tuple[jax.Array, jax.Array]]
"""Each layer's weights, of shape (inputs, outputs), and biases."""

_MAX_LOGIT = 30
_VARIANCE_PER_PT = 0.14
_MIN_VARIANCE = 10
_MAX_CHI2 = 30
_MAX_PLIABILITY = 4
_MAX_SHIFT = 3
_MIN_WEIGHT = 0.01
_MAX_REMOVED_PT = 50


def logits(layers: Layers, batch: Batch) -> jax.Array:
    """Return the logit of each particle's leading fraction, after the momentum balance."""
    particles, _, events = batch
    values = jnp.asarray(particles.features, jnp.float32)
    for matrix, biases in layers[:-1]:
        values = jax.nn.relu(values @ matrix + biases)
    outputs = jnp.clip(values @ layers[-1][0] + layers[-1][1], -_MAX_LOGIT, _MAX_LOGIT)
    fraction, pliability = jax.nn.sigmoid(outputs).T
    lever = _MAX_PLIABILITY * pliability * (1 + particles.pt)

    def event_sum(terms: jax.Array) -> jax.Array:
        return jax.ops.segment_sum(terms, particles.event, len(events.removable_pt))

    kept = particles.stands_for * particles.pt * fraction
    imbalance = events.removable_momentum - event_sum(kept[:, None] * particles.direction)
    removed_pt = jnp.maximum(events.removable_pt - event_sum(kept), 0)
    noise = _VARIANCE_PER_PT * removed_pt + _MIN_VARIANCE
    uncertainty = event_sum(kept * (1 - fraction) * lever / 2)
    surprise = (imbalance**2).sum(axis=1) / (_MAX_CHI2 * noise)
    pull = imbalance / ((uncertainty + noise) * (1 + surprise**2))[:, None]
    shift = lever * (pull[particles.event] * particles.direction).sum(axis=1)
    return outputs[:, 0] + jnp.clip(shift, -_MAX_SHIFT, _MAX_SHIFT)


def weights(logit: jax.Array, batch: Batch) -> jax.Array:
    """Return the weights that the library gives for these logits."""
    fraction = jax.nn.sigmoid(logit)
    faded = jnp.minimum(jax.nn.relu(2 * (fraction - _MIN_WEIGHT)), fraction)
    excess = jax.nn.relu(batch.particles.pt - _MAX_REMOVED_PT)
    return jnp.where(excess > 0, jnp.maximum(faded, excess / (excess + _MAX_REMOVED_PT)), faded)
