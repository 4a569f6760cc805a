"""The optimisation."""

from __future__ import annotations

import itertools
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax
from tqdm import tqdm

from puppi.train._examples import Batch
from puppi.train._loss import loss
from puppi.train._network import Layers

_HIDDEN_WIDTHS = (48, 24, 16)
_PEAK_LEARNING_RATE = 0.01
_MAX_GRADIENT_NORM = 30
_BATCHES_FOR_SCALES = 100


def _initial_layers(n_features: int, rng: np.random.Generator) -> Layers:
    shapes = itertools.pairwise((n_features, *_HIDDEN_WIDTHS, 2))
    layers = [
        (jnp.asarray(rng.normal(size=shape) / np.sqrt(shape[0]), jnp.float32), jnp.zeros(shape[1]))
        for shape in shapes
    ]
    # Most particles are pileup.
    return [*layers[:-1], (layers[-1][0], jnp.array([-2.0, -1.0]))]


def _feature_scales(batches: list[Batch]) -> tuple[jax.Array, jax.Array]:
    """Return each feature's mean and spread."""
    sample = (batch.particles for batch in batches[:_BATCHES_FOR_SCALES])
    features = np.concatenate([p.features[p.stands_for > 0] for p in sample]).astype(np.float64)
    # The floor is for a feature that hardly varies in a user's sample.
    spread = np.maximum(features.std(axis=0), 0.1)
    return jnp.asarray(features.mean(axis=0), jnp.float32), jnp.asarray(spread, jnp.float32)


def fit(batches: list[Batch], steps: int, rng: np.random.Generator, progress: bool) -> Layers:
    """Return layers that take the features as C++ computes them."""
    mean, spread = _feature_scales(batches)

    def for_raw_features(layers: Layers) -> Layers:
        """The optimiser's first layer is for standardised features."""
        matrix = layers[0][0] / spread[:, None]
        return [(matrix, layers[0][1] - mean @ matrix), *layers[1:]]

    schedule = optax.warmup_cosine_decay_schedule(
        0, _PEAK_LEARNING_RATE, steps // 30, steps, _PEAK_LEARNING_RATE / 300
    )
    optimiser = optax.chain(
        optax.clip_by_global_norm(_MAX_GRADIENT_NORM),
        optax.contrib.muon(schedule, weight_decay=0.01),
    )

    @jax.jit
    def step(layers: Layers, state: Any, batch: Batch) -> tuple[Layers, Any]:
        gradient = jax.grad(lambda trial: loss(for_raw_features(trial), batch))(layers)
        updates, state = optimiser.update(gradient, state, layers)
        return optax.apply_updates(layers, updates), state

    layers = _initial_layers(len(mean), rng)
    state = optimiser.init(layers)
    passes = (rng.permutation(len(batches)) for _ in itertools.count())
    order = itertools.islice(itertools.chain.from_iterable(passes), steps)
    for index in tqdm(order, "Training", steps, disable=None if progress else True):
        layers, state = step(layers, state, batches[index])
        layers[0][0].block_until_ready()  # Or queued steps would each hold a copy of their batch.
    return for_raw_features(layers)
