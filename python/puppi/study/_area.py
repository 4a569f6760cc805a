"""FastJet's safe area subtraction, with rho following pileup's shape in rapidity.

It is done here since FastJet's Python interface cannot rescale rho by a shape with a step in it.
"""

from dataclasses import dataclass

import numpy as np

from puppi._base.enums import Origin
from puppi.study._events import Events
from puppi.study._jets import Inputs, four_momenta, vectors
from puppi.study._methods import chs
from puppi.study._statistics import Column

_GHOST_SPACING, _GHOST_PT = 0.1, 1e-100


@dataclass(frozen=True)
class _WithGhosts(Inputs):
    pileup: Column  # The four-momentum that is expected in a ghost's area.
    floor: Column  # That of a leading-vertex track, which is never subtracted.

    def totals(self) -> Column:
        raw, pileup, floor = map(self.add_up, (self.momenta, self.pileup, self.floor))
        jet, known = vectors(raw - pileup), vectors(floor)
        y = vectors(np.where(known.pt[:, None] > 0, floor, raw)).rapidity
        mt = np.hypot(jet.pt, known.mass)
        with_safe_mass = np.stack([jet.px, jet.py, mt * np.sinh(y), mt * np.cosh(y)], axis=1)
        safe = np.where((jet.mass < known.mass)[:, None], with_safe_mass, raw - pileup)
        too_soft = (vectors(pileup).pt >= vectors(raw).pt) | (jet.pt < known.pt)
        return np.where(too_soft[:, None], floor, safe)


@dataclass(frozen=True)
class AreaSubtraction:
    """Of all particles, or after CHS. rho is the median over patches of this size."""

    after_chs: bool
    patch_size: float
    max_abs_eta: float
    cell_size: float

    def __call__(self, events: Events) -> Column:
        return chs(events) if self.after_chs else np.ones(len(events._table["pt"]))

    def with_ghosts(self, events: Events, inputs: Inputs) -> Inputs:
        """`inputs` are the events' particles with these weights."""
        source = np.flatnonzero(self(events) * events._table["pt"] > 0)
        p = vectors(inputs.momenta)
        event, y, phi, area = self._ghosts(len(events))

        # Each bin of the shape holds the same number of calorimeter rings.
        width = self.cell_size * np.ceil(0.099 / self.cell_size) if self.cell_size else 0.1
        edges = width * np.arange(1, round(self.max_abs_eta / width))
        bins, ghost_bins = (np.digitize(np.abs(x), edges) for x in (p.rapidity, y))
        pileup_pt = p.pt * (1 - events._table["leading_fraction"][source])
        shape = 1 + np.bincount(bins, pileup_pt, len(edges) + 1)

        rho, rho_m = (
            self._median_density(inputs, x / shape[bins], len(events))[event] * shape[ghost_bins]
            for x in (p.pt, p.mt - p.pt)
        )
        direction = four_momenta(np.ones(len(y)), y, phi)
        pileup = area * direction * np.stack([rho, rho, rho + rho_m, rho + rho_m], axis=1)
        protected = self.after_chs & (events._table["origin"][source] == Origin.leading)
        both = _WithGhosts(
            np.r_[inputs.group, event],
            np.r_[inputs.momenta, _GHOST_PT * direction],
            np.r_[0 * inputs.momenta, pileup],
            np.r_[protected[:, None] * inputs.momenta, 0 * pileup],
        )
        order = np.argsort(both.group, kind="stable")
        return both.take(order, both.group[order])

    def _ghosts(self, n_events: int) -> tuple[Column, Column, Column, float]:
        """Each ghost lies anywhere in its cell of a grid."""
        spans = np.array([2 * self.max_abs_eta, 2 * np.pi])
        cells = np.round(spans / _GHOST_SPACING).astype(int)
        event, *cell = np.indices((n_events, *cells)).reshape(3, -1)
        places = np.transpose(cell) + np.random.default_rng(1).random((len(event), 2))
        y, phi = ((places / cells - 0.5) * spans).T
        return event, y, phi, float(np.prod(spans / cells))

    def _median_density(self, inputs: Inputs, amounts: Column, n_events: int) -> Column:
        # rho comes from well inside the acceptance, whose edge in eta is blurred in rapidity.
        p, reach = vectors(inputs.momenta), 0.8 * self.max_abs_eta
        shape = [max(1, round(span / self.patch_size)) for span in (2 * reach, 2 * np.pi)]
        patches = np.histogramdd(
            (inputs.group, p.rapidity, p.phi % (2 * np.pi)),
            (n_events, *shape),
            ((-0.5, n_events - 0.5), (-reach, reach), (0, 2 * np.pi)),
            weights=amounts,
        )[0]
        return np.asarray(np.median(patches, axis=(1, 2)) * np.prod(shape) / (4 * np.pi * reach))
