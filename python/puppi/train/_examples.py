"""From a labelled event to what the loss needs: features, true jets and pileup's momentum."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt

from puppi import _core
from puppi.train._events import LEADING, PILEUP, UNKNOWN, LabelledEvent, checked_columns

Array = npt.NDArray[Any]

MAX_JETS = 8
_MIN_JET_PT = 20.0
_MAX_JET_SEEDS = 400
_MAX_PT = 1e4  # As max_feature_pt in C++.

# Every batch has this shape, so that the training step is compiled once.
BATCH_PARTICLES = 12288
BATCH_EVENTS = 24


class Particles(NamedTuple):
    """A sample of the unknown particles."""

    features: Array
    pt: Array
    direction: Array  # cos(phi), sin(phi)
    fraction: Array
    stands_for: Array  # The inverse of its chance to be in the sample; 0 for padding.
    mass_lever: Array  # d(mass of its true jet) / d(pT)
    jet: Array  # Out of range if it is in none.
    event: Array


class Jets(NamedTuple):
    """MAX_JETS for each event; pT is 0 for those that it lacks."""

    pt: Array
    radius: Array
    tracked: Array  # Whether the tracker covers its axis.


class Events(NamedTuple):
    """Sums over all of an event's particles, whether in the sample or not."""

    removable_momentum: Array  # px and py of all but the leading tracks.
    removable_pt: Array
    pileup_pt: Array  # By the truth.


class Batch(NamedTuple):
    particles: Particles
    jets: Jets
    events: Events


def _squared_distance(y: Array, phi: Array, to_y: Any, to_phi: Any) -> Array:
    """For phi in [0, 2 pi)."""
    turn = np.abs(phi - to_phi)
    squared: Array = (y - to_y) ** 2 + np.minimum(turn, 2 * np.pi - turn) ** 2
    return squared


def _true_jets(
    pt: Array, y: Array, phi: Array, slowness: Array, radius: float
) -> Iterator[tuple[Any, ...]]:
    """Yield pT, y, phi and mass of cones about the hardest particles, much as anti-kt would."""
    hardest = np.argsort(-pt, kind="stable")[:_MAX_JET_SEEDS]
    pt, y, phi, slowness = pt[hardest], y[hardest], phi[hardest], slowness[hardest]
    near = (_squared_distance(y, phi, y[:, None], phi[:, None]) < radius**2).astype(pt.dtype)
    for _ in range(MAX_JETS):
        seeds = np.flatnonzero((near @ pt > _MIN_JET_PT) & (pt > 0))
        if seeds.size == 0:
            return
        seed = seeds[0]
        share = pt * near[seed] / (pt @ near[seed])
        axis_y = share @ y
        turns = (phi - phi[seed] + np.pi) % (2 * np.pi) - np.pi
        axis_phi = (phi[seed] + share @ turns) % (2 * np.pi)
        squared = _squared_distance(y, phi, axis_y, axis_phi)
        inside = squared < radius**2
        total = pt[inside].sum()
        yield total, axis_y, axis_phi, np.sqrt(total * (pt * (squared + slowness))[inside].sum())
        pt = np.where(inside, 0, pt)


def make_example(event: LabelledEvent, rng: np.random.Generator | None) -> Batch | None:
    """Return a batch of this one event, or None if the weighter would not use a model on it.

    Most of the soft pileup far from jets is left out, and the rest counts for more. With no `rng`
    every unknown particle is kept.
    """
    columns = checked_columns(event)
    origin = columns[3].astype(np.int32)
    unknown = np.flatnonzero(origin == UNKNOWN)
    if unknown.size == 0 or PILEUP not in origin:
        return None
    pt = np.minimum(columns[0], _MAX_PT).astype(np.float32)
    eta = np.clip(columns[1], -30, 30).astype(np.float32)
    mt_over_pt = np.hypot(1, np.minimum(np.abs(columns[5]) / columns[0], 100)).astype(np.float32)
    y = np.arcsinh(np.sinh(eta) / mt_over_pt)
    # A particle's own mass adds to a jet's as this much more of its squared distance would.
    slowness = 2 * (mt_over_pt - 1)
    phi = (columns[2] % (2 * np.pi)).astype(np.float32)
    fraction = np.minimum(columns[4], 1).astype(np.float32)

    radius = 0.6 if rng is None else rng.uniform(0.4, 0.8)
    true = fraction > 0
    reach = np.abs(eta[origin != UNKNOWN]).max()
    jets = Jets(*np.zeros((3, MAX_JETS), np.float32))
    jet = np.full(unknown.size, -1, np.int32)
    mass_lever, nearness = np.zeros((2, unknown.size), np.float32)
    found = _true_jets((pt * fraction)[true], y[true], phi[true], slowness[true], radius)
    for j, (jet_pt, jet_y, jet_phi, jet_mass) in enumerate(found):
        jets.pt[j], jets.radius[j], jets.tracked[j] = jet_pt, radius, abs(jet_y) < reach
        squared = _squared_distance(y[unknown], phi[unknown], jet_y, jet_phi)
        inside = (squared < radius**2) & (jet < 0)
        jet[inside] = j
        spread = (squared + slowness[unknown])[inside]
        mass_lever[inside] = spread * jet_pt / (2 * max(jet_mass, 0.1 * jet_pt))
        nearness = np.maximum(nearness, 0.15 / (squared + 0.05))

    chance = np.ones(unknown.size)
    kept = np.ones(unknown.size, bool)
    if rng is not None:
        chance = pt[unknown] * (0.04 + nearness + 0.4 * (jet >= 0) + mass_lever)
        chance = np.clip(chance + (pt[unknown] / 8) ** 2, 0.01, 1)
        chance[true[unknown]] = 1
        chance *= min(1, 0.9 * BATCH_PARTICLES / chance.sum())
        kept = rng.random(unknown.size) < chance
    wanted = np.zeros(pt.size, bool)
    wanted[unknown[kept]] = True

    direction = np.stack([np.cos(phi), np.sin(phi)], axis=1)
    removable = np.where(origin == LEADING, 0, pt).astype(np.float64)
    exact_pt, exact_eta, exact_phi, _, _, mass = map(np.ascontiguousarray, columns)
    features = _core.learned_features(exact_pt, exact_eta, exact_phi, origin, mass, wanted)
    particles = Particles(
        features=features if rng is None else features.astype(np.float16),
        pt=pt[wanted],
        direction=direction[wanted],
        fraction=fraction[wanted],
        stands_for=(1 / chance[kept]).astype(np.float32),
        mass_lever=mass_lever[kept],
        jet=jet[kept],
        event=np.zeros(len(features), np.int32),
    )
    sums = (removable @ direction, removable.sum(), (pt * (1 - fraction)).sum())
    return Batch(particles, jets, Events(*(np.array([value], np.float32) for value in sums)))


def _join(parts: Iterable[tuple[Array, ...]], size: int) -> list[Array]:
    """Concatenate each field, and pad it with zeros."""
    fields = []
    for arrays in zip(*parts, strict=True):
        field = np.zeros((size, *arrays[0].shape[1:]), arrays[0].dtype)
        np.concatenate(arrays, out=field[: sum(map(len, arrays))])
        fields.append(field)
    return fields


def _merge(examples: list[Batch]) -> Batch:
    renumbered = [
        particles._replace(
            event=particles.event + i,
            jet=np.where(particles.jet < 0, -1, particles.jet + i * MAX_JETS),
        )
        for i, (particles, _, _) in enumerate(examples)
    ]
    return Batch(
        Particles(*_join(renumbered, BATCH_PARTICLES)),
        Jets(*_join((example.jets for example in examples), BATCH_EVENTS * MAX_JETS)),
        Events(*_join((example.events for example in examples), BATCH_EVENTS)),
    )


def make_batches(events: Iterable[LabelledEvent], rng: np.random.Generator) -> Iterator[Batch]:
    """Pack the events, in their order, into batches of one shape."""
    pending: list[Batch] = []
    for index, event in enumerate(events):
        try:
            example = make_example(event, rng)
        except ValueError as error:
            raise ValueError(f"event {index}: {error}") from error
        if example is None:
            continue
        size = sum(len(batch.particles.pt) for batch in (*pending, example))
        if size > BATCH_PARTICLES or len(pending) == BATCH_EVENTS:
            yield _merge(pending)
            pending = []
        pending.append(example)
    if pending:
        yield _merge(pending)
