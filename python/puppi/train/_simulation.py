"""The default training events: Pythia collisions under varied pileup, in varied toy detectors."""

from __future__ import annotations

import dataclasses
import gzip
import math
import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from puppi import pythia, sim
from puppi.train._events import UNKNOWN, LabelledEvent

# The study tests on other seeds, and on z_jet, ttbar and vbf_higgs: keep those out of here.
_PILEUP = pythia.Sample("zero_bias", 20000, 1001)
_HARD = (
    pythia.Sample("dijet", 8000, 1002),
    pythia.Sample("soft_dijet", 10000, 1003),
    pythia.Sample("w_jet", 3000, 1004),
    pythia.Sample("photon_jet", 3000, 1005),
    pythia.Sample("boosted_ww", 3000, 1006),
    pythia.Sample("dijet", 3000, 1007, underlying_event=True),
    pythia.Sample("soft_dijet", 2000, 1008, underlying_event=True),
    pythia.Sample("w_jet", 1000, 1009, underlying_event=True),
    pythia.Sample("photon_jet", 1000, 1010, underlying_event=True),
    pythia.Sample("boosted_ww", 1000, 1011, underlying_event=True),
)
DEFAULT_EVENTS = sum(sample.n_events for sample in _HARD)

_MAX_PILEUP = 320  # Zero-bias collisions: about 250 inelastic ones.
_FLAWS = (
    "track_min_pt",
    "track_efficiency",
    "leading_as_pileup",
    "pileup_as_leading",
    "track_resolution",
    "em_stochastic",
    "hadron_stochastic",
    "calorimeter_constant",
)


def _collisions(
    sample: pythia.Sample, n_events: int, cache: str | os.PathLike[str] | None, progress: bool
) -> list[Any]:
    """Return the sample's share of a training with `n_events` hard collisions."""
    share = math.ceil(sample.n_events * n_events / DEFAULT_EVENTS)
    path = pythia.cached_file(dataclasses.replace(sample, n_events=share), cache, progress=progress)
    with gzip.open(path, "rt", encoding="ascii") as file:
        events = "".join(line for line in file if line[0] != "#").split("end\n")[:-1]
    return [sim.from_rows(np.array(text.split(), np.float64).reshape(-1, 5)) for text in events]


def _draw_pileup(rng: np.random.Generator) -> int:
    """From none to the most, but oftenest in the range of the LHC and its upgrade."""
    ranges = [(0, 2), (1, 20), (40, 220), (1, _MAX_PILEUP)]
    low, high = rng.choice(ranges, p=[0.07, 0.08, 0.4, 0.45])
    return int(rng.integers(low, high, endpoint=True))


def _draw_detector(rng: np.random.Generator, n_pileup: int) -> sim.Detector:
    detector = sim.Detector(seed=int(rng.integers(2**31)))
    detector.cell_size = float(rng.choice([0.1, 0, rng.uniform(0.05, 0.15)], p=[0.45, 0.4, 0.15]))
    if rng.random() < 0.2:
        detector.tracker_max_abs_eta = rng.uniform(2.0, 4.0)
    if rng.random() < 0.1:
        detector.max_abs_eta = rng.uniform(2.5, 5.0)
    # With no pileup, only a flawed detector has pileup tracks, and so anything to teach.
    if rng.random() < 0.35 or n_pileup == 0:
        imperfect = sim.Detector.by_name("imperfect")
        for name in _FLAWS:
            ideal, flawed = getattr(detector, name), getattr(imperfect, name)
            setattr(detector, name, ideal + rng.uniform(0, 2) * (flawed - ideal))
    return detector


def _with_threshold(particles: Any, rng: np.random.Generator) -> Any:
    """Real calorimeters lose their softest deposits, as one event in seven does here."""
    if rng.random() >= 1 / 7:
        return particles
    central, forward = rng.uniform(0, 1, 2)
    threshold = np.where(np.abs(particles["eta"]) < 3, central, forward)
    return particles[(particles["origin"] != UNKNOWN) | (particles["pt"] > threshold)]


def _with_masses_spoilt(particles: Any, has_cells: bool, rng: np.random.Generator) -> Any:
    """Many users have no masses, and some have cells that are sums of four-momenta."""
    if rng.random() >= 0.25:
        return particles
    particles = particles.copy()
    largest = rng.uniform(0, 0.05) * particles["pt"] + rng.uniform(0, 1.5) if has_cells else 0
    particles["mass"] = largest * rng.random(len(particles)) ** 2
    return particles


def simulate(
    n_events: int = DEFAULT_EVENTS,
    *,
    seed: int = 1,
    detector: sim.Detector | None = None,
    cache: str | os.PathLike[str] | None = None,
    progress: bool = True,
) -> Iterator[LabelledEvent]:
    """Yield events of several processes, shuffled, with up to 250 inelastic pileup collisions.

    Args:
        n_events: How many.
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
    hard = [event for sample in _HARD for event in _collisions(sample, n_events, cache, progress)]
    for index in rng.permutation(len(hard))[:n_events]:
        n_pileup = _draw_pileup(rng)
        overlaid = overlay(hard[index], index, n_pileup=n_pileup).particles
        if detector is None:
            drawn = _draw_detector(rng, n_pileup)
            seen = _with_threshold(drawn(overlaid, index), rng)
            seen = _with_masses_spoilt(seen, drawn.cell_size > 0, rng)
        else:
            seen = detector(overlaid, index)
        yield LabelledEvent(*(seen[field.name] for field in dataclasses.fields(LabelledEvent)))
