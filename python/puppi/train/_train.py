"""From labelled events to a model."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable, Iterator

import numpy as np
from tqdm import tqdm

from puppi import LearnedModel
from puppi._physics.jets import Column
from puppi._truth import LabelledEvent, checked_events, fingerprint
from puppi.train._examples import (
    Batch,
    CheckedEvent,
    Sample,
    make_batches,
    make_example,
    make_sample,
)
from puppi.train._fit import fit
from puppi.train._jets import MAX_JETS
from puppi.train._loss import first_loss, second_loss
from puppi.train._model_file import KNOWN_INPUTS, Draft, Network

DEFAULT_EPOCHS = 15
SIMULATED = "puppi.train.simulate: Pythia 8 in varied fast simulations"

_WIDTHS = {"tracks": (32, 16, 1), "first": (24, 12, 1), "second": (80, 48, 24, 2)}
_THRESHOLDS = 0.075, 0.07
# The small networks learn from the first events alone, which are held whole.
_EVENTS_FOR_FIRST = 5000
_FIRST_BATCH = 2048


def _set_ranges(network: Network, rows: Iterable[Column], widen: bool) -> None:
    """Hold each input within what the training saw."""
    bounds = [bound for some in rows if len(some) for bound in (some.min(0), some.max(0))]
    if widen:
        bounds += zip(*network.inputs.values(), strict=True)
    ranges = zip(np.min(bounds, axis=0).tolist(), np.max(bounds, axis=0).tolist(), strict=True)
    network.inputs = dict(zip(network.inputs, ranges, strict=True))


def _fit_small(
    draft: Draft, name: str, events: list[CheckedEvent], epochs: int, seed: int, progress: bool
) -> None:
    """Fit the tracks' network, which is left out if no track has a dz, or the first."""
    rng, model = np.random.default_rng([seed, 1]), draft.model()
    samples = [make_sample(event, model, name, rng) for event in events]
    whole = Sample(*map(np.concatenate, zip(*samples, strict=True)))
    count = len(whole.fraction)
    if count == 0 and name == "tracks":
        draft.networks[name] = Network({}, [])
        return
    if count == 0:
        raise ValueError("no event has both a pileup track and an unknown particle")
    rows = np.resize(rng.permutation(count), (-(-count // _FIRST_BATCH), _FIRST_BATCH))
    _set_ranges(draft.networks[name], [whole.features], widen=False)
    draft.networks[name].layers = fit(
        first_loss,
        [Sample(*(column[chosen] for column in whole)) for chosen in rows],
        some_features=whole.features,
        start=_WIDTHS[name],
        epochs=epochs - epochs // 5,  # They are quicker to learn.
        rng=rng,
        progress=progress,
    )


def _second_batches(draft: Draft, events: Iterable[CheckedEvent], seed: int) -> list[Batch]:
    rng = np.random.default_rng([seed, 2])
    radii = (0.4 if rng.random() < 0.8 else rng.uniform(0.4, 0.8) for _ in itertools.count())
    examples = map(make_example, events, itertools.repeat(draft.model()), radii)
    batches = list(make_batches(filter(None, examples)))
    if not batches:
        raise ValueError(
            "no event has both a pileup track and a particle that may be the hard collision's"
        )
    return batches


def _fit_second(
    draft: Draft, batches: list[Batch], is_new: bool, epochs: int, seed: int, progress: bool
) -> None:
    def rows(some: list[Batch]) -> Iterator[Column]:
        return (c.features.T[c.first_share > 0].astype(np.float32) for c, _, _ in some)

    network = draft.networks["second"]
    _set_ranges(network, rows(batches), widen=not is_new)
    network.layers = fit(
        functools.partial(second_loss, thresholds=draft.thresholds),
        batches,
        some_features=np.concatenate(list(rows(batches[:100]))),
        start=_WIDTHS["second"] if is_new else network.layers,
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
    data: str = "events given from Python",
) -> LearnedModel:
    """Train a model for the learned weighter.

    Args:
        events: Read once; about 0.15 MB of each is kept. Mix the processes and pileup levels. An
            event that shows no pileup, or has nothing to weigh, is passed over.
        seed: The same events and seed give the same model, with the same software and processor.
        epochs: Passes over the events.
        progress: Show progress bars on a terminal.
        start: A model to fine-tune, such as ``LearnedModel()``. Its two small networks, which drop
            sure pileup, are kept. Without one, all networks are new.
        data: What the events are, for the model's file to record.

    Raises:
        ValueError: An event has a bad value, which is named; the truth is not that of the events;
            or there is none to learn from.
    """
    if epochs < 1:
        raise ValueError(f"epochs must be at least 1, but is {epochs}")
    if seed < 0:
        raise ValueError(f"seed must not be negative, but is {seed}")
    blank = {
        name: Network.blank(inputs, _WIDTHS[name][-1]) for name, inputs in KNOWN_INPUTS.items()
    }
    draft = Draft(blank, _THRESHOLDS) if start is None else Draft.of(start)

    def each() -> Iterator[CheckedEvent]:
        shown = tqdm(events, "Features", unit=" events", disable=None if progress else True)
        for event in checked_events(shown):
            if data != SIMULATED:  # No user has those events.
                draft.trained_on.add(fingerprint(event))
            yield CheckedEvent.of(event)

    checked = each()
    held = list(itertools.islice(checked, 1 if start else _EVENTS_FOR_FIRST))
    if not held:
        raise ValueError("there is no event to learn from")
    for name in () if start else ("tracks", "first"):
        _fit_small(draft, name, held, epochs, seed, progress)
    batches = _second_batches(draft, itertools.chain(held, checked), seed)
    del held
    _fit_second(draft, batches, start is None, epochs, seed, progress)

    n_events = sum(np.count_nonzero(batch.jets.radius) for batch in batches) // MAX_JETS
    done = "trained" if start is None else f"{start.description()}, then tuned"
    description = f"{done} on {n_events} events for {epochs} epochs with seed {seed}"
    return draft.model(description, seed, data)
