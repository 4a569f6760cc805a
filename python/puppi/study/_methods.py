"""The ways of weighting particles that the study compares. Each gives one flat column."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import awkward as ak
import numpy as np

from puppi._base.enums import Origin
from puppi._base.warnings import HardDepositRemovedWarning, NoPileupTracksWarning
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


@contextmanager
def bad_settings_allowed() -> Iterator[None]:
    """The study tries them on purpose, and its results show what they lose."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HardDepositRemovedWarning)
        warnings.simplefilter("ignore", NoPileupTracksWarning)
        yield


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

    def for_missing_energy(self) -> Puppi:
        return Puppi(replace(self.preset, purpose="missing_energy"))


@dataclass(frozen=True)
class SoftKiller:
    """arXiv:1407.0408 on the unknown particles after CHS, with a cut for each band of |eta|.

    Attributes:
        edges: Of the bands.
        patch_sizes: One for each band.
        zeroing_within: The |eta| up to which soft neutrals far from leading tracks go too.
    """

    edges: tuple[float, ...]
    patch_sizes: tuple[float, ...]
    zeroing_within: float = 0

    def __call__(self, events: Events) -> Column:
        p, kept = events._table, chs(events)
        unknown, abs_eta = p["origin"] == Origin.unknown, np.abs(p["eta"])
        for (low, high), size in zip(pairwise(self.edges), self.patch_sizes, strict=True):
            if len(rows := np.flatnonzero(unknown & (abs_eta >= low) & (abs_eta < high))):
                cuts = _median_of_hardest(events, rows, low, high, size)
                kept[rows] = p["pt"][rows] > cuts[p["event"][rows]]

        if self.zeroing_within > 0:
            soft = unknown & (kept > 0) & (abs_eta < self.zeroing_within) & (p["pt"] < _ZEROING_PT)
            neutrals, tracks = (
                neighbour_tree(p["event"][rows], p["eta"][rows], p["phi"][rows])
                for rows in (soft, p["origin"] == Origin.leading)
            )
            kept[soft] = tracks.query(neutrals.data)[0] < _ZEROING_DISTANCE
        return kept


def _median_of_hardest(
    events: Events, rows: Column, low: float, high: float, patch_size: float
) -> Column:
    """Each event's pT cut: the harder of the two middle patches, as in FastJet contrib."""
    event, pt, eta, phi = (events._table[name][rows] for name in ("event", "pt", "eta", "phi"))
    # Whole patches fill the band's width, and the count in phi then keeps their area as asked.
    rings = max(1, round((high - low) / patch_size))
    eta_step = (high - low) / rings
    slots = max(1, round(2 * np.pi * eta_step / patch_size**2))
    ring = np.clip(np.sign(eta) * (np.abs(eta) - low) / eta_step + rings, 0, 2 * rings - 1)
    slot = phi / (2 * np.pi) * slots // 1 % slots
    hardest = np.zeros((len(events), 2 * rings, slots))
    np.maximum.at(hardest, (event, ring.astype(int), slot.astype(int)), pt)
    return np.asarray(np.quantile(hardest, 0.5, axis=(1, 2), method="higher"))
