"""From a labelled event to what the losses need: features, true jets and true missing energy."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from puppi import Origin, _core
from puppi._physics.jets import Column as Array
from puppi._truth import LabelledEvent, checked_events
from puppi.train._jets import MAX_JETS, N_PATCHES, Momenta, assign, find_axes, jet_sums

# Every batch has this shape, so that the training step is compiled once.
BATCH_PARTICLES = 12288
BATCH_EVENTS = 24


class Sample(NamedTuple):
    """Some of the unknown particles, for the first network."""

    features: Array
    fraction: Array
    importance: Array


class Candidates(NamedTuple):
    """The particles that the second network weighs."""

    features: Array  # A row for each in an example, and a column in a batch.
    candidacy: Array  # 0 for padding.
    fraction: Array
    vector: Array  # px, py
    jet_terms: Array  # See _jets.assign; the first is its pT.
    jet: Array  # -1 if it is in none.
    patch: Array  # N_PATCHES for each event.


class Jets(NamedTuple):
    """MAX_JETS for each event, as sums of jet terms. Those that it lacks are 0."""

    true: Array
    fixed: Array  # Of the particles that always have weight 1.
    radius: Array
    abs_y: Array


class Events(NamedTuple):
    fixed_error: Array  # Each patch's px and py of the particles with weight 1, less the true.
    true_pt: Array
    pileup_pt: Array
    has_generated: Array  # If so, the errors include the detector's own.


class Batch(NamedTuple):
    candidates: Candidates
    jets: Jets
    events: Events


class CheckedEvent(NamedTuple):
    particles: dict[str, Array]
    true: Momenta
    has_generated: bool

    def features(self, model: _core.LearnedModel | None) -> dict[str, Array]:
        p = self.particles
        return _core.learned_features(
            p["pt"], p["eta"], p["phi"], p["origin"], p["mass"], p["pdg_id"], model
        )

    def momenta(self, chosen: Array) -> Momenta:
        # A real detector's deposits have no masses, so its jets are compared without.
        return Momenta.of(self.particles, chosen, massless=self.has_generated)


def _check(event: LabelledEvent) -> CheckedEvent:
    particles = vars(event)
    if event.generated is not None:
        return CheckedEvent(particles, Momenta.of(event.generated, slice(None), True), True)
    fraction = particles["leading_fraction"]
    true = Momenta.of(particles, fraction > 0, massless=False)
    return CheckedEvent(particles, true._replace(pt=true.pt * fraction[fraction > 0]), False)


def check_all(events: Iterable[LabelledEvent]) -> Iterator[CheckedEvent]:
    """Pass over the events on which the weighter would not use a model."""
    for event in checked_events(events):
        if np.isin((Origin.unknown, Origin.pileup), event.origin).all():
            yield _check(event)


def make_sample(event: CheckedEvent, rng: np.random.Generator) -> Sample:
    """Leave out most of the soft pileup, and let the rest count for more."""
    found = event.features(None)
    # In input order, so that the sample does not depend on how the kernel forms its blocks.
    order = np.argsort(found["index"])
    index = found["index"][order]
    pt = np.minimum(event.particles["pt"][index], 20)
    fraction = np.minimum(event.particles["leading_fraction"][index], 1)
    chance = np.minimum(0.02 + 0.03 * pt + (pt / 10) ** 2 + 3 * fraction, 1)
    kept = rng.random(len(pt)) < chance
    jet, _ = assign(event.momenta(index[kept]), find_axes(event.true, 0.4), 0.4)
    # What is dropped here is lost for good, which costs most in a true jet.
    importance = (pt[kept] + 0.3) / chance[kept] * np.where(jet < 0, 1, 1.5)
    columns = found["features"][order[kept]], fraction[kept], importance
    return Sample(*(column.astype(np.float32) for column in columns))


def make_example(event: CheckedEvent, model: _core.LearnedModel, radius: float) -> Batch:
    """Return a batch of this one event, with the candidates of the model's first network."""
    found, p = event.features(model), event.particles
    index, fraction = found["index"], np.minimum(p["leading_fraction"], 1)
    weighed = event.momenta(index)
    fixed = event.momenta((p["origin"] == Origin.leading) | (p["origin"] == Origin.spectator))
    axes = find_axes(event.true, radius)
    jet, terms = assign(weighed, axes, radius)
    abs_y = np.zeros(MAX_JETS)
    abs_y[: len(axes)] = np.abs(axes[:, 0])

    def singles(*columns: object) -> list[Array]:
        return [np.asarray(column, np.float32) for column in columns]

    return Batch(
        Candidates._make(
            [
                found["features"],
                *singles(found["candidacy"], fraction[index], weighed.vectors(), terms),
                jet.astype(np.int32),
                weighed.patches().astype(np.int32),
            ]
        ),
        Jets._make(
            singles(
                jet_sums(event.true, axes, radius),
                jet_sums(fixed, axes, radius),
                np.full(MAX_JETS, radius),
                abs_y,
            )
        ),
        Events._make(
            singles(
                [fixed.patch_sums() - event.true.patch_sums()],
                [event.true.pt.sum()],
                [np.minimum(p["pt"], 100) @ (1 - fraction)],
                [event.has_generated],
            )
        ),
    )


def _join(parts: Iterable[tuple[Array, ...]], size: int) -> list[Array]:
    """Concatenate each field, and pad it with zeros to a multiple of `size`."""
    fields = []
    for arrays in zip(*parts, strict=True):
        used = sum(map(len, arrays))
        field = np.zeros((max(-(-used // size), 1) * size, *arrays[0].shape[1:]), arrays[0].dtype)
        np.concatenate(arrays, out=field[:used])
        fields.append(field)
    return fields


def _merge(examples: list[Batch]) -> Batch:
    renumbered = [
        candidates._replace(
            patch=candidates.patch + i * N_PATCHES,
            jet=np.where(candidates.jet < 0, -1, candidates.jet + i * MAX_JETS),
        )
        for i, (candidates, _, _) in enumerate(examples)
    ]
    features, *others = _join(renumbered, BATCH_PARTICLES)
    return Batch(
        Candidates(np.ascontiguousarray(features.T), *others),
        Jets(*_join((example.jets for example in examples), BATCH_EVENTS * MAX_JETS)),
        Events(*_join((example.events for example in examples), BATCH_EVENTS)),
    )


def make_batches(examples: Iterable[Batch]) -> Iterator[Batch]:
    """Pack the examples, in their order, into batches of one shape, unless one is too large."""
    pending: list[Batch] = []
    for example in examples:
        size = sum(len(batch.candidates.jet) for batch in (*pending, example))
        if pending and (size > BATCH_PARTICLES or len(pending) == BATCH_EVENTS):
            yield _merge(pending)
            pending = []
        pending.append(example)
    if pending:
        yield _merge(pending)
