"""The default training events: Pythia collisions under varied pileup, in varied detectors."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from puppi import Origin, sim
from puppi._truth import LabelledEvent
from puppi.train._collisions import Collision, make_pool
from puppi.train._detectors import draw_conditions
from puppi.train._tracker import Tracker
from puppi.train._unusual import PHOTON, split, with_unusual_objects

DEFAULT_EVENTS = 150_000

_SHOWER_PARTS = 3
# Of the unusual objects, in events that are otherwise as nature mixes them.
_LOW_RATE = 0.3


def _boosted(hard: Any, rng: np.random.Generator) -> Any:
    """A shift along the beam makes more forward jets, which are the hardest to learn."""
    if rng.random() < 0.25:
        hard = hard.copy()
        hard["eta"] += rng.normal(0, 1.3)
    return hard


def _with_forward_showers(particles: Any, detector: sim.Detector, rng: np.random.Generator) -> Any:
    """A shower's width in metres spans ever more eta near the beam, and so blurs forward jets."""
    width_over_distance = rng.uniform(0.002, 0.012)
    is_forward = np.abs(particles["eta"]) > max(3, detector.tracker_max_abs_eta)
    parts = np.repeat(particles[is_forward], _SHOWER_PARTS)
    slope = np.sinh(np.minimum(np.abs(parts["eta"]), 5))
    d_eta, d_phi = width_over_distance * slope * rng.normal(size=(2, len(parts)))
    parts["pt"] *= np.cosh(parts["eta"]) / np.cosh(parts["eta"] + d_eta) / _SHOWER_PARTS
    parts["eta"] += d_eta
    parts["phi"] += d_phi
    parts["pt"] *= rng.uniform(0.7, 1)  # Forward calorimeters see less than all.
    parts["charged"] = False
    particles["pt"][is_forward] = 0
    return np.concatenate([particles, parts])


def _with_real_deposits(seen: Any, n_pileup: int, rng: np.random.Generator) -> Any:
    """Clustering splits some photons, and worn endcaps see too little, and make noise."""
    is_deposit, abs_eta = seen["source"] < 0, np.abs(seen["eta"])
    seen["pt"][is_deposit & (abs_eta > 1.4) & (abs_eta < 3)] *= rng.uniform(0.65, 1.05)
    is_split = is_deposit & (seen["pdg_id"] == PHOTON) & (seen["pt"] > 2) & (abs_eta < 2.5)
    is_split &= rng.random(len(seen)) < 0.4 * rng.random() ** 2
    noise = np.zeros(rng.poisson(0.35 * rng.random() ** 2 * min(n_pileup, 60)), seen.dtype)
    noise["pt"] = 1.5 + rng.exponential(rng.uniform(1.5, 4), len(noise))
    noise["eta"] = rng.uniform(2.5, 3, len(noise)) * rng.choice([-1, 1], len(noise))
    noise["phi"], noise["source"] = rng.uniform(-np.pi, np.pi, len(noise)), -1
    return np.concatenate([seen[~is_split], split(seen[is_split], 2, 0.01, rng), noise])


def _dead_patch(rng: np.random.Generator) -> Callable[[Any], Any]:
    """Return a test for lying in it. CMS's of 2018 measured 1.7 x 0.7."""
    eta, phi = rng.uniform(-3.2, 3.2), rng.uniform(-np.pi, np.pi)
    height, width = rng.uniform(0.8, 2.4), rng.uniform(0.4, 1.2)
    return lambda p: (
        (np.abs(p["eta"] - eta) < height / 2) & (np.cos(p["phi"] - phi) > np.cos(width / 2))
    )


def _as_users_give_them(
    seen: Any, is_track: Any, detector: sim.Detector, rng: np.random.Generator
) -> Any:
    """Many users have no ids or no masses, and some have cut away what is softest.

    Returns which particles are left.
    """
    if rng.random() < 0.12:
        seen["pdg_id"] = 0
    is_unknown = ~is_track
    if not seen["pdg_id"][is_unknown].any() and rng.random() < 0.3:
        # Only the photons that an analysis has picked out have an id.
        is_hard = seen["pt"] * seen["leading_fraction"] > 15 ** rng.random()
        seen["pdg_id"][is_unknown & is_hard & (rng.random(len(seen)) < 0.6)] = PHOTON
    if rng.random() < 0.15:
        # Cells that are sums of four-momenta have masses that mean little.
        has_cells = detector.cell_size > 0 and not detector.ecal
        largest = rng.uniform(0, 0.05) * seen["pt"] + rng.uniform(0, 1.5) if has_cells else 0
        seen["mass"] = largest * rng.random(len(seen)) ** 2
    least_pt = np.zeros(len(seen))
    if rng.random() < 0.1:
        least_pt[is_unknown] = np.where(np.abs(seen["eta"][is_unknown]) < 3, *rng.uniform(0, 1, 2))
    if rng.random() < 0.12:
        least_pt[seen["origin"] == Origin.pileup] = rng.uniform(0.4, 1.3)
    return seen["pt"] > least_pt


def _event(
    hard: Collision,
    is_late: Any,
    overlaid: Any,
    detector: sim.Detector,
    tracker: Tracker | None,
    others: Collision,
    rng: np.random.Generator,
) -> LabelledEvent:
    """`others` are pileup particles, which lend the places at which they were made.

    Without a `tracker`, the detector is taken as it is.
    """
    if tracker:
        tracker.place_particles(overlaid, hard, is_late, others)
    is_dead = _dead_patch(rng) if tracker and rng.random() < 0.2 else None
    if is_dead:
        # What is lost there is taken out of the truth too: no weight is to make up for it.
        is_tracked = overlaid["charged"] & (np.abs(overlaid["eta"]) < detector.tracker_max_abs_eta)
        overlaid["pt"][is_dead(overlaid) & ~is_tracked] = 0
        hard = hard[overlaid["pt"][: len(hard)] > 0]
    if tracker and tracker.is_real:
        overlaid = _with_forward_showers(tracker.through_material(overlaid), detector, rng)
    if tracker and tracker.is_used:
        detector.unassigned_tracks = 0

    seen = detector(overlaid, int(rng.integers(2**31)))
    if tracker and tracker.is_real:
        seen = _with_real_deposits(seen, overlaid["vertex"].max(initial=0), rng)
    kept = ~(is_dead(seen) & (seen["source"] < 0)) if is_dead else np.ones(len(seen), bool)
    is_track = seen["origin"] != Origin.unknown
    measurements = tracker.measure(seen, overlaid) if tracker and tracker.is_used else {}
    if tracker:
        kept &= _as_users_give_them(seen, is_track, detector, rng)
    columns = ("pt", "eta", "phi", "origin", "leading_fraction", "mass", "pdg_id")
    return LabelledEvent(
        **{name: seen[name][kept] for name in columns},
        # The toy detector loses nothing, so there the true shares say it all.
        generated=hard[np.abs(hard["eta"]) < detector.max_abs_eta] if detector.ecal else None,
        measurements={name: column[kept] for name, column in measurements.items()},
    )


def simulate(
    n_events: int = DEFAULT_EVENTS,
    *,
    seed: int = 1,
    detector: sim.Detector | None = None,
    cache: str | os.PathLike[str] | None = None,
    progress: bool = True,
    enriched: bool = True,
) -> Iterator[LabelledEvent]:
    """Yield events of several processes, shuffled, with up to 280 inelastic pileup collisions.

    Args:
        n_events: How many. Beyond 36 000, hard collisions come again under other conditions.
        seed: Decides the order, the pileup and the detectors. Pythia's own seeds are fixed, so its
            cached events serve every seed.
        detector: One detector for all events. By default each has its own, drawn at random.
        cache: The folder for Pythia's events; see `puppi.pythia.cached_file`.
        progress: Report on Pythia's progress.
        enriched: Make more forward jets and unusual objects, as the weights need. A probability
            is to be learned without that. The two kinds have different pileup and detectors.
    """
    if n_events < 1:
        raise ValueError(f"n_events must be at least 1, but is {n_events}")
    rng = np.random.default_rng([seed, 0 if enriched else 5])
    pool = make_pool(n_events, cache, progress)
    overlays = {
        energy: sim.Overlay(pileup, seed=2 * seed + enriched)
        for energy, pileup in pool.pileup.items()
    }
    others = np.concatenate(
        [collision for pileup in pool.pileup.values() for collision in pileup[:200]]
    )
    busy = [(sample, hard) for sample, hard in pool.hard if sample.underlying_event]
    future = [(sample, hard) for sample, hard in busy if sample.energy == max(overlays)]
    for index, chosen in enumerate(np.resize(rng.permutation(len(pool.hard)), n_events)):
        drawn, n_pileup, is_real = draw_conditions(rng)
        sample, hard = pool.hard[chosen]
        if is_real and rng.random() < 0.6:  # Real collisions always have an underlying event.
            sample, hard = busy[rng.integers(len(busy))]
        elif detector is None and drawn.tracker_max_abs_eta > 4.5 and rng.random() < 0.25:
            sample, hard = future[rng.integers(len(future))]
        hard = _boosted(hard, rng) if enriched else hard
        tracker = None if detector else Tracker(rng, is_real)
        has_dz = bool(tracker and tracker.is_used)
        hard, is_late = with_unusual_objects(hard, 1 if enriched else _LOW_RATE, has_dz, rng)
        overlaid = overlays[sample.energy](hard, index, n_pileup=n_pileup).particles
        yield _event(hard, is_late, overlaid, detector or drawn, tracker, others, rng)
