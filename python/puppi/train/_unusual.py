"""What searches look for. It is rare, so the training gets far more of it than nature gives."""

from __future__ import annotations

from typing import Any

import numpy as np

from puppi._physics.jets import Column
from puppi.train._collisions import Collision
from puppi.train._detectors import log_uniform

PHOTON, PION, _NEUTRAL_HADRON = 22, 211, 130
PION_MASS = 0.14

# The shares of the events that get each; for the displaced jet, of those with dz.
_JET_WITHOUT_TRACKS, _DISPLACED_JET, _LONE_DEPOSITS = 0.07, 0.36, 0.28
_IS_MADE_UP = 0.4  # Of those jets. The others are the event's own.
_IS_ALL_THERE_IS = 0.1  # The rest of the hard collision is invisible.


def split(particles: Any, n_parts: int, spread: Column | float, rng: np.random.Generator) -> Any:
    """Return parts that share each particle's pT at random, about `spread` from it in each axis."""
    parts = np.repeat(particles, n_parts)
    parts["pt"] *= rng.dirichlet(np.full(n_parts, 2), len(particles)).ravel()
    for axis in ("eta", "phi"):
        parts[axis] += (spread * rng.normal(size=(n_parts, len(particles)))).T.ravel()
    return parts


def _new(like: Collision, pt: float, pdg_id: int, rng: np.random.Generator) -> Collision:
    particle = np.zeros(1, like.dtype)
    particle["pt"], particle["pdg_id"] = pt, pdg_id
    particle["eta"], particle["phi"] = rng.uniform(-2.5, 2.5), rng.uniform(-np.pi, np.pi)
    return particle


def _lone_deposit(like: Collision, rng: np.random.Generator) -> Collision:
    """A photon, one that has converted or come as a pair, or a neutral hadron."""
    kind = rng.choice(["photon", "split", "hadron"], p=[0.35, 0.35, 0.3])
    if kind == "hadron":
        return _new(like, 30 * 8 ** (rng.random() ** 1.5), _NEUTRAL_HADRON, rng)
    photon = _new(like, 14 * 10 ** (rng.random() ** 2), PHOTON, rng)
    if kind == "photon":
        return photon
    n_parts = rng.choice([2, 3], p=[0.8, 0.2])
    return np.asarray(split(photon, n_parts, log_uniform(rng, 0.003, 0.04), rng))


def _made_up_jet(like: Collision, rng: np.random.Generator) -> Collision:
    """A new particle may decay to few or many, of any kind, and need not do so as a quark does."""
    size = int(log_uniform(rng, 2, 45))
    jet = np.repeat(_new(like, log_uniform(rng, 40, 300), PION, rng), size)
    shares = rng.dirichlet(np.full(size, log_uniform(rng, 0.4, 8))) + 1e-4
    jet["pt"] *= shares
    spread = log_uniform(rng, 0.03, 0.2) * np.minimum((size * shares) ** -rng.uniform(0, 0.5), 2)
    jet["eta"] += spread * rng.normal(size=size)
    jet["phi"] += spread * rng.normal(size=size)
    jet["pdg_id"] *= rng.choice([-1, 1], size)
    is_neutral = rng.random(size) > rng.uniform(0.4, 1.1)
    jet["pdg_id"][is_neutral] = rng.choice([PHOTON, _NEUTRAL_HADRON], size, p=[0.7, 0.3])[
        is_neutral
    ]
    jet["mass"] = np.where(is_neutral, 0, PION_MASS)
    return jet


def _with_a_jet(hard: Collision, rng: np.random.Generator) -> tuple[Collision, Column]:
    """Return a copy, and which of it are a hard jet."""
    if rng.random() < _IS_MADE_UP or len(hard) == 0:
        both = np.concatenate([hard, _made_up_jet(hard, rng)])
        return both, np.arange(len(both)) >= len(hard)
    squares = hard["pt"].astype(float) ** 2
    axis = hard[rng.choice(len(hard), p=squares / squares.sum())]
    turn = (hard["phi"] - axis["phi"] + np.pi) % (2 * np.pi) - np.pi
    return hard.copy(), np.hypot(hard["eta"] - axis["eta"], turn) < rng.uniform(0.4, 0.8)


def _decay_late(jet: Collision, rng: np.random.Generator) -> Collision:
    """From a point up to 30 cm away: straight ahead, or aside as a heavy and slow parent's is."""
    x, y, z = (
        log_uniform(rng, 0.05, 30) * rng.normal(size=3) * [[1, 1, 1], [0, 0, 1]][rng.integers(2)]
    )
    flight = x * np.cos(jet["phi"]) + y * np.sin(jet["phi"])
    if rng.random() < 0.2:
        flight = np.full(len(jet), abs(z))
        z = abs(z) * np.sinh(np.average(jet["eta"], weights=jet["pt"]))
    jet["dz"] += z * (1 + 0.3 * rng.random() ** 3 * rng.normal(size=len(jet)))
    jet["dz"] -= flight * np.sinh(jet["eta"])
    return jet


def with_unusual_objects(
    hard: Collision, rate: float, has_dz: bool, rng: np.random.Generator
) -> tuple[Collision, Column]:
    """Return the collision with them, at `rate` times the above, and which particles decay late."""
    is_new = np.zeros(len(hard), bool)
    chances = rate * np.array([_JET_WITHOUT_TRACKS, has_dz * _DISPLACED_JET, _LONE_DEPOSITS])
    kind = rng.choice(["trackless", "displaced", "lone", "none"], p=[*chances, 1 - chances.sum()])
    if kind == "trackless":
        hard, is_new = _with_a_jet(hard, rng)
        hard["pdg_id"][is_new & (hard["pdg_id"] != PHOTON)] = _NEUTRAL_HADRON
    elif kind == "displaced":
        hard, is_new = _with_a_jet(hard, rng)
        hard[is_new] = _decay_late(hard[is_new], rng)
    elif kind == "lone":
        deposits = [_lone_deposit(hard, rng) for _ in range(rng.integers(1, 4))]
        hard = np.concatenate([hard, *deposits])
        is_new = np.arange(len(hard)) >= len(is_new)
    is_late = is_new & (kind == "displaced")
    kept = is_new if is_new.any() and rng.random() < _IS_ALL_THERE_IS else slice(None)
    return hard[kept], is_late[kept]
