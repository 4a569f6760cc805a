"""The published methods other than PUPPI: area and constituent subtraction, and SoftKiller."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, starmap

import numpy as np

from puppi import _core
from puppi._base.enums import Origin
from puppi._physics.jets import Column, Inputs, with_ghosts
from puppi._truth import Batch
from puppi.study._measure.jets import neighbour_tree
from puppi.study._measure.methods import CHS, Label, Method

# GeV. Where the true shares are not known, this cap keeps the jets out of pileup's shape.
_HARDEST_PILEUP = 10
# Zeroing drops a neutral below this pT (GeV) that has no leading-vertex track this near.
_ZEROING_PT, _ZEROING_DISTANCE = 10, 0.2
# Constituent subtraction has ghosts of area 0.01, as in FastJet contrib.
_MAX_ABS_ETA, _DENSITY_BAND, _RINGS_PER_BAND, _GHOST_SLOTS = 5, 0.5, 5, 63


@dataclass(frozen=True)
class AreaSubtraction(Method):
    """Of all particles, or after CHS. rho follows the pileup's shape in rapidity."""

    after_chs: bool
    patch_size: float
    max_abs_eta: float
    cell_size: float = 0

    @property
    def label(self) -> Label:
        return Label("CHS + area" if self.after_chs else "all + area", f"patch {self.patch_size:g}")

    def __call__(self, events: Batch) -> Column:
        return CHS(events) if self.after_chs else np.ones(len(events.table["pt"]))

    def inputs(self, events: Batch, massless: bool) -> list[Inputs]:
        p, rows = events.table, self(events) * events.table["pt"] > 0
        pileup_pt = np.minimum(p["pt"], _HARDEST_PILEUP) * (p["origin"] == Origin.unknown)
        if "leading_fraction" in p:
            pileup_pt = p["pt"] * (1 - p["leading_fraction"])
        protected = self.after_chs & (p["origin"][rows] == Origin.leading)
        grid = self.max_abs_eta, self.cell_size, self.patch_size
        plain, _ = super().inputs(events, massless)
        return [with_ghosts(plain, len(events), pileup_pt[rows], *grid, protected), plain]


def _patches(
    events: Batch, rows: Column, low: float, high: float, patch_size: float
) -> tuple[tuple[Column, Column], Column]:
    """The event and patch of these particles of a band in |eta|, and a zero for every patch."""
    event, eta, phi = (events.table[name][rows] for name in ("event", "eta", "phi"))
    # Whole patches fill the band's width, and the count in phi then keeps their area as asked.
    rings = max(1, round((high - low) / patch_size))
    eta_step = (high - low) / rings
    slots = max(1, round(2 * np.pi * eta_step / patch_size**2))
    ring = np.minimum((np.abs(eta) - low) / eta_step, rings - 1).astype(int) + rings * (eta > 0)
    slot = np.floor(phi / (2 * np.pi) * slots).astype(int) % slots
    return (event, ring * slots + slot), np.zeros((len(events), 2 * rings * slots))


@lru_cache(maxsize=16)  # The many settings ask for the same few bands.
def _unknown_in(events: Batch, low: float, high: float) -> Column:
    abs_eta = np.abs(events.table["eta"])
    is_unknown = events.table["origin"] == Origin.unknown
    return np.flatnonzero(is_unknown & (abs_eta >= low) & (abs_eta < high))


@dataclass(frozen=True)
class ConstituentSubtraction(Method):
    """arXiv:1905.03470 on the unknown particles after CHS, taken as massless.

    Attributes:
        reaches: For each pass, the largest distance from a particle to a ghost.
        alpha: Pairs are taken in the order of their distance times pT to this power.
    """

    reaches: tuple[float, ...]
    alpha: float = 0

    @property
    def label(self) -> Label:
        passes = "one pass" if len(self.reaches) == 1 else "two passes"
        return Label("constituent subtraction", passes + (" by pT" if self.alpha else ""))

    def ghosts(self, events: Batch) -> Column:
        """Their pT by event, ring and slot, from the median density in each band of |eta|."""
        medians = []
        for low in np.arange(0, _MAX_ABS_ETA, _DENSITY_BAND).tolist():
            rows = _unknown_in(events, low, low + _DENSITY_BAND)
            places, sums = _patches(events, rows, low, low + _DENSITY_BAND, _DENSITY_BAND)
            np.add.at(sums, places, events.table["pt"][rows])
            medians.append(np.median(sums, axis=1) * sums.shape[1] / 2)
        rings = np.repeat(np.transpose(medians[::-1] + medians), _RINGS_PER_BAND, axis=1)
        return np.repeat(rings[..., None] / (_RINGS_PER_BAND * _GHOST_SLOTS), _GHOST_SLOTS, axis=2)

    @lru_cache(maxsize=1)  # noqa: B019 (SoftKiller follows it with one patch size after another.)
    def __call__(self, events: Batch) -> Column:
        p, rows = events.table, _unknown_in(events, 0, _MAX_ABS_ETA)
        pt, eta, phi = (p[name][rows] for name in ("pt", "eta", "phi"))
        ends = np.searchsorted(p["event"][rows], np.arange(len(events) + 1))
        for ghosts, part in zip(self.ghosts(events), starmap(slice, pairwise(ends)), strict=True):
            for reach in self.reaches:
                left, columns = ghosts.copy(), (pt[part], eta[part], phi[part])
                _core.subtract_ghosts(*columns, left, _MAX_ABS_ETA, reach, self.alpha)
                # What is left over is spread over the ghosts that were used up.
                ghosts[left > 0] = 0
                ghosts[:] *= left.sum() / (ghosts.sum() or 1)
        kept = CHS(events)
        kept[rows] = pt / np.maximum(p["pt"][rows], 1e-300)
        return kept


@dataclass(frozen=True)
class SoftKiller(Method):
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
    after: Method = CHS

    @property
    def label(self) -> Label:
        steps = [] if self.after == CHS else [self.after.label.family]
        steps += ["SoftKiller", "zeroing"] if self.zeroing_within else ["SoftKiller"]
        sizes = " and ".join(f"{size:g}" for size in dict.fromkeys(self.patch_sizes))
        return Label(" + ".join(steps), f"patch {sizes}")

    def __call__(self, events: Batch) -> Column:
        p, kept = events.table, self.after(events).copy()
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
