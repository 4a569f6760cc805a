"""The learned weighter from its features on, in differentiable form.

The physics and the constants are explained in ``include/puppi/learned/features.hpp``.
"""

from __future__ import annotations

import jax
import jax.numpy as jnp

from puppi._physics.jets import Column as Array
from puppi.train._examples import Candidates

Layers = list[tuple[jax.Array, jax.Array]]
"""Each layer's weights, of shape (inputs, outputs), and biases."""

_WORTH_OF_PRESENCE = 0.5
_MIN_WEIGHTED_WORTH = 0.07
_MAX_REMOVED_PT = 50


def logits(layers: Layers, features: Array) -> jax.Array:
    """Return a row for each output. Each particle is a column, as long rows are faster."""
    values = jnp.asarray(features)
    for matrix, biases in layers[:-1]:
        values = jax.nn.relu(matrix.T @ values + biases[:, None])
    return layers[-1][0].T @ values + layers[-1][1][:, None]


def weights(logit: jax.Array, candidates: Candidates) -> jax.Array:
    """Return the weights that the library gives for one row of the second network's logits."""
    pt = candidates.jet_terms[:, 0]
    share = jax.nn.sigmoid(logit)
    fade_in = jnp.clip(share * (pt + _WORTH_OF_PRESENCE) / _MIN_WEIGHTED_WORTH - 1, 0, 1)
    protected = 1 - _MAX_REMOVED_PT / jnp.maximum(pt, _MAX_REMOVED_PT)
    return jnp.maximum(share * candidates.candidacy * fade_in, protected)
