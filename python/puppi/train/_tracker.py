"""What a tracker and a clock measure of the simulated tracks, and the origins that a rule gives.

Every event has its own. The ranges are about those of CMS's and ATLAS's trackers, now and at the
High-Luminosity LHC, and of their timing layers. Lengths are in cm, and times in ns.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from puppi import Origin, _core
from puppi._physics.jets import Column
from puppi.train._collisions import Collision
from puppi.train._detectors import log_uniform

_PHOTON = 22
_PION_MASS = 0.14
_NS_TO_CALORIMETER = 4.0


class Tracker:
    """Places an event's particles before the detector sees them, and measures its tracks after."""

    def __init__(self, rng: np.random.Generator, is_real: bool) -> None:
        self._rng = rng
        self._is_real = is_real
        self.is_used = rng.random() < (0.8 if is_real else 0.45)

    def _chance(self, probability: float | Column, size: int) -> Column:
        return np.asarray(self._rng.random(size) < probability)

    def place_particles(self, overlaid: Any, hard: Collision, others: Collision) -> None:
        """Note where each was made. One made too far out leaves no track, and is left uncharged."""
        rng = self._rng
        lent = rng.integers(len(others), size=len(overlaid) - len(hard))
        self._flight = np.abs(np.concatenate([hard["flight"], others["flight"][lent]]))
        self._displacement = np.concatenate([hard["dz"], others["dz"][lent]])
        if self._is_real:
            overlaid["charged"] &= self._flight < rng.uniform(5, 60)
            # Conversions and nuclear interactions make secondary tracks too.
            late = np.flatnonzero(self._chance(rng.uniform(0, 0.06), len(overlaid)))
            self._flight[late] = 5
            self._displacement[late] += rng.normal(size=len(late)) * 10 ** rng.uniform(
                -1.3, 1.2, len(late)
            )
        elif rng.random() < 0.25:
            overlaid["charged"] &= self._flight < 2  # As where strange hadrons are left undecayed.
        elif rng.random() < 0.5:
            self._displacement[self._flight > 2] = 0

    def measure(self, seen: Any, overlaid: Any) -> dict[str, Column]:
        """Give the tracks of `seen` new origins, and return the measurements that the user has."""
        rng = self._rng
        tracks = np.flatnonzero(seen["origin"] != Origin.unknown)
        p, source = seen[tracks], seen["source"][tracks]
        collision = overlaid["vertex"][source]
        n_collisions = overlaid["vertex"].max(initial=0) + 1
        z = rng.normal(0, rng.uniform(3, 6), n_collisions)
        t = rng.normal(0, rng.uniform(0.14, 0.22), n_collisions)
        chosen = 0
        if self._is_real and rng.random() < 0.015:  # The wrong vertex leads.
            chosen = int(np.bincount(collision, (collision > 0) * p["pt"] ** 2, 1).argmax())
        z -= z[chosen] + rng.normal(0, rng.uniform(0, 0.003))
        t -= t[chosen] + rng.normal(0, rng.uniform(0, 0.012))

        dz, dz_error = self._measure_dz(p, z[collision] + self._displacement[source])
        columns = {name: np.full(len(seen), np.nan) for name in _core.measurement_names}
        columns["dz"][tracks], columns["dz_error"][tracks] = dz, dz_error
        if rng.random() < (0.2 if self._is_real else 0.5):
            self._measure_times(seen, tracks, t, collision, self._flight[source], columns)

        rule = rng.choice(
            ["fit", "cut", "detector", "none"],
            p=[0.7, 0.17, 0.05, 0.08] if self._is_real else [0.15, 0.55, 0.2, 0.1],
        )
        if rule == "fit":
            origin = self._by_vertex_fit(p, dz, dz_error, z, collision, self._flight[source])
        elif rule == "cut":
            origin = self._by_cut(p, {name: column[tracks] for name, column in columns.items()})
        else:
            origin = (
                p["origin"]
                if rule == "detector"
                else rng.choice([Origin.unknown, Origin.leading], p=[0.75, 0.25])
            )
        seen["origin"][tracks] = origin
        return self._as_stored(columns, seen, has_origins=rule != "none")

    def _measure_dz(self, p: Any, true_dz: Column) -> tuple[Column, Column]:
        """Multiple scattering goes as 1 / pT, and the path through the layers grows with eta."""
        rng = self._rng
        steep = np.exp(rng.uniform(0.6, 1.3) * np.abs(p["eta"]))
        shape = steep if rng.random() < 0.5 else np.cosh(p["eta"]) ** rng.uniform(1, 1.7)
        error = (
            log_uniform(rng, 0.003, 0.022) * shape * np.hypot(rng.uniform(0.07, 0.4), 1 / p["pt"])
        )
        if rng.random() < 0.5:  # Tracks differ in their hits.
            error *= np.exp(rng.normal(0, rng.uniform(0, 0.4), len(p)))
        tails = np.where(self._chance(rng.uniform(0, 0.13), len(p)), rng.uniform(2, 6), 1)
        misjudged = np.exp(rng.normal(0, 0.12))
        return true_dz + misjudged * tails * error * rng.normal(size=len(p)), error

    def _measure_times(
        self,
        seen: Any,
        tracks: Column,
        t: Column,
        collision: Column,
        flight: Column,
        columns: dict[str, Column],
    ) -> None:
        rng, size = self._rng, len(seen)
        abs_eta, momentum = np.abs(seen["eta"]), seen["pt"] * np.cosh(seen["eta"])
        # A deposit has the time of one of its collisions.
        true = t[
            np.where(
                self._chance(seen["leading_fraction"], size), 0, rng.integers(len(t), size=size)
            )
        ]
        true[tracks] = t[collision]
        if rng.random() < 0.6:  # A decay's products are off by their parent's time of flight.
            delay = log_uniform(rng, 0.02, 0.3) * rng.normal(size=len(tracks))
            true[tracks] += delay * (flight > 0.02) * rng.random(len(tracks))
        if rng.random() < 0.4:  # The flight is taken off as that of a pion.
            slowness = np.hypot(1, seen["mass"] / momentum) - np.hypot(1, _PION_MASS / momentum)
            true[tracks] += (_NS_TO_CALORIMETER * slowness * self._chance(rng.random(), size))[
                tracks
            ]
        true = np.where(self._chance(rng.uniform(0, 0.1), size), rng.choice(t, size), true)

        first, last = [(0, 3), (0, 1.5), (0, 4), (2.4, 4)][rng.choice(4, p=[0.55, 0.15, 0.2, 0.1])]
        reaches = np.where(abs_eta < 1.5, seen["pt"], momentum) > rng.uniform(0.3, 1)
        is_timed = (
            reaches & (abs_eta > first) & (abs_eta < last) & self._chance(rng.uniform(0.6, 1), size)
        )
        error = np.full(size, log_uniform(rng, 0.02, 0.1))
        is_deposit = np.ones(size, bool)
        is_deposit[tracks] = False
        if rng.random() < 0.2:
            is_timed &= ~is_deposit | (seen["pdg_id"] == _PHOTON) | (rng.random() < 0.5)
            error[is_deposit] = np.hypot(error, rng.uniform(0, 0.2) / np.sqrt(momentum))[is_deposit]
        else:
            is_timed &= ~is_deposit
        columns["dt"][is_timed] = (true + error * rng.normal(size=size))[is_timed]
        columns["dt_error"][is_timed] = error[is_timed]

    def _by_cut(self, p: Any, measured: dict[str, Column]) -> Column:
        rng = self._rng
        errors = rng.choice([0, 3, rng.uniform(1.5, 5)], p=[0.15, 0.4, 0.45])
        window = log_uniform(rng, 0.01, 0.1) if errors else log_uniform(rng, 0.03, 0.3)
        is_near = np.abs(measured["dz"]) < np.maximum(errors * measured["dz_error"], window)
        if rng.random() < 0.2:
            is_near &= ~(np.abs(measured["dt"]) > 3 * measured["dt_error"])
        is_hard = p["pt"] > rng.choice([20, rng.uniform(5, 40), np.inf], p=[0.5, 0.2, 0.3])
        return np.asarray(np.where(is_near | is_hard, Origin.leading, Origin.pileup))

    def _by_vertex_fit(
        self, p: Any, dz: Column, error: Column, z: Column, collision: Column, flight: Column
    ) -> Column:
        """Each track joins the nearest vertex's fit if it can, and the rest are left to a cut."""
        rng = self._rng
        is_found = np.bincount(collision, error < 0.05, len(z)) >= 3
        # Those too near to the leading vertex merge with it.
        vertices = np.sort([0, *z[is_found & (np.abs(z) > rng.uniform(0.015, 0.1))]])
        nearest = vertices[np.searchsorted((vertices[1:] + vertices[:-1]) / 2, dz)]
        is_in_fit = np.abs(dz - nearest) < rng.uniform(2, 4) * error
        is_in_fit &= (flight < 0.05) | self._chance(0.2, len(p))
        is_in_fit &= self._chance(rng.uniform(0.75, 1), len(p)) & (
            np.abs(p["eta"]) < rng.choice([2.4, 5])
        )
        is_leading = (nearest == 0) | (np.abs(nearest) < 0.2) & (rng.random() < 0.1)
        if rng.random() < 0.03:  # The leading vertex is split in two.
            is_leading &= self._chance(rng.uniform(0.5, 0.9), len(p))

        is_near = (
            np.abs(dz) < rng.choice([0.3, 0.1, rng.uniform(0.03, 0.4)], p=[0.6, 0.2, 0.2])
        ) | (p["pt"] > 20)
        by_cut = np.where(is_near, Origin.leading, Origin.pileup)
        if rng.random() < 0.55:
            is_cut = (p["pt"] > 20) | (np.abs(p["eta"]) > rng.choice([2.4, 5], p=[0.8, 0.2]))
            by_cut = np.where(is_cut, by_cut, Origin.unknown)
        by_fit = np.where(is_leading, Origin.leading, Origin.pileup)
        return np.asarray(np.where(is_in_fit, by_fit, by_cut))

    def _as_stored(
        self, columns: dict[str, Column], seen: Any, has_origins: bool
    ) -> dict[str, Column]:
        """Files often lack the errors, the soft tracks' dz, or all of it."""
        rng = self._rng
        for name, chance in (("dz_error", 0.5 if self._is_real else 0.15), ("dt_error", 0.15)):
            if rng.random() < chance:
                del columns[name]
        if has_origins and rng.random() < 0.15:
            columns["dz"][seen["pt"] < rng.uniform(0.4, 1)] = np.nan
        if has_origins and rng.random() < (0.35 if self._is_real else 0.1):
            return {}
        return columns
