"""The ways of weighting particles that the study compares. Each gives one flat column."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, starmap
from typing import Self

import awkward as ak
import numpy as np

from puppi import _core
from puppi._base.enums import Origin
from puppi._base.warnings import PuppiWarning
from puppi._call.weights import Preset, weights
from puppi._methods import learned as _learned
from puppi._methods.learned import LearnedConfig, LearnedModel
from puppi._physics.jets import Inputs, with_ghosts
from puppi._truth import Events
from puppi.study._jets import neighbour_tree
from puppi.study._statistics import Column

Method = Callable[[Events], Column]

# Zeroing drops a neutral below this pT (GeV) that has no leading-vertex track this near.
_ZEROING_PT, _ZEROING_DISTANCE = 10, 0.2
# Constituent subtraction has ghosts of area 0.01, as in FastJet contrib.
_MAX_ABS_ETA, _DENSITY_BAND, _RINGS_PER_BAND, _GHOST_SLOTS = 5, 0.5, 5, 63


def bad_settings_allowed() -> "warnings.catch_warnings[None]":
    """The study tries them on purpose. It warns of the events themselves once, as it reads them."""
    return warnings.catch_warnings(action="ignore", category=PuppiWarning)


def chs(events: Events) -> Column:
    """Charged-hadron subtraction: all but the pileup tracks."""
    return np.where(events._table["origin"] == Origin.pileup, 0.0, 1.0)


@dataclass(frozen=True)
class AreaSubtraction:
    """Of all particles, or after CHS. rho follows the true pileup's shape in rapidity."""

    after_chs: bool
    patch_size: float
    max_abs_eta: float
    cell_size: float

    def __call__(self, events: Events) -> Column:
        return chs(events) if self.after_chs else np.ones(len(events._table["pt"]))

    def with_ghosts(self, events: Events, inputs: Inputs) -> Inputs:
        """`inputs` are the events' particles with these weights."""
        p, rows = events._table, self(events) * events._table["pt"] > 0
        pileup_pt = (p["pt"] * (1 - p["leading_fraction"]))[rows]
        protected = self.after_chs & (p["origin"][rows] == Origin.leading)
        grid = self.max_abs_eta, self.cell_size, self.patch_size
        return with_ghosts(inputs, len(events), pileup_pt, *grid, protected)


@dataclass(frozen=True)
class Puppi:
    """A preset, a configuration or a learned model, with a factor on the pileup count."""

    preset: Preset
    pileup_factor: float = 1

    def __call__(self, events: Events) -> Column:
        n_pileup = self.pileup_factor * events.n_pileup
        with bad_settings_allowed():
            found = weights(events.particles, n_pileup=n_pileup, preset=self.preset)
        return np.asarray(ak.flatten(found))


@dataclass(frozen=True)
class Learned(Puppi):
    """A model whose second set of weights serves missing energy."""

    preset: LearnedConfig
    name: str = "learned"  # As the user gave it: a built-in model's, or a file's.

    @classmethod
    def by_name_or_file(cls, model: str) -> Self:
        if model in _learned.NAMES:
            return cls(LearnedConfig.by_name(model), name=model)
        return cls(LearnedConfig(model=LearnedModel.load(model)), name=model)

    def with_met_weights(self, events: Events) -> list[Column]:
        with bad_settings_allowed():
            both = weights(events.particles, preset=self.preset, with_met_weights=True)
        return [np.asarray(ak.flatten(found)) for found in both]


def _patches(
    events: Events, rows: Column, low: float, high: float, patch_size: float
) -> tuple[tuple[Column, Column], Column]:
    """The event and patch of these particles of a band in |eta|, and a zero for every patch."""
    event, eta, phi = (events._table[name][rows] for name in ("event", "eta", "phi"))
    # Whole patches fill the band's width, and the count in phi then keeps their area as asked.
    rings = max(1, round((high - low) / patch_size))
    eta_step = (high - low) / rings
    slots = max(1, round(2 * np.pi * eta_step / patch_size**2))
    ring = np.minimum((np.abs(eta) - low) / eta_step, rings - 1).astype(int) + rings * (eta > 0)
    slot = np.floor(phi / (2 * np.pi) * slots).astype(int) % slots
    return (event, ring * slots + slot), np.zeros((len(events), 2 * rings * slots))


def _unknown_in(events: Events, low: float, high: float) -> Column:
    abs_eta = np.abs(events._table["eta"])
    is_unknown = events._table["origin"] == Origin.unknown
    return np.flatnonzero(is_unknown & (abs_eta >= low) & (abs_eta < high))


@dataclass(frozen=True)
class ConstituentSubtraction:
    """arXiv:1905.03470 on the unknown particles after CHS, taken as massless.

    Attributes:
        reaches: For each pass, the largest distance from a particle to a ghost.
        alpha: Pairs are taken in the order of their distance times pT to this power.
    """

    reaches: tuple[float, ...]
    alpha: float = 0

    def ghosts(self, events: Events) -> Column:
        """Their pT by event, ring and slot, from the median density in each band of |eta|."""
        medians = []
        for low in np.arange(0, _MAX_ABS_ETA, _DENSITY_BAND).tolist():
            rows = _unknown_in(events, low, low + _DENSITY_BAND)
            places, sums = _patches(events, rows, low, low + _DENSITY_BAND, _DENSITY_BAND)
            np.add.at(sums, places, events._table["pt"][rows])
            medians.append(np.median(sums, axis=1) * sums.shape[1] / 2)
        rings = np.repeat(np.transpose(medians[::-1] + medians), _RINGS_PER_BAND, axis=1)
        return np.repeat(rings[..., None] / (_RINGS_PER_BAND * _GHOST_SLOTS), _GHOST_SLOTS, axis=2)

    @lru_cache(maxsize=1)  # noqa: B019 (SoftKiller follows it with one patch size after another.)
    def __call__(self, events: Events) -> Column:
        p, rows = events._table, _unknown_in(events, 0, _MAX_ABS_ETA)
        pt, eta, phi = (p[name][rows] for name in ("pt", "eta", "phi"))
        ends = np.searchsorted(p["event"][rows], np.arange(len(events) + 1))
        for ghosts, part in zip(self.ghosts(events), starmap(slice, pairwise(ends)), strict=True):
            for reach in self.reaches:
                left, columns = ghosts.copy(), (pt[part], eta[part], phi[part])
                _core.subtract_ghosts(*columns, left, _MAX_ABS_ETA, reach, self.alpha)
                # What is left over is spread over the ghosts that were used up.
                ghosts[left > 0] = 0
                ghosts[:] *= left.sum() / (ghosts.sum() or 1)
        kept = chs(events)
        kept[rows] = pt / np.maximum(p["pt"][rows], 1e-300)
        return kept


@dataclass(frozen=True)
class SoftKiller:
    """arXiv:1407.0408 on the unknown particles, with a cut for each band of |eta|.

    Attributes:
        edges: Of the bands.
        patch_sizes: One for each band.
        zeroing_within: The |eta| up to which soft neutrals far from leading tracks go too.
        after: The method whose output it cuts.
    """

    edges: tuple[float, ...]
    patch_sizes: tuple[float, ...]
    zeroing_within: float = 0
    after: Method = chs

    def __call__(self, events: Events) -> Column:
        p, kept = events._table, self.after(events).copy()
        for (low, high), size in zip(pairwise(self.edges), self.patch_sizes, strict=True):
            if len(rows := _unknown_in(events, low, high)):
                pt = kept[rows] * p["pt"][rows]
                places, hardest = _patches(events, rows, low, high, size)
                np.maximum.at(hardest, places, pt)
                # The harder of the two middle patches, as in FastJet contrib.
                cuts = np.quantile(hardest, 0.5, axis=1, method="higher")
                kept[rows] *= pt > cuts[places[0]]

        if self.zeroing_within > 0:
            soft = _unknown_in(events, 0, self.zeroing_within)
            soft = soft[(kept[soft] > 0) & (p["pt"][soft] < _ZEROING_PT)]
            neutrals, tracks = (
                neighbour_tree(p["event"][rows], p["eta"][rows], p["phi"][rows])
                for rows in (soft, p["origin"] == Origin.leading)
            )
            distances = tracks.query(neutrals.data, distance_upper_bound=_ZEROING_DISTANCE)[0]
            kept[soft] *= distances < _ZEROING_DISTANCE
        return kept
