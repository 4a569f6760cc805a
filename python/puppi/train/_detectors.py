"""The detectors of the default training: each event gets its own, drawn at random."""

from __future__ import annotations

import dataclasses
import math

import numpy as np

from puppi.sim import CalorimeterBand, Detector

_TOY_FLAWS = (
    "track_min_pt",
    "track_efficiency",
    "leading_as_pileup",
    "pileup_as_leading",
    "track_resolution",
    "em_stochastic",
    "hadron_stochastic",
    "calorimeter_constant",
)

# Each family's share of the events, its starting point, and its usual range of pileup.
_FAMILIES = (
    (0.12, "paper", (40, 220)),
    (0.15, "cms_card", (25, 80)),
    (0.12, "atlas_card", (30, 90)),
    (0.18, "phase2_card", (130, 230)),
    (0.19, "particle_flow", (10, 70)),
    (0.24, None, (40, 230)),  # Made up from nothing.
)
_MAX_PILEUP = 280


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _draw_pileup(usual: tuple[int, int], rng: np.random.Generator) -> int:
    low, high = rng.choice([usual, (0, 2), (1, 20), (1, _MAX_PILEUP)], p=[0.76, 0.04, 0.07, 0.13])
    return int(rng.integers(low, high, endpoint=True))


def _vary_toy(detector: Detector, n_pileup: int, rng: np.random.Generator) -> None:
    detector.cell_size = float(rng.choice([0.1, 0, rng.uniform(0.05, 0.15)], p=[0.55, 0.33, 0.12]))
    if rng.random() < 0.15:
        detector.tracker_max_abs_eta = rng.uniform(2.0, 4.0)
    # With no pileup, only a flawed detector has pileup tracks, and so anything to teach.
    if rng.random() < 0.35 or n_pileup == 0:
        imperfect = Detector.by_name("imperfect")
        for name in _TOY_FLAWS:
            ideal, flawed = getattr(detector, name), getattr(imperfect, name)
            setattr(detector, name, ideal + rng.uniform(0, 2) * (flawed - ideal))


def _vary_calorimeters(detector: Detector, spread: float, rng: np.random.Generator) -> None:
    """Scale the towers of both alike, and each band's resolution and thresholds by themselves."""

    def factor() -> float:
        return math.exp(spread * min(max(rng.normal(), -2), 2))

    def varied(band: CalorimeterBand) -> CalorimeterBand:
        names = ("noise", "stochastic", "constant", "min_energy", "min_significance")
        changes = {name: getattr(band, name) * factor() for name in names}
        for name in ("eta_size", "phi_size"):
            changes[name] = max(getattr(band, name) * size, 0.012)
        return dataclasses.replace(band, **changes)

    size = factor()
    detector.ecal = [varied(band) for band in detector.ecal]
    detector.hcal = [varied(band) for band in detector.hcal]
    detector.vertex_window *= factor() ** 2
    detector.track_min_pt *= factor()
    detector.track_resolution *= factor()
    detector.soft_track_loss = min(detector.soft_track_loss * factor(), 1)
    detector.track_efficiency **= factor() ** 2


def _made_up(rng: np.random.Generator) -> Detector:
    """Anything from a coarse and noisy detector to those planned for future colliders."""
    edges = rng.uniform(1.2, 1.8), rng.uniform(2.4, 3.3), 4.0, 5.0
    has_thresholds = rng.random() < 0.8
    significance = rng.choice([1, 2, rng.uniform(0, 3)], p=[0.25, 0.5, 0.25]) * has_thresholds

    def bands(size: float, stochastic: float, min_energy: float) -> list[CalorimeterBand]:
        noise = rng.choice([0, 3 * rng.random() * min(stochastic, 0.6)], p=[0.65, 0.35])
        constant = log_uniform(rng, 0.03, 0.12) * stochastic
        min_energy *= has_thresholds
        made = []
        for edge in edges:
            made.append(
                CalorimeterBand(
                    edge, size, size, noise, stochastic, constant, min_energy, significance
                )
            )
            size = min(size * rng.choice([1, 2, 3], p=[0.45, 0.45, 0.1]), 0.3)
            if edge > 2:
                stochastic = min(stochastic * rng.choice([1, log_uniform(rng, 1, 6)]), 3)
        return made

    hcal_size = log_uniform(rng, 0.035, 0.15)
    ecal_size = rng.choice([hcal_size, log_uniform(rng, 0.012, 0.04)], p=[0.3, 0.7])
    resolution = log_uniform(rng, 0.003, 0.06)
    return Detector(
        magnetic_field=rng.uniform(1.5, 5),
        radius=rng.uniform(1.1, 2),
        half_length=rng.uniform(2.8, 5.5),
        tracker_max_abs_eta=rng.choice([2.5, 4, 5, rng.uniform(2.2, 5)], p=[0.2, 0.25, 0.35, 0.2]),
        track_min_pt=rng.choice([0.5, rng.uniform(0.1, 1)]),
        track_efficiency=rng.uniform(0.85, 1),
        track_efficiency_slope=rng.uniform(0, 0.04),
        soft_track_loss=rng.random() ** 2,
        track_resolution=resolution,
        track_resolution_growth=min(resolution, 0.015) * rng.random(),
        vertex_window=log_uniform(rng, 1e-5, 2e-4),
        vertex_window_growth=rng.choice([0, rng.uniform(0.5, 1.4)], p=[0.3, 0.7]),
        min_calorimeter_weight=rng.choice([0, 1], p=[0.85, 0.15]),
        hadron_ecal_share=rng.choice([0, rng.uniform(0, 0.1)]),
        ecal=bands(
            ecal_size, log_uniform(rng, 0.025, 0.25), rng.choice([0.5, rng.uniform(0, 0.8)])
        ),
        hcal=bands(hcal_size, log_uniform(rng, 0.35, 1.4), rng.choice([1, rng.uniform(0, 1.5)])),
    )


def _add_real_flaws(detector: Detector, rng: np.random.Generator) -> None:
    """What fast simulations leave out: material, showers in the ECAL and imperfect vertexing."""
    detector.looper_loss = rng.uniform(0.2, 1)
    detector.hadron_ecal_share = rng.uniform(0.05, 0.35)
    detector.hadron_response = rng.uniform(0.65, 1.05)
    detector.leading_as_pileup = 0.06 * rng.random() ** 2
    detector.pileup_as_leading = 0.08 * rng.random() ** 2
    detector.unassigned_tracks = 0.15 * rng.random() ** 3
    detector.vertex_window *= 10 ** rng.uniform(0, 1)
    detector.tracker_max_abs_eta += rng.uniform(-0.1, 0.5)
    # Radiation makes endcaps noisy, most of all near the beam, and thresholds are raised to match.
    noisiness = rng.random() ** 0.5
    detector.track_efficiency_slope += 0.06 * rng.random()
    for bands, in_barrel in ((detector.ecal, 1), (detector.hcal, 3)):
        if 2.6 < bands[1].max_abs_eta < 3.5:
            bands.insert(1, dataclasses.replace(bands[1], max_abs_eta=2.5))
        for band in bands:
            most = in_barrel if band.max_abs_eta < 2 else 14 if band.max_abs_eta < 2.6 else 45
            if band.max_abs_eta < 3.5:
                band.min_energy *= most ** (noisiness * rng.uniform(0.7, 1.1))
            if 2.6 < band.max_abs_eta < 3.5:  # Beyond the tracker, clusters are large.
                size = 1 + noisiness * rng.random()
                band.eta_size, band.phi_size = size * band.eta_size, size * band.phi_size


def draw_conditions(rng: np.random.Generator) -> tuple[Detector, int, bool]:
    """Return a detector, a count of inelastic pileup collisions, and whether it has real flaws."""
    family = rng.choice(len(_FAMILIES), p=[share for share, _, _ in _FAMILIES])
    _, name, usual_pileup = _FAMILIES[family]
    detector = Detector.by_name(name) if name else _made_up(rng)
    detector.seed = int(rng.integers(2**31))
    n_pileup = _draw_pileup(usual_pileup, rng)
    if rng.random() < 0.04:
        detector.max_abs_eta = rng.uniform(2.5, 5.0)
    if not detector.ecal:
        _vary_toy(detector, n_pileup, rng)
        return detector, n_pileup, False

    detector.beam_length = rng.uniform(0.035, 0.06)
    is_real = name == "particle_flow"
    _vary_calorimeters(detector, 0.4 if is_real or rng.random() < 0.15 else 0.1, rng)
    is_real = is_real or (name is None and rng.random() < 0.15) or n_pileup == 0
    if is_real:
        _add_real_flaws(detector, rng)
    return detector, n_pileup, is_real
