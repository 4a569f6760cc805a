"""Anti-kt jets from FastJet, their shapes, and their pairing with the true ones."""

import os
import sys
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

import awkward as ak
import fastjet
import numpy as np
import vector
from scipy.spatial import KDTree

from puppi.study._events import Table
from puppi.study._statistics import Column

# GeV. Softer jets are never formed, and a pair is kept if either side reaches MIN_PAIRED_PT.
_MIN_JET_PT = 5
MIN_PAIRED_PT = 20
_MATCHING_DISTANCE = 0.3
# The paper's r_sub and f_cut.
_SUBJET_RADIUS, _SUBJET_SHARE = 0.2, 0.05


def four_momenta(pt: Column, eta: Column, phi: Column, mass: Column | float = 0) -> Column:
    """Rows of px, py, pz and E."""
    energy = np.hypot(pt * np.cosh(eta), mass)
    return np.stack([pt * np.cos(phi), pt * np.sin(phi), pt * np.sinh(eta), energy], axis=1)


def _named(momenta: Column) -> Table:
    return dict(zip(("px", "py", "pz", "E"), np.ascontiguousarray(momenta.T), strict=True))


def vectors(momenta: Column) -> Any:
    return vector.array(_named(momenta))


def neighbour_tree(event: Column, eta: Column, phi: Column) -> Any:
    """Points that are near each other only within an event, with phi periodic."""
    # A tiny negative phi first wraps to exactly 2 pi, which the tree refuses.
    points = np.stack([1000.0 * event + eta, phi % (2 * np.pi) % (2 * np.pi)], axis=1)
    return KDTree(points, boxsize=(0, 2 * np.pi), balanced_tree=False)


@cache
def _print_banner() -> None:
    """FastJet would print it in the midst of a report, so it goes to standard error."""
    sys.stdout.flush()
    output = os.dup(1)
    os.dup2(2, 1)
    fastjet._swig.ClusterSequence.print_banner()
    os.dup2(output, 1)
    os.close(output)


@dataclass(frozen=True)
class Inputs:
    """Four-momenta in groups, which are events or jets. `group` rises."""

    group: Column
    momenta: Column

    @classmethod
    def weighted(cls, particles: Table, weights: Column, massless: bool) -> Self:
        kept = np.flatnonzero(weights * particles["pt"] > 0)
        pt, eta, phi, mass = (particles[name][kept] for name in ("pt", "eta", "phi", "mass"))
        momenta = four_momenta(pt, eta, phi, 0 if massless else mass)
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

    def sequence(self, algorithm: int, radius: float) -> Any:
        _print_banner()
        events = ak.unflatten(ak.zip(_named(self.momenta)), np.bincount(self.group, minlength=1))
        return fastjet.ClusterSequence(events, fastjet.JetDefinition(algorithm, radius))

    def cluster(self, algorithm: int, radius: float, min_pt: float) -> tuple[Column, Self]:
        """The group that each jet is from, and the constituents grouped by jet."""
        members = self.sequence(algorithm, radius).constituent_index(min_pt)
        parent = np.repeat(np.arange(len(members)), np.asarray(ak.num(members)))
        jet = np.repeat(np.arange(len(parent)), np.asarray(ak.ravel(ak.num(members, axis=2))))
        rows = np.searchsorted(self.group, parent)[jet] + np.asarray(ak.ravel(members))
        return parent, self.take(rows, jet)


def _trimmed_mass(jets: Inputs, pt: Column) -> Column:
    """With area subtraction, subjets are subtracted before they are judged."""
    parent, subjets = jets.cluster(fastjet.kt_algorithm, _SUBJET_RADIUS, 0)
    momenta, trimmed = subjets.totals(), np.zeros((len(pt), 4))
    kept = vectors(momenta).pt >= _SUBJET_SHARE * pt[parent]
    np.add.at(trimmed, parent[kept], momenta[kept])
    return np.asarray(vectors(trimmed).mass)


def _tau21(jets: Inputs) -> Column:
    """The ratio of N-subjettinesses, with beta = 1 and exclusive kt axes. 0 for one particle."""
    sequence = jets.sequence(fastjet.kt_algorithm, 1)
    taus = np.asarray(sequence.njettiness(axes_definition="KT_Axes", njets=[1, 2]))
    tau1, tau2 = taus[: len(np.unique(jets.group))].T
    return np.asarray(tau2 / np.maximum(tau1, 1e-9))


def find_jets(inputs: Inputs, radius: float, shapes: bool) -> Table:
    """In falling pT within each event."""
    event, members = inputs.cluster(fastjet.antikt_algorithm, radius, _MIN_JET_PT)
    hard = vectors(members.totals()).pt >= _MIN_JET_PT  # Area subtraction lowers it.
    members = members.only(hard)
    p = vectors(members.totals())
    jets = {name: getattr(p, name) for name in ("pt", "eta", "rapidity", "phi", "mass")}
    jets["event"] = event[hard]
    if shapes:
        is_real = members.momenta[:, 3] > 1e-50  # Ghosts are not counted.
        jets["multiplicity"] = members.add_up(is_real.astype(int))
        jets["trimmed_mass"] = _trimmed_mass(members, p.pt)
        jets["tau21"] = _tau21(members.take(np.flatnonzero(is_real), members.group[is_real]))
    order = np.lexsort((-jets["pt"], jets["event"]))
    return {name: column[order] for name, column in jets.items()}


def pair_jets(truth: Table, found: Table) -> Table:
    """Each true jet takes the hardest free jet near it. A missing side is all zeros."""
    true_tree, tree = (neighbour_tree(j["event"], j["rapidity"], j["phi"]) for j in (truth, found))
    free = set(range(len(found["pt"])))
    pairs = []
    for true_jet, near in enumerate(true_tree.query_ball_tree(tree, _MATCHING_DISTANCE)):
        partner = min(free.intersection(near), default=-1)
        free.discard(partner)
        pairs.append((true_jet, partner))
    true_rows, rows = np.array(pairs + [(-1, jet) for jet in sorted(free)], int).reshape(-1, 2).T

    paired = {f"true_{name}": np.append(column, 0)[true_rows] for name, column in truth.items()}
    paired |= {name: np.append(column, 0)[rows] for name, column in found.items()}
    paired["event"] = np.maximum(paired["event"], paired.pop("true_event"))
    kept = np.maximum(paired["pt"], paired["true_pt"]) >= MIN_PAIRED_PT
    return {name: column[kept] for name, column in paired.items()}
