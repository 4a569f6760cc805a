"""The optimisation of one network."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import jax
import jax.numpy as jnp
import numpy as np
import optax
from tqdm import tqdm

from puppi._physics.jets import Column
from puppi.train._examples import Sample
from puppi.train._model_file import Network
from puppi.train._network import Layers

_LEARNING_RATE = 0.01
_FINE_TUNING_RATE = 0.001
_MAX_GRADIENT_NORM = 30

T = TypeVar("T")


def _random_layers(widths: Sequence[int], rng: np.random.Generator) -> Layers:
    layers = [
        (jnp.asarray(rng.normal(size=shape) / np.sqrt(shape[0]), jnp.float32), jnp.zeros(shape[1]))
        for shape in itertools.pairwise(widths)
    ]
    # Most particles are pileup.
    return [*layers[:-1], (layers[-1][0], layers[-1][1] - 2)]


def fit(
    loss: Callable[[Layers, T], jax.Array],
    batches: Sequence[T],
    *,
    some_features: Column,
    start: Layers | tuple[int, ...],
    epochs: int,
    rng: np.random.Generator,
    progress: bool,
) -> Layers:
    """Return layers that take the features as C++ computes them.

    Args:
        loss: Of the layers and one batch.
        batches: Of one shape, or of few.
        some_features: Rows that show each feature's mean and spread.
        start: Layers to fine-tune, or the widths of new ones.
        epochs: Passes over the batches.
        rng: For new layers, and for the order.
        progress: Show a bar on a terminal.
    """
    mean = jnp.asarray(some_features.mean(axis=0, dtype=np.float64), jnp.float32)
    # The floor is for a feature that hardly varies in a user's sample.
    spread = jnp.maximum(some_features.std(axis=0, dtype=np.float64).astype(np.float32), 0.1)

    def for_raw_features(layers: Layers) -> Layers:
        """The optimiser's first layer is for standardised features."""
        matrix = layers[0][0] / spread[:, None]
        return [(matrix, layers[0][1] - mean @ matrix), *layers[1:]]

    if isinstance(start, tuple):
        layers, rate = _random_layers((len(mean), *start), rng), _LEARNING_RATE
    else:
        (matrix, biases), *others = jax.tree.map(jnp.asarray, start)
        layers = [(matrix * spread[:, None], biases + mean @ matrix), *others]
        rate = _FINE_TUNING_RATE

    steps = epochs * len(batches)
    schedule = optax.warmup_cosine_decay_schedule(0, rate, steps // 30, steps + 1, rate / 300)
    optimiser = optax.chain(
        optax.clip_by_global_norm(_MAX_GRADIENT_NORM),
        optax.contrib.muon(schedule, weight_decay=0.01),
    )

    @jax.jit
    def step(layers: Layers, state: Any, batch: T) -> tuple[Layers, Any]:
        gradient = jax.grad(lambda trial: loss(for_raw_features(trial), batch))(layers)
        updates, state = optimiser.update(gradient, state, layers)
        return optax.apply_updates(layers, updates), state

    state = optimiser.init(layers)
    order = np.concatenate([rng.permutation(len(batches)) for _ in range(epochs)])
    for index in tqdm(order, "Training", disable=None if progress else True):
        layers, state = step(layers, state, batches[index])
        layers[0][0].block_until_ready()  # Or queued steps would each hold a copy of their batch.
    return for_raw_features(layers)


def fit_rows(
    network: Network,
    loss: Callable[[Layers, Sample], jax.Array],
    sample: Sample,
    widths: tuple[int, ...] | None,
    batch_size: int,
    epochs: int,
    rng: np.random.Generator,
    progress: bool,
) -> None:
    """Give the network new layers of these widths, or without them fine-tune its own."""
    count = len(sample.target)
    rows = np.resize(rng.permutation(count), (-(-count // batch_size), batch_size))
    network.set_ranges([sample.features], widen=widths is None)
    network.layers = fit(
        loss,
        [Sample(*(column[chosen] for column in sample)) for chosen in rows],
        some_features=sample.features,
        start=widths or network.layers,
        epochs=epochs,
        rng=rng,
        progress=progress,
    )
