"""What a tracker and a clock measure of the simulated tracks, and the origins that a rule gives.

Every event has its own. The ranges are about those of CMS's and ATLAS's trackers, now and at the
High-Luminosity LHC, and of their timing layers. Lengths are in cm, and times in ns.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from puppi import Origin, _core
from puppi._physics.jets import Column
from puppi.train._collisions import Collision
from puppi.train._detectors import log_uniform
from puppi.train._unusual import PHOTON, PION, PION_MASS, split

_ELECTRON = 11
_NS_TO_CALORIMETER = 4.0


class _Habits(NamedTuple):
    """The shares of the events in which each of these holds."""

    tracker_is_used: float
    wrong_vertex_leads: float
    has_clock: float
    dz_error_is_lost: float
    all_is_lost: float
    rules: Mapping[str, float]  # For origins.

    late_decays_leave_no_track: float = 0.25  # As where strange hadrons are left undecayed.
    late_decays_seem_prompt: float = 0.5  # Of the others.
    error_is_exponential_in_eta: float = 0.5
    hits_vary: float = 0.5
    decays_are_delayed: float = 0.6
    flight_is_a_pions: float = 0.4
    deposits_are_timed: float = 0.2
    hadrons_are_timed_too: float = 0.5
    cut_takes_time: float = 0.2
    near_vertices_lead_too: float = 0.1
    vertex_is_split: float = 0.03
    loose_tracks_are_unknown: float = 0.55
    dt_error_is_lost: float = 0.15
    soft_dz_is_lost: float = 0.15


_IN_FAST_SIMULATION = _Habits(
    tracker_is_used=0.45,
    wrong_vertex_leads=0,
    has_clock=0.5,
    dz_error_is_lost=0.15,
    all_is_lost=0.1,
    rules={"fit": 0.15, "cut": 0.55, "detector": 0.2, "none": 0.1},
)
_IN_REAL_DETECTORS = _Habits(
    tracker_is_used=0.8,
    wrong_vertex_leads=0.015,
    has_clock=0.2,
    dz_error_is_lost=0.5,
    all_is_lost=0.35,
    rules={"fit": 0.7, "cut": 0.17, "detector": 0.05, "none": 0.08},
)

# How often each is chosen. None stands for a value from a range.
_LATE_ORIGINS = {None: 0.4, Origin.leading: 0.3, Origin.unknown: 0.3}  # Here, for the rule's.
_ONLY_ORIGIN = {Origin.unknown: 0.75, Origin.leading: 0.25}
_CLOCK_REACH = {(0, 3): 0.55, (0, 1.5): 0.15, (0, 4): 0.2, (2.4, 4): 0.1}
_ERRORS_IN_CUT = {0: 0.15, 3: 0.4, None: 0.45}
_ALWAYS_LEADING_PT = {20: 0.5, np.inf: 0.3, None: 0.2}
_FIT_REACH = {2.4: 0.5, 5: 0.5}
_LOOSE_WINDOW = {0.3: 0.6, 0.1: 0.2, None: 0.2}
_LOOSE_CUT_FROM_ETA = {2.4: 0.8, 5: 0.2}

# The largest shares of the particles to which each happens.
_CONVERSIONS, _NUCLEAR_INTERACTIONS = 0.12, 0.05
_DZ_OUTLIERS, _WRONG_TIMES = 0.13, 0.1
_DECAYS_IN_A_FIT = 0.2


class Tracker:
    """Places an event's particles before the detector sees them, and measures its tracks after."""

    def __init__(self, rng: np.random.Generator, is_real: bool) -> None:
        self._rng = rng
        self.is_real = is_real
        self._habits = _IN_REAL_DETECTORS if is_real else _IN_FAST_SIMULATION
        self.is_used = self._holds(self._habits.tracker_is_used)

    def _holds(self, probability: float) -> bool:
        return self._rng.random() < probability

    def _choose(self, chances: Mapping[Any, float], otherwise: Any = None) -> Any:
        chosen = list(chances)[self._rng.choice(len(chances), p=list(chances.values()))]
        return otherwise if chosen is None else chosen

    def _chance(self, probability: float | Column, size: int) -> Column:
        return np.asarray(self._rng.random(size) < probability)

    def place_particles(
        self, overlaid: Any, hard: Collision, is_late: Column, others: Collision
    ) -> None:
        """Note where each was made. One made too far out leaves no track, and is left uncharged."""
        rng = self._rng
        lent = rng.integers(len(others), size=len(overlaid) - len(hard))
        self._flight = np.abs(np.concatenate([hard["flight"], others["flight"][lent]]))
        self._displacement = np.concatenate([hard["dz"], others["dz"][lent]])
        self._late = np.flatnonzero(is_late)
        if self.is_real:
            overlaid["charged"] &= self._flight < rng.uniform(5, 60)
        elif self._holds(self._habits.late_decays_leave_no_track):
            overlaid["charged"] &= self._flight < 2
        elif self._holds(self._habits.late_decays_seem_prompt):
            self._displacement[self._flight > 2] = 0
        self._flight[self._late] += 1

    def through_material(self, overlaid: Any) -> Any:
        """Return them with the secondaries of conversions and nuclear interactions."""
        rng, is_photon = self._rng, overlaid["pdg_id"] == PHOTON
        chance = rng.random() * np.where(is_photon, _CONVERSIONS, _NUCLEAR_INTERACTIONS)
        interacts = self._chance(chance, len(overlaid)) & (overlaid["pt"] > 0.5)
        interacts &= is_photon | (np.abs(overlaid["pdg_id"]) > 100)
        pairs = split(overlaid[interacts & is_photon], 2, 0.005, rng)
        pairs["pdg_id"], pairs["charged"] = np.resize([_ELECTRON, -_ELECTRON], len(pairs)), True
        hadrons = overlaid[interacts & ~is_photon]
        sprays = split(hadrons, 3, np.minimum(0.6 / hadrons["pt"], 0.4), rng)
        sprays["pdg_id"] = rng.choice([PION, -PION, PHOTON], len(sprays))
        sprays["charged"] = sprays["pdg_id"] != PHOTON
        sprays["mass"] = PION_MASS * sprays["charged"]
        overlaid["pt"][interacts] = 0
        made = len(pairs) + len(sprays)
        self._flight = np.r_[self._flight, np.full(made, 5)]
        aim = rng.normal(size=made) * 10 ** rng.uniform(-1.3, 1.2, made)
        self._displacement = np.r_[self._displacement, aim]
        return np.concatenate([overlaid, pairs, sprays])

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
        if self._holds(self._habits.wrong_vertex_leads):
            chosen = int(np.bincount(collision, (collision > 0) * p["pt"] ** 2, 1).argmax())
        z -= z[chosen] + rng.normal(0, rng.uniform(0, 0.003))
        t -= t[chosen] + rng.normal(0, rng.uniform(0, 0.012))

        dz, dz_error = self._measure_dz(p, z[collision] + self._displacement[source])
        columns = {name: np.full(len(seen), np.nan) for name in _core.measurement_names}
        columns["dz"][tracks], columns["dz_error"][tracks] = dz, dz_error
        if self._holds(self._habits.has_clock):
            self._measure_times(seen, tracks, t, collision, self._flight[source], columns)

        rule = self._choose(self._habits.rules)
        if rule == "fit":
            origin = self._by_vertex_fit(p, dz, dz_error, z, collision, self._flight[source])
        elif rule == "cut":
            origin = self._by_cut(p, {name: column[tracks] for name, column in columns.items()})
        else:
            origin = p["origin"] if rule == "detector" else self._choose(_ONLY_ORIGIN)
        seen["origin"][tracks] = origin
        # An analysis may have set a displaced jet's tracks apart.
        late = tracks[np.isin(source, self._late)]
        if rule != "none" and (said := self._choose(_LATE_ORIGINS)) is not None:
            seen["origin"][late] = said
        # Without dz, nothing could be learned of a jet whose tracks are called pileup.
        has_origins = rule != "none" and not (seen["origin"][late] == Origin.pileup).any()
        return self._as_stored(columns, seen, has_origins)

    def _measure_dz(self, p: Any, true_dz: Column) -> tuple[Column, Column]:
        """Multiple scattering goes as 1 / pT, and the path through the layers grows with eta."""
        rng = self._rng
        is_exponential = self._holds(self._habits.error_is_exponential_in_eta)
        steep = np.exp(rng.uniform(0.6, 1.3) * np.abs(p["eta"]))
        shape = steep if is_exponential else np.cosh(p["eta"]) ** rng.uniform(1, 1.7)
        error = (
            log_uniform(rng, 0.003, 0.022) * shape * np.hypot(rng.uniform(0.07, 0.4), 1 / p["pt"])
        )
        if self._holds(self._habits.hits_vary):
            error *= np.exp(rng.normal(0, rng.uniform(0, 0.4), len(p)))
        tails = np.where(self._chance(rng.uniform(0, _DZ_OUTLIERS), len(p)), rng.uniform(2, 6), 1)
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
        if self._holds(self._habits.decays_are_delayed):  # By their parent's time of flight.
            delay = log_uniform(rng, 0.02, 0.3) * rng.normal(size=len(tracks))
            true[tracks] += delay * (flight > 0.02) * rng.random(len(tracks))
        if self._holds(self._habits.flight_is_a_pions):
            slowness = np.hypot(1, seen["mass"] / momentum) - np.hypot(1, PION_MASS / momentum)
            true[tracks] += (_NS_TO_CALORIMETER * slowness * self._chance(rng.random(), size))[
                tracks
            ]
        true = np.where(self._chance(rng.uniform(0, _WRONG_TIMES), size), rng.choice(t, size), true)

        first, last = self._choose(_CLOCK_REACH)
        reaches = np.where(abs_eta < 1.5, seen["pt"], momentum) > rng.uniform(0.3, 1)
        is_timed = (
            reaches & (abs_eta > first) & (abs_eta < last) & self._chance(rng.uniform(0.6, 1), size)
        )
        error = np.full(size, log_uniform(rng, 0.02, 0.1))
        is_deposit = np.ones(size, bool)
        is_deposit[tracks] = False
        if self._holds(self._habits.deposits_are_timed):
            with_hadrons = self._holds(self._habits.hadrons_are_timed_too)
            is_timed &= ~is_deposit | (seen["pdg_id"] == PHOTON) | with_hadrons
            error[is_deposit] = np.hypot(error, rng.uniform(0, 0.2) / np.sqrt(momentum))[is_deposit]
        else:
            is_timed &= ~is_deposit
        columns["dt"][is_timed] = (true + error * rng.normal(size=size))[is_timed]
        columns["dt_error"][is_timed] = error[is_timed]

    def _by_cut(self, p: Any, measured: dict[str, Column]) -> Column:
        rng = self._rng
        errors = self._choose(_ERRORS_IN_CUT, rng.uniform(1.5, 5))
        window = log_uniform(rng, 0.01, 0.1) if errors else log_uniform(rng, 0.03, 0.3)
        is_near = np.abs(measured["dz"]) < np.maximum(errors * measured["dz_error"], window)
        if self._holds(self._habits.cut_takes_time):
            is_near &= ~(np.abs(measured["dt"]) > 3 * measured["dt_error"])
        is_hard = p["pt"] > self._choose(_ALWAYS_LEADING_PT, rng.uniform(5, 40))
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
        is_in_fit &= (flight < 0.05) | self._chance(_DECAYS_IN_A_FIT, len(p))
        is_in_fit &= self._chance(rng.uniform(0.75, 1), len(p))
        is_in_fit &= np.abs(p["eta"]) < self._choose(_FIT_REACH)
        is_leading = np.abs(nearest) <= 0.2 * self._holds(self._habits.near_vertices_lead_too)
        if self._holds(self._habits.vertex_is_split):
            is_leading &= self._chance(rng.uniform(0.5, 0.9), len(p))

        window = self._choose(_LOOSE_WINDOW, rng.uniform(0.03, 0.4))
        is_near = (np.abs(dz) < window) | (p["pt"] > 20)
        by_cut = np.where(is_near, Origin.leading, Origin.pileup)
        if self._holds(self._habits.loose_tracks_are_unknown):
            is_cut = (p["pt"] > 20) | (np.abs(p["eta"]) > self._choose(_LOOSE_CUT_FROM_ETA))
            by_cut = np.where(is_cut, by_cut, Origin.unknown)
        by_fit = np.where(is_leading, Origin.leading, Origin.pileup)
        return np.asarray(np.where(is_in_fit, by_fit, by_cut))

    def _as_stored(
        self, columns: dict[str, Column], seen: Any, has_origins: bool
    ) -> dict[str, Column]:
        """Files often lack the errors, the soft tracks' dz, or all of it."""
        rng, habits = self._rng, self._habits
        if self._holds(habits.dz_error_is_lost):
            del columns["dz_error"]
        if self._holds(habits.dt_error_is_lost):
            del columns["dt_error"]
        if has_origins and self._holds(habits.soft_dz_is_lost):
            columns["dz"][seen["pt"] < rng.uniform(0.4, 1)] = np.nan
        if has_origins and self._holds(habits.all_is_lost):
            return {}
        return columns
