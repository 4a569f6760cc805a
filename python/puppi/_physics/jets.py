"""Jets from FastJet, with area subtraction. Only clustering itself needs more than NumPy."""

import os
import sys
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from puppi._base.packages import require

Column: TypeAlias = NDArray[Any]
Table: TypeAlias = dict[str, Column]
"""The particles or jets of many events, with a column "event" that rises."""

Algorithm: TypeAlias = Literal["antikt", "kt", "cambridge"]

_GHOST_SPACING, _GHOST_PT = 0.1, 1e-100


def four_momenta(pt: Column, eta: Column, phi: Column, mass: Column | float = 0) -> Column:
    """Rows of px, py, pz and E."""
    energy = np.hypot(pt * np.cosh(eta), mass)
    return np.stack([pt * np.cos(phi), pt * np.sin(phi), pt * np.sinh(eta), energy], axis=1)


def polar(momenta: Column) -> Table:
    """Of such rows. A spacelike one has a negative mass, as in FastJet."""
    px, py, pz, energy = momenta.T
    pt = np.hypot(px, py)
    square = energy**2 - pz**2 - pt**2
    with np.errstate(divide="ignore", invalid="ignore"):
        eta, rapidity = (np.arcsinh(pz / x) for x in (pt, np.sqrt(pt**2 + np.maximum(square, 0))))
    mass = np.sign(square) * np.sqrt(np.abs(square))
    return {"pt": pt, "eta": eta, "rapidity": rapidity, "phi": np.arctan2(py, px), "mass": mass}


@cache
def _fastjet() -> Any:
    """FastJet would print its banner in the midst of a report, so that goes to standard error."""
    require("clustering jets", "fastjet")
    import fastjet

    sys.stdout.flush()
    output = os.dup(1)
    os.dup2(2, 1)
    fastjet._swig.ClusterSequence.print_banner()
    os.dup2(output, 1)
    os.close(output)
    return fastjet


@dataclass(frozen=True)
class Inputs:
    """Four-momenta in groups, which are events or jets. `group` rises."""

    group: Column
    momenta: Column

    @classmethod
    def weighted(cls, particles: Table, weights: Column, massless: bool) -> Self:
        kept = np.flatnonzero(weights * particles["pt"] > 0)
        pt, eta, phi = (particles[name][kept] for name in ("pt", "eta", "phi"))
        momenta = four_momenta(pt, eta, phi, 0 if massless else particles["mass"][kept])
        return cls(particles["event"][kept], weights[kept, None] * momenta)

    def take(self, rows: Column, group: Column) -> Self:
        return type(self)(**{name: x[rows] for name, x in vars(self).items()} | {"group": group})

    def only(self, groups: Column) -> Self:
        """The groups of this mask, numbered anew."""
        rows = np.flatnonzero(groups[self.group])
        return self.take(rows, (np.cumsum(groups) - 1)[self.group[rows]])

    def add_up(self, column: Column) -> Column:
        return np.add.reduceat(column, np.flatnonzero(np.diff(self.group, prepend=-1)))

    def totals(self) -> Column:
        """Each group's four-momentum."""
        return self.add_up(self.momenta)

    def sequence(self, algorithm: Algorithm, radius: float) -> Any:
        fastjet = _fastjet()
        from awkward import Array, contents, index

        columns = [contents.NumpyArray(x) for x in np.ascontiguousarray(self.momenta.T)]
        offsets = index.Index64(np.r_[0, np.cumsum(np.bincount(self.group, minlength=1))])
        records = contents.RecordArray(columns, ["px", "py", "pz", "E"])
        definition = fastjet.JetDefinition(getattr(fastjet, f"{algorithm}_algorithm"), radius)
        return fastjet.ClusterSequence(
            Array(contents.ListOffsetArray(offsets, records)), definition
        )

    def cluster(self, algorithm: Algorithm, radius: float, min_pt: float) -> tuple[Column, Self]:
        """The group that each jet is from, and the constituents grouped by jet."""
        members = self.sequence(algorithm, radius).constituent_index(min_pt)
        import awkward as ak

        parent = np.repeat(np.arange(len(members)), np.asarray(ak.num(members)))
        jet = np.repeat(np.arange(len(parent)), np.asarray(ak.ravel(ak.num(members, axis=2))))
        rows = np.searchsorted(self.group, parent)[jet] + np.asarray(ak.ravel(members))
        return parent, self.take(rows, jet)


def jets_with_constituents(inputs: Inputs, radius: float, min_pt: float) -> tuple[Table, Inputs]:
    event, members = inputs.cluster("antikt", radius, min_pt)
    hard = polar(members.totals())["pt"] >= min_pt  # Area subtraction lowers it.
    members = members.only(hard)
    return polar(members.totals()) | {"event": event[hard]}, members


def find_jets(
    inputs: Inputs, radius: float, min_pt: float = 5, algorithm: Algorithm = "antikt"
) -> Table:
    """In no order within an event. Area subtraction is for anti-kt only."""
    if isinstance(inputs, _WithGhosts):
        return jets_with_constituents(inputs, radius, min_pt)[0]
    found = inputs.sequence(algorithm, radius).inclusive_jets(min_pt).layout
    momenta = np.stack([column.data for column in found.content.contents], axis=1)
    return polar(momenta) | {"event": np.repeat(np.arange(len(found)), np.diff(found.offsets))}


@dataclass(frozen=True)
class _WithGhosts(Inputs):
    pileup: Column  # The four-momentum that is expected in a ghost's area.
    floor: Column  # That of a leading-vertex track, which is never subtracted.

    def totals(self) -> Column:
        raw, pileup, floor = map(self.add_up, (self.momenta, self.pileup, self.floor))
        left = raw - pileup
        jet, known = polar(left), polar(floor)
        y = polar(np.where(known["pt"][:, None] > 0, floor, raw))["rapidity"]
        mt = np.hypot(jet["pt"], known["mass"])
        with_safe_mass = np.stack([*left.T[:2], mt * np.sinh(y), mt * np.cosh(y)], axis=1)
        safe = np.where((jet["mass"] < known["mass"])[:, None], with_safe_mass, left)
        too_soft = (polar(pileup)["pt"] >= polar(raw)["pt"]) | (jet["pt"] < known["pt"])
        return np.where(too_soft[:, None], floor, safe)


def _ghosts(n_events: int, max_abs_eta: float) -> tuple[Column, Column, Column, float]:
    """Each ghost lies anywhere in its cell of a grid."""
    spans = np.array([2 * max_abs_eta, 2 * np.pi])
    cells = np.round(spans / _GHOST_SPACING).astype(int)
    event, *cell = np.indices((n_events, *cells)).reshape(3, -1)
    places = np.transpose(cell) + np.random.default_rng(1).random((len(event), 2))
    y, phi = ((places / cells - 0.5) * spans).T
    return event, y, phi, float(np.prod(spans / cells))


def with_ghosts(
    inputs: Inputs,
    n_events: int,
    pileup_pt: Column,
    max_abs_eta: float,
    cell_size: float,
    patch_size: float = 0.55,
    protected: Column | None = None,
) -> Inputs:
    """The same inputs, whose jets get FastJet's safe area subtraction.

    It is done here since FastJet's Python interface cannot rescale rho by a shape with a step.
    rho is the median over patches, and follows the shape in abs(y) of each input's `pileup_pt`.
    The `protected` inputs are known to be no pileup.
    """
    p = polar(inputs.momenta)
    event, y, phi, area = _ghosts(n_events, max_abs_eta)

    # Each bin of the shape holds the same number of calorimeter rings.
    width = cell_size * np.ceil(0.099 / cell_size) if cell_size else 0.1
    edges = width * np.arange(1, round(max_abs_eta / width))
    bins, ghost_bins = (np.digitize(np.abs(x), edges) for x in (p["rapidity"], y))
    shape = 1 + np.bincount(bins, pileup_pt, len(edges) + 1)

    def density(amounts: Column) -> Column:
        reach = 0.8 * max_abs_eta  # The acceptance's edge in eta is blurred in rapidity.
        grid = [max(1, round(span / patch_size)) for span in (2 * reach, 2 * np.pi)]
        patches = np.histogramdd(
            (inputs.group, p["rapidity"], p["phi"] % (2 * np.pi)),
            (n_events, *grid),
            ((-0.5, n_events - 0.5), (-reach, reach), (0, 2 * np.pi)),
            weights=amounts / shape[bins],
        )[0]
        median = np.median(patches, axis=(1, 2)) * np.prod(grid) / (4 * np.pi * reach)
        return np.asarray(median[event] * shape[ghost_bins])

    rho, rho_m = density(p["pt"]), density(np.hypot(p["pt"], p["mass"]) - p["pt"])
    direction = four_momenta(np.ones(len(y)), y, phi)
    pileup = area * direction * np.stack([rho, rho, rho + rho_m, rho + rho_m], axis=1)
    both = _WithGhosts(
        np.r_[inputs.group, event],
        np.r_[inputs.momenta, _GHOST_PT * direction],
        np.r_[0 * inputs.momenta, pileup],
        np.r_[(0 if protected is None else protected[:, None]) * inputs.momenta, 0 * pileup],
    )
    order = np.argsort(both.group, kind="stable")
    return both.take(order, both.group[order])
