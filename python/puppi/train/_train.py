"""From labelled events to a model."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from tqdm import tqdm

from puppi import LearnedModel
from puppi.train._events import LabelledEvent
from puppi.train._examples import make_batches
from puppi.train._fit import fit
from puppi.train._model_file import model_text

DEFAULT_EPOCHS = 16


def train(
    events: Iterable[LabelledEvent],
    *,
    seed: int = 1,
    epochs: int = DEFAULT_EPOCHS,
    progress: bool = True,
) -> LearnedModel:
    """Train a model for the learned weighter.

    Args:
        events: Read once; about 0.13 MB of each is kept. Mix the processes and pileup levels. An
            event with no pileup track or no unknown particle is passed over.
        seed: The same events and seed give the same model, with the same software and processor.
        epochs: Passes over the events.
        progress: Show progress bars on a terminal.

    Raises:
        ValueError: An event has a bad value, which is named, or there is none to learn from.
    """
    if epochs < 1:
        raise ValueError(f"epochs must be at least 1, but is {epochs}")
    if seed < 0:
        raise ValueError(f"seed must not be negative, but is {seed}")
    rng = np.random.default_rng([seed, 1])
    counted = tqdm(events, "Features", unit=" events", disable=None if progress else True)
    batches = list(make_batches(counted, rng))
    if not batches:
        raise ValueError("no event has both a pileup track and an unknown particle")
    n_events = sum(np.count_nonzero(batch.events.removable_pt) for batch in batches)
    layers = fit(batches, epochs * len(batches), rng, progress)
    description = f"trained on {n_events} events for {epochs} epochs with seed {seed}"
    return LearnedModel(model_text(layers, description))
