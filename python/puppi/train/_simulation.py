"""The default training events: Pythia collisions under varied pileup, in varied detectors."""

from __future__ import annotations

import dataclasses
import math
import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from puppi import Origin, pythia, sim
from puppi._io.text_events import read_text_events
from puppi._truth import LabelledEvent
from puppi.train._detectors import draw_conditions

# The study tests on seeds below 1000: keep those out of here.
_PILEUP = pythia.Sample("inelastic", 8000, 1001)
_HARD = (
    pythia.Sample("dijet", 2000, 1002),
    pythia.Sample("soft_dijet", 5000, 1003),
    pythia.Sample("ttbar", 2500, 1004),
    pythia.Sample("w_jet", 1000, 1005),
    pythia.Sample("photon_jet", 1000, 1006),
    pythia.Sample("vbf_higgs", 1000, 1007),
    pythia.Sample("ttbar", 1200, 1008, underlying_event=True),
    pythia.Sample("soft_dijet", 1200, 1009, underlying_event=True),
    pythia.Sample("photon_jet", 500, 1010, underlying_event=True),
    pythia.Sample("w_jet", 500, 1011, underlying_event=True),
)
_HARD_COLLISIONS = sum(sample.n_events for sample in _HARD)
DEFAULT_EVENTS = 24000

_PHOTON, _NEUTRAL_HADRON = 22, 130
_SHOWER_PARTS = 3
_FIELDS = ("pt", "eta", "phi", "mass", "pdg_id")


def _collisions(
    sample: pythia.Sample, n_events: int, cache: str | os.PathLike[str] | None, progress: bool
) -> list[Any]:
    """Return the sample's share of a training with `n_events` events."""
    share = math.ceil(sample.n_events * min(n_events / _HARD_COLLISIONS, 1))
    path = pythia.cached_file(dataclasses.replace(sample, n_events=share), cache, progress=progress)
    found = read_text_events(path)
    records = np.empty(found.offsets[-1], [(name, found.particles[name].dtype) for name in _FIELDS])
    for name in _FIELDS:
        records[name] = found.particles[name]
    return np.split(records, found.offsets[1:-1])


def _with_trackless_objects(hard: Any, rng: np.random.Generator) -> Any:
    """Isolated photons and jets without tracks are rare, but the very things that searches seek."""
    if rng.random() < 0.1 and len(hard):
        axis = hard[rng.choice(len(hard), p=hard["pt"] ** 2 / np.sum(hard["pt"] ** 2))]
        turn = (hard["phi"] - axis["phi"] + np.pi) % (2 * np.pi) - np.pi
        inside = np.hypot(hard["eta"] - axis["eta"], turn) < 0.7
        hard = hard.copy()
        hard["pdg_id"][inside & (hard["pdg_id"] != _PHOTON)] = _NEUTRAL_HADRON
        return hard[inside] if rng.random() < 0.2 else hard
    if rng.random() < 0.25:
        photons = np.zeros(rng.integers(1, 4), hard.dtype)
        photons["pt"] = 14 * 10 ** (rng.random(len(photons)) ** 2)
        photons["eta"], photons["phi"] = rng.uniform(-1, 1, (2, len(photons))) * [[2.6], [np.pi]]
        photons["pdg_id"] = _PHOTON
        return photons if rng.random() < 0.1 else np.concatenate([hard, photons])
    return hard


def _boosted(hard: Any, rng: np.random.Generator) -> Any:
    """A shift along the beam makes more forward jets, which are the hardest to learn."""
    if rng.random() < 0.25:
        hard = hard.copy()
        hard["eta"] += rng.normal(0, 1.3)
    return hard


def _with_forward_showers(particles: Any, rng: np.random.Generator) -> Any:
    """A shower's width in metres spans ever more eta near the beam, and so blurs forward jets."""
    width_over_distance = rng.uniform(0.002, 0.01)
    is_forward = np.abs(particles["eta"]) > 3
    parts = np.repeat(particles[is_forward], _SHOWER_PARTS)
    slope = np.sinh(np.minimum(np.abs(parts["eta"]), 5))
    d_eta, d_phi = width_over_distance * slope * rng.normal(size=(2, len(parts)))
    parts["pt"] *= np.cosh(parts["eta"]) / np.cosh(parts["eta"] + d_eta) / _SHOWER_PARTS
    parts["eta"] += d_eta
    parts["phi"] += d_phi
    return np.concatenate([particles[~is_forward], parts])


def _as_users_give_them(seen: Any, detector: sim.Detector, rng: np.random.Generator) -> Any:
    """Many users have no ids or no masses, and some have cut away the softest deposits."""
    if rng.random() < 0.12:
        seen["pdg_id"] = 0
    is_unknown = seen["origin"] == Origin.unknown
    if not seen["pdg_id"][is_unknown].any() and rng.random() < 0.3:
        # Only the photons that an analysis has picked out have an id.
        is_hard = seen["pt"] * seen["leading_fraction"] > 15 ** rng.random()
        seen["pdg_id"][is_unknown & is_hard & (rng.random(len(seen)) < 0.6)] = _PHOTON
    if rng.random() < 0.15:
        # Cells that are sums of four-momenta have masses that mean little.
        has_cells = detector.cell_size > 0 and not detector.ecal
        largest = rng.uniform(0, 0.05) * seen["pt"] + rng.uniform(0, 1.5) if has_cells else 0
        seen["mass"] = largest * rng.random(len(seen)) ** 2
    if rng.random() < 0.1:
        central, forward = rng.uniform(0, 1, 2)
        threshold = np.where(np.abs(seen["eta"]) < 3, central, forward)
        return seen[~is_unknown | (seen["pt"] > threshold)]
    return seen


def simulate(
    n_events: int = DEFAULT_EVENTS,
    *,
    seed: int = 1,
    detector: sim.Detector | None = None,
    cache: str | os.PathLike[str] | None = None,
    progress: bool = True,
) -> Iterator[LabelledEvent]:
    """Yield events of several processes, shuffled, with up to 260 inelastic pileup collisions.

    Args:
        n_events: How many. Beyond 15 900, hard collisions come again under other conditions.
        seed: Decides the order, the pileup and the detectors. Pythia's own seeds are fixed, so its
            cached events serve every seed.
        detector: One detector for all events. By default each has its own, drawn at random.
        cache: The folder for Pythia's events; see `puppi.pythia.cached_file`.
        progress: Report on Pythia's progress.
    """
    if n_events < 1:
        raise ValueError(f"n_events must be at least 1, but is {n_events}")
    rng = np.random.default_rng([seed, 0])
    overlay = sim.Overlay(_collisions(_PILEUP, n_events, cache, progress), seed=seed)
    made = {sample: _collisions(sample, n_events, cache, progress) for sample in _HARD}
    pool = [event for events in made.values() for event in events]
    busy = [event for sample in made if sample.underlying_event for event in made[sample]]
    for index, chosen in enumerate(np.resize(rng.permutation(len(pool)), n_events)):
        drawn, n_pileup, is_real = draw_conditions(rng)
        used = detector or drawn
        # Real collisions always have an underlying event.
        hard = busy[rng.integers(len(busy))] if is_real and rng.random() < 0.6 else pool[chosen]
        hard = _with_trackless_objects(_boosted(hard, rng), rng)
        overlaid = overlay(hard, index, n_pileup=n_pileup).particles
        if is_real and detector is None:
            overlaid = _with_forward_showers(overlaid, rng)
        seen = used(overlaid, index)
        if detector is None:
            seen = _as_users_give_them(seen, drawn, rng)
        columns = ("pt", "eta", "phi", "origin", "leading_fraction", "mass", "pdg_id")
        # The toy detector loses nothing, so there the true shares say it all.
        generated = hard[np.abs(hard["eta"]) < used.max_abs_eta] if used.ecal else None
        yield LabelledEvent(**{name: seen[name] for name in columns}, generated=generated)
