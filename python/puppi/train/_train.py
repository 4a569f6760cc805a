"""From labelled events to a model."""

from __future__ import annotations

import itertools
from collections.abc import Iterable

import jax.numpy as jnp
import numpy as np
from tqdm import tqdm

from puppi import LearnedModel
from puppi._truth import LabelledEvent
from puppi.train._examples import (
    Batch,
    CheckedEvent,
    Sample,
    check_all,
    make_batches,
    make_example,
    make_sample,
)
from puppi.train._fit import fit
from puppi.train._jets import MAX_JETS
from puppi.train._loss import first_loss, second_loss
from puppi.train._model_file import N_SECOND_FEATURES, model_text, networks_of
from puppi.train._network import Layers

DEFAULT_EPOCHS = 16

_FIRST_WIDTHS = (16, 12, 1)
_SECOND_WIDTHS = (64, 40, 24, 2)
# The first network is small, and learns from the first events alone, which are held whole.
_EVENTS_FOR_FIRST = 3000
_FIRST_BATCH = 2048


def _fit_first(events: list[CheckedEvent], epochs: int, seed: int, progress: bool) -> Layers:
    rng = np.random.default_rng([seed, 1])
    samples = [make_sample(event, rng) for event in events]
    whole = Sample(*map(np.concatenate, zip(*samples, strict=True)))
    count = len(whole.fraction)
    if count == 0:
        raise ValueError("the events have too few unknown particles to learn from")
    rows = np.resize(rng.permutation(count), (-(-count // _FIRST_BATCH), _FIRST_BATCH))
    batches = [Sample(*(column[chosen] for column in whole)) for chosen in rows]
    return fit(
        first_loss,
        batches,
        some_features=whole.features,
        start=_FIRST_WIDTHS,
        epochs=epochs,
        rng=rng,
        progress=progress,
    )


def _second_batches(events: Iterable[CheckedEvent], first: Layers, seed: int) -> list[Batch]:
    rng = np.random.default_rng([seed, 2])
    no_second = [(jnp.zeros((N_SECOND_FEATURES, 2)), jnp.zeros(2))]
    model = LearnedModel(model_text(first, no_second, "unfinished"))._model
    radii = (0.4 if rng.random() < 0.75 else rng.uniform(0.4, 0.8) for _ in itertools.count())
    return list(make_batches(map(make_example, events, itertools.repeat(model), radii)))


def _fit_second(
    batches: list[Batch], start: Layers | None, epochs: int, seed: int, progress: bool
) -> Layers:
    some = np.concatenate([c.features.T[c.candidacy > 0] for c, _, _ in batches[:100]])
    if len(some) == 0:
        raise ValueError("the events have too few unknown particles from the leading collision")
    return fit(
        second_loss,
        batches,
        some_features=some,
        start=start or _SECOND_WIDTHS,
        epochs=epochs,
        rng=np.random.default_rng([seed, 3]),
        progress=progress,
    )


def train(
    events: Iterable[LabelledEvent],
    *,
    seed: int = 1,
    epochs: int = DEFAULT_EPOCHS,
    progress: bool = True,
    start: LearnedModel | None = None,
) -> LearnedModel:
    """Train a model for the learned weighter.

    Args:
        events: Read once; about 0.15 MB of each is kept. Mix the processes and pileup levels. An
            event with no pileup track or no unknown particle is passed over.
        seed: The same events and seed give the same model, with the same software and processor.
        epochs: Passes over the events.
        progress: Show progress bars on a terminal.
        start: A model to fine-tune, such as ``LearnedModel()``. Its first network, which drops
            sure pileup, is kept. Without one, both networks are new.

    Raises:
        ValueError: An event has a bad value, which is named, or there is none to learn from.
    """
    if epochs < 1:
        raise ValueError(f"epochs must be at least 1, but is {epochs}")
    if seed < 0:
        raise ValueError(f"seed must not be negative, but is {seed}")
    first, second = (None, None) if start is None else networks_of(start)
    checked = check_all(
        tqdm(events, "Features", unit=" events", disable=None if progress else True)
    )
    held = list(itertools.islice(checked, 1 if first else _EVENTS_FOR_FIRST))
    if not held:
        raise ValueError("no event has both a pileup track and an unknown particle")
    first = first or _fit_first(held, epochs, seed, progress)
    batches = _second_batches(itertools.chain(held, checked), first, seed)
    del held
    second = _fit_second(batches, second, epochs, seed, progress)

    n_events = sum(np.count_nonzero(batch.jets.radius) for batch in batches) // MAX_JETS
    done = "trained" if start is None else f"{start.description()}, then tuned"
    description = f"{done} on {n_events} events for {epochs} epochs with seed {seed}"
    return LearnedModel(model_text(first, second, description))
