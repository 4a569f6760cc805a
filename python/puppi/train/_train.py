"""From labelled events to a model."""

from __future__ import annotations

import dataclasses
import functools
import itertools
from collections.abc import Callable, Iterable, Iterator

import numpy as np
from tqdm import tqdm

from puppi import LearnedModel
from puppi._base.warnings import PuppiWarning, warn
from puppi._physics.jets import Column
from puppi._truth import Batch as LabelledBatch
from puppi._truth import LabelledEvent, checked_events, fingerprint
from puppi._truth.check import in_chunks
from puppi._truth.reading import WithEstimatedShares
from puppi.train._examples import (
    Batch,
    CheckedEvent,
    Sample,
    make_batches,
    make_example,
    make_sample,
)
from puppi.train._fit import fit, fit_rows
from puppi.train._jets import MAX_JETS
from puppi.train._loss import first_loss, second_loss
from puppi.train._model_file import KNOWN_INPUTS, Draft, Network

DEFAULT_EPOCHS = 15
SIMULATED = "puppi.train.simulate: Pythia 8 in varied fast simulations"

_WIDTHS = {"tracks": (32, 16, 1), "first": (24, 12, 1), "second": (80, 48, 24, 2)}
_THRESHOLDS = 0.075, 0.07
# The small networks learn from the first events alone, which are held whole.
_EVENTS_HELD = 5000
_FIRST_BATCH = 2048


def _fit_small(
    draft: Draft, name: str, events: list[LabelledEvent], epochs: int, seed: int, progress: bool
) -> None:
    """Fit the tracks' network, which is left out if no track has a dz, or the first."""
    rng, model = np.random.default_rng([seed, 1]), draft.model()
    samples = [make_sample(CheckedEvent.of(event), model, name, rng) for event in events]
    whole = Sample(*map(np.concatenate, zip(*samples, strict=True)))
    count = len(whole.target)
    if count == 0 and name == "tracks":
        draft.networks[name] = Network({}, [])
        return
    if count == 0:
        raise ValueError("no event has both a pileup track and an unknown particle")
    epochs -= epochs // 5  # They are quicker to learn.
    fit_rows(
        draft.networks[name], first_loss, whole, _WIDTHS[name], _FIRST_BATCH, epochs, rng, progress
    )


def _second_batches(draft: Draft, events: Iterable[LabelledEvent], seed: int) -> list[Batch]:
    rng = np.random.default_rng([seed, 2])
    radii = (0.4 if rng.random() < 0.8 else rng.uniform(0.4, 0.8) for _ in itertools.count())
    examples = map(
        make_example, map(CheckedEvent.of, events), itertools.repeat(draft.model()), radii
    )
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
        return (c.features.T[c.candidacy > 0].astype(np.float32) for c, _, _ in some)

    network = draft.networks["second"]
    network.set_ranges(rows(batches), widen=not is_new)
    network.layers = fit(
        functools.partial(second_loss, threshold=draft.thresholds[1]),
        batches,
        some_features=np.concatenate(list(rows(batches[:100]))),
        start=_WIDTHS["second"] if is_new else network.layers,
        epochs=epochs,
        rng=np.random.default_rng([seed, 3]),
        progress=progress,
    )


def _quality_fitter() -> Callable[..., None] | None:
    """The first release's training needed neither FastJet nor Awkward, and must still run."""
    try:
        from puppi.train._quality import fit_quality
    except ModuleNotFoundError as error:
        warn(PuppiWarning(f"the jets' quality is not trained, and stays as it was: {error}"))
        return None
    return fit_quality


def _without_shares(events: LabelledBatch) -> LabelledBatch:
    table = {name: column for name, column in events.table.items() if name != "leading_fraction"}
    return dataclasses.replace(events, table=table)


def train(
    events: Iterable[LabelledEvent],
    *,
    seed: int = 1,
    epochs: int = DEFAULT_EPOCHS,
    progress: bool = True,
    start: LearnedModel | None = None,
    data: str = "events given from Python",
    quality_events: Iterable[LabelledEvent] | None = None,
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
        quality_events: Those from which the quality of jets and of missing energy is learned, by
            default the first 5000 of `events`. With few, the built-in model's networks for it are
            only fine-tuned. Its errors need each particle's true share, and else stay as they are.

    Raises:
        ValueError: An event has a bad value, which is named; the truth is not that of the events;
            or there is none to learn from.
    """
    if epochs < 1:
        raise ValueError(f"epochs must be at least 1, but is {epochs}")
    if seed < 0:
        raise ValueError(f"seed must not be negative, but is {seed}")
    draft = Draft.of(start or LearnedModel())
    if start is None:
        blank = {name: Network.blank(KNOWN_INPUTS[name], w[-1]) for name, w in _WIDTHS.items()}
        draft = Draft(draft.networks | blank, _THRESHOLDS)
    has_shares = True

    def each(some: Iterable[LabelledEvent]) -> Iterator[LabelledEvent]:
        nonlocal has_shares
        for event in tqdm(some, "Features", unit=" events", disable=None if progress else True):
            has_shares &= not isinstance(event, WithEstimatedShares)
            yield event

    def recorded(event: LabelledEvent) -> LabelledEvent:
        if data != SIMULATED:  # No user has those events.
            draft.trained_on.add(fingerprint(event))
        return event

    checked = map(recorded, checked_events(each(events)))
    held = list(itertools.islice(checked, _EVENTS_HELD))
    if not held:
        raise ValueError("there is no event to learn from")
    for name in () if start else ("tracks", "first"):
        _fit_small(draft, name, held, epochs, seed, progress)
    batches = _second_batches(draft, itertools.chain(held, checked), seed)
    if quality_events is not None:
        held.clear()
    _fit_second(draft, batches, start is None, epochs, seed, progress)
    if draft.version > 3 and (fit_quality := _quality_fitter()):
        given = held or map(recorded, checked_events(each(quality_events or ())))
        chunks = (chunk if has_shares else _without_shares(chunk) for chunk in in_chunks(given))
        fit_quality(draft, chunks, start is None, epochs, seed, progress)

    n_events = sum(np.count_nonzero(batch.jets.radius) for batch in batches) // MAX_JETS
    done = "trained" if start is None else f"{start.description()}, then tuned"
    description = f"{done} on {n_events} events for {epochs} epochs with seed {seed}"
    return draft.model(description, seed, data)
