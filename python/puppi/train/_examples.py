"""From a labelled event to what the losses need: features, true jets and true missing energy."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from puppi import LearnedModel, Origin, _core
from puppi._physics.jets import Column
from puppi._truth import LabelledEvent
from puppi.train._jets import MAX_JETS, N_PATCHES, Momenta, assign, find_axes, find_fakes, jet_sums

# Every batch has this shape, so that the training step is compiled once.
BATCH_PARTICLES = 8192
BATCH_EVENTS = 32

# What the small networks drop is lost for good, which costs most in a true jet. Elsewhere each
# candidate costs time for little, so the first network is taught to think less of it.
_JET_IMPORTANCE = 4
_STRAY_SHARE = 0.6


class Sample(NamedTuple):
    """Rows for a network that judges each by itself."""

    features: Column
    target: Column
    importance: Column


class Candidates(NamedTuple):
    """The particles that the second network weighs."""

    features: Column  # A row for each in an example, and a column in a batch.
    candidacy: Column  # A factor of its weight, and 0 for padding.
    has_dz: Column
    fraction: Column
    vector: Column  # px, py
    jet_terms: Column  # See _jets.assign; the first is its pT.
    jet: Column  # -1 if it is in none.
    patch: Column  # N_PATCHES for each event.


class Jets(NamedTuple):
    """MAX_JETS for each event, as sums of jet terms and a count. Those that it lacks are 0."""

    true: Column
    fixed: Column  # Of the particles that always have weight 1.
    radius: Column
    abs_y: Column
    is_fake: Column


class Events(NamedTuple):
    fixed_error: Column  # Each patch's px and py of the particles with weight 1, less the true.
    true_pt: Column
    pileup_pt: Column
    has_generated: Column  # If so, the errors include the detector's own.


class Batch(NamedTuple):
    candidates: Candidates
    jets: Jets
    events: Events


class CheckedEvent(NamedTuple):
    particles: dict[str, Column]
    true: Momenta
    has_generated: bool

    @classmethod
    def of(cls, event: LabelledEvent) -> CheckedEvent:
        """From one that `checked_events` gave."""
        particles: dict[str, Any] = vars(event) | dict(event.measurements or {})
        if event.generated is not None:
            return cls(particles, Momenta.of(event.generated, slice(None), True), True)
        fraction = particles["leading_fraction"]
        true = Momenta.of(particles, fraction > 0, massless=False)
        return cls(particles, true._replace(pt=true.pt * fraction[fraction > 0]), False)

    def features(self, model: LearnedModel, network: str) -> dict[str, Column]:
        """There are none if the weighter would not use a model on this event."""
        return _core.learned_features(self.particles, model._model, network)

    def momenta(self, chosen: Column) -> Momenta:
        # A real detector's deposits have no masses, so its jets are compared without.
        return Momenta.of(self.particles, chosen, massless=self.has_generated)


def make_sample(
    event: CheckedEvent, model: LearnedModel, network: str, rng: np.random.Generator
) -> Sample:
    """Leave out most of the soft pileup, and let the rest count for more."""
    found = event.features(model, network)
    # In input order, so that the sample does not depend on how the kernel forms its blocks.
    order = np.argsort(found["index"])
    index = found["index"][order]
    pt = np.minimum(event.particles["pt"][index], 20)
    fraction = np.minimum(event.particles["leading_fraction"][index], 1)
    chance = np.minimum(
        (0.5 if network == "tracks" else 0.02) + 0.03 * pt + (pt / 10) ** 2 + 3 * fraction, 1
    )
    kept = rng.random(len(pt)) < chance
    jet, _ = assign(event.momenta(index[kept]), find_axes(event.true, 0.4), 0.4)
    importance = (pt[kept] + 0.3) / chance[kept] * np.where(jet < 0, 1, _JET_IMPORTANCE)
    target = fraction[kept] * np.where((jet < 0) & (network == "first"), _STRAY_SHARE, 1)
    columns = found["features"][order[kept]], target, importance
    return Sample(*(column.astype(np.float32) for column in columns))


def make_example(event: CheckedEvent, model: LearnedModel, radius: float) -> Batch | None:
    """Return a batch of this one event, with the candidates of the model's earlier networks."""
    found, p = event.features(model, "second"), event.particles
    index, fraction = found["index"], np.minimum(p["leading_fraction"], 1)
    if len(index) == 0:
        return None
    has_dz = np.zeros(len(fraction), bool)
    has_dz[found["with_dz"]] = True
    weighed, first_share = event.momenta(index), found["first_share"][index]
    candidacy = found["candidacy"]
    fixed = event.momenta(
        (p["origin"] == Origin.leading) & ~has_dz | (p["origin"] == Origin.spectator)
    )
    true_axes = find_axes(event.true, radius)
    fakes = find_fakes(weighed._replace(pt=weighed.pt * np.sqrt(first_share)), true_axes, radius)
    axes = np.concatenate([true_axes, fakes])
    jet, terms = assign(weighed, axes, radius)
    abs_y = np.zeros(MAX_JETS)
    abs_y[: len(axes)] = np.abs(axes[:, 0])

    def singles(*columns: object) -> list[Column]:
        return [np.asarray(column, np.float32) for column in columns]

    return Batch(
        Candidates._make(
            [
                found["features"].astype(np.float16),
                *singles(candidacy, has_dz[index], fraction[index], weighed.vectors(), terms),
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
                np.arange(MAX_JETS) >= len(true_axes),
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


def _join(parts: Iterable[tuple[Column, ...]], size: int) -> list[Column]:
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
