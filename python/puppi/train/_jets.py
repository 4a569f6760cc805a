"""The true jets of an event, as fixed cones: a jet's pT and mass are then sums over weights."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from puppi import _core
from puppi._physics.jets import Column

MAX_TRUE_JETS, MAX_FAKE_JETS = 11, 3
MAX_JETS = MAX_TRUE_JETS + MAX_FAKE_JETS
_MIN_JET_PT = 10.0
_MAX_SEEDS = 100
_PATCH_RINGS, _PATCH_SLOTS = 7, 5
_PATCH_HEIGHT = 1.5
N_PATCHES = _PATCH_RINGS * _PATCH_SLOTS
_MAX_PT = _core.learned_constants["max_feature_pt"]


class Momenta(NamedTuple):
    pt: Column
    y: Column
    phi: Column  # In [0, 2 pi).
    slowness: Column  # A mass adds to its jet's as this much more squared distance would.

    @classmethod
    def of(cls, columns: dict[str, Column], chosen: Any, massless: bool) -> Momenta:
        pt = np.minimum(columns["pt"][chosen], _MAX_PT)
        eta = np.clip(columns["eta"][chosen], -30, 30)
        phi = columns["phi"][chosen] % (2 * np.pi)
        if massless:
            return cls(pt, eta, phi, np.zeros(len(pt)))
        mt_over_pt = np.hypot(1, np.minimum(np.abs(columns["mass"][chosen]), 100 * pt) / pt)
        return cls(pt, np.arcsinh(np.sinh(eta) / mt_over_pt), phi, 2 * (mt_over_pt - 1))

    def vectors(self) -> Column:
        """Return px and py in rows."""
        vectors: Column = self.pt[:, None] * np.stack([np.cos(self.phi), np.sin(self.phi)], axis=1)
        return vectors

    def patches(self) -> Column:
        """Return each particle's place in a coarse grid of y and phi."""
        ring = np.clip(self.y / _PATCH_HEIGHT + _PATCH_RINGS / 2, 0, _PATCH_RINGS - 1).astype(int)
        slot = (self.phi * _PATCH_SLOTS / (2 * np.pi)).astype(int) % _PATCH_SLOTS
        patches: Column = ring * _PATCH_SLOTS + slot
        return patches

    def patch_sums(self) -> Column:
        """Return px and py of each patch."""
        patches = self.patches()
        return np.stack([np.bincount(patches, p, N_PATCHES) for p in self.vectors().T], axis=1)


def _turn(phi: Column, to_phi: Any) -> Column:
    turn: Column = phi - to_phi
    return turn - 2 * np.pi * np.rint(turn / (2 * np.pi))


def find_axes(true: Momenta, radius: float, most: int = MAX_TRUE_JETS) -> Column:
    """Return y and phi of cones about the hardest particles, much as anti-kt would find them."""
    hardest = np.argsort(-true.pt, kind="stable")[:_MAX_SEEDS]
    pt, y, phi = true.pt[hardest], true.y[hardest], true.phi[hardest]
    turns = _turn(phi, phi[:, None])
    near = ((y - y[:, None]) ** 2 + turns**2 < radius**2).astype(pt.dtype)
    axes: list[tuple[float, float]] = []
    while len(axes) < most:
        seeds = np.flatnonzero((near @ pt > _MIN_JET_PT) & (pt > 0))
        if seeds.size == 0:
            break
        seed = seeds[0]
        share = pt * near[seed] / (pt @ near[seed])
        axes.append((share @ y, phi[seed] + share @ turns[seed]))
        pt = np.where((y - axes[-1][0]) ** 2 + _turn(phi, axes[-1][1]) ** 2 < radius**2, 0, pt)
    return np.reshape(axes, (-1, 2))


def find_fakes(estimates: Momenta, axes: Column, radius: float) -> Column:
    """Return the axes of the likeliest jets of pileup, which lie clear of the true ones."""
    clear = assign(estimates, axes, 1.5 * radius)[0] < 0
    return find_axes(estimates._replace(pt=estimates.pt * clear), radius, MAX_FAKE_JETS)


def assign(particles: Momenta, axes: Column, radius: float) -> tuple[Column, Column]:
    """Return each particle's jet or -1, and its terms: pT times 1, dy, dphi and dR^2."""
    count = len(particles.pt)
    if len(axes) == 0:
        return np.full(count, -1), np.zeros((count, 4))
    dy, dphi = particles.y - axes[:, :1], _turn(particles.phi, axes[:, 1:])
    inside = dy**2 + dphi**2 < radius**2
    jet = inside.argmax(axis=0)
    dy, dphi = dy[jet, np.arange(count)], dphi[jet, np.arange(count)]
    terms = np.stack([np.ones(count), dy, dphi, dy**2 + dphi**2 + particles.slowness], axis=1)
    return np.where(inside.any(axis=0), jet, -1), particles.pt[:, None] * terms


def jet_sums(particles: Momenta, axes: Column, radius: float) -> Column:
    """Return the sums of those terms, and then the number of particles, for each of MAX_JETS."""
    jet, terms = assign(particles, axes, radius)
    sums: Column = (jet == np.arange(MAX_JETS)[:, None]) @ np.c_[terms, np.ones(len(terms))]
    return sums
