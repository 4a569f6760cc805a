"""The learned weighter from its features on, in differentiable form.

The physics and the constants are explained in ``include/puppi/learned/features.hpp``.
"""

from __future__ import annotations

import jax
import jax.numpy as jnp

from puppi import _core
from puppi._physics.jets import Column
from puppi.train._examples import Candidates

Layers = list[tuple[jax.Array, jax.Array]]
"""Each layer's weights, of shape (inputs, outputs), and biases."""

_WORTH_OF_PRESENCE = _core.learned_constants["worth_of_presence"]
_MAX_REMOVED_PT = _core.learned_constants["max_removed_pt"]


def logits(layers: Layers, features: Column) -> jax.Array:
    """Return a row for each output. Each particle is a column, as long rows are faster."""
    values = jnp.asarray(features, jnp.float32)
    for matrix, biases in layers[:-1]:
        values = jax.nn.relu(matrix.T @ values + biases[:, None])
    return layers[-1][0].T @ values + layers[-1][1][:, None]


def weights(logit: jax.Array, candidates: Candidates, threshold: float) -> jax.Array:
    """Return the weights that the library gives for one row of the second network's logits."""
    pt = candidates.jet_terms[:, 0]
    share = jax.nn.sigmoid(logit)
    fade_in = jnp.clip(share * (pt + _WORTH_OF_PRESENCE) / threshold - 1, 0, 1)
    protected = 1 - _MAX_REMOVED_PT / jnp.maximum(pt, _MAX_REMOVED_PT)
    return jnp.maximum(share * candidates.candidacy * fade_in, protected)


def survival(logit: jax.Array, candidates: Candidates, threshold: float) -> jax.Array:
    """Return a smooth stand-in for whether each of those weights is above 0."""
    worth = jax.nn.sigmoid(logit) * (candidates.jet_terms[:, 0] + _WORTH_OF_PRESENCE) / threshold
    return jnp.where(candidates.candidacy > 0, worth**4 / (1 + worth**4), 0)
