"""The jets' shapes, and their pairing with the true ones."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from puppi._physics.jets import Column, Inputs, Table, polar

# GeV. The softest true jet that any figure is about.
MIN_PAIRED_PT = 20
_MATCHING_DISTANCE = 0.3
# The paper's r_sub and f_cut.
_SUBJET_RADIUS, _SUBJET_SHARE = 0.2, 0.05
_WHOLE_JET = 10.0  # A radius that leaves no constituent out.


def neighbour_tree(event: Column, eta: Column, phi: Column) -> Any:
    """Points that are near each other only within an event, with phi periodic."""
    # A tiny negative phi first wraps to exactly 2 pi, which the tree refuses.
    points = np.stack([1000.0 * event + eta, phi % (2 * np.pi) % (2 * np.pi)], axis=1)
    return KDTree(points, boxsize=(0, 2 * np.pi), balanced_tree=False)


def _without_ghosts(jets: Inputs) -> Inputs:
    rows = np.flatnonzero(jets.momenta[:, 3] > 1e-50)
    return jets.take(rows, jets.group[rows])


def _trimmed_mass(jets: Inputs) -> Column:
    """With area subtraction, subjets are subtracted before they are judged."""
    pt = polar(jets.totals())["pt"]
    parent, subjets = jets.cluster("kt", _SUBJET_RADIUS, 0)
    momenta, trimmed = subjets.totals(), np.zeros((len(pt), 4))
    kept = polar(momenta)["pt"] >= _SUBJET_SHARE * pt[parent]
    np.add.at(trimmed, parent[kept], momenta[kept])
    return polar(trimmed)["mass"]


def _tau21(jets: Inputs) -> Column:
    """The ratio of N-subjettinesses, with beta = 1 and exclusive kt axes. 0 for one particle."""
    sequence = _without_ghosts(jets).sequence("kt", 1)
    tau1, tau2 = np.asarray(sequence.njettiness(axes_definition="KT_Axes", njets=[1, 2])).T
    return np.asarray(tau2 / np.maximum(tau1, 1e-9))


def _softdrop_mass(jets: Inputs) -> Column:
    """With z = 0.1 and beta = 0, as in CMS."""
    groomed = jets.sequence("cambridge", _WHOLE_JET).exclusive_jets_softdrop_grooming()
    return np.asarray(np.maximum(np.asarray(groomed.msoftdrop), 0))


SHAPES: dict[str, Callable[[Inputs], Column]] = {
    "multiplicity": lambda jets: np.bincount(_without_ghosts(jets).group),
    "trimmed_mass": _trimmed_mass,
    "tau21": _tau21,
    "softdrop_mass": _softdrop_mass,
}
"""Each takes the constituents of one jet or more, and gives a number for each jet."""


def _tree(jets: Table) -> Any:
    return neighbour_tree(jets["event"], jets["rapidity"], jets["phi"])


def with_shapes(jets: Table, members: Inputs, names: Sequence[str], truth: Table | None) -> Table:
    """They are slow, so a jet that cannot pair with a hard true one gets zeros."""
    wanted = jets["pt"] >= MIN_PAIRED_PT
    if truth is not None:
        hard = _tree({name: x[truth["pt"] >= MIN_PAIRED_PT] for name, x in truth.items()})
        wanted = hard.query(_tree(jets).data)[0] <= _MATCHING_DISTANCE
    shapes, members = {name: np.zeros(len(wanted)) for name in names}, members.only(wanted)
    for name in names if wanted.any() else ():
        shapes[name][wanted] = SHAPES[name](members)
    return jets | shapes


def _near(truth: Table, found: Table) -> Column:
    """Records of the rows i and j of each pair that could match."""
    return np.asarray(
        _tree(truth).sparse_distance_matrix(_tree(found), _MATCHING_DISTANCE, output_type="ndarray")
    )


def partner_pt(found: Table, truth: Table) -> Column:
    """That of the hardest true jet near each found one, or 0."""
    near, pt = _near(truth, found), np.zeros(len(found["pt"]))
    np.maximum.at(pt, near["j"], truth["pt"][near["i"]])
    return pt


def pair_jets(truth: Table, found: Table, softest_fake: float = MIN_PAIRED_PT) -> Table:
    """Each true jet, from the hardest down, takes the hardest free jet near it.

    A missing side is all zeros. Without a hard true jet, the found one must reach `softest_fake`.
    """
    near = _near(truth, found)
    order = np.lexsort((-found["pt"][near["j"]], -truth["pt"][near["i"]]))
    partner, free = np.full(len(truth["pt"]), -1), np.ones(len(found["pt"]), bool)
    for true_jet, jet, _ in near[order].tolist():
        if partner[true_jet] < 0 and free[jet]:
            partner[true_jet], free[jet] = jet, False
    true_rows = np.r_[np.arange(len(partner)), np.full(np.count_nonzero(free), -1)]
    rows = np.r_[partner, np.flatnonzero(free)]

    paired = {f"true_{name}": np.append(column, 0)[true_rows] for name, column in truth.items()}
    paired |= {name: np.append(column, 0)[rows] for name, column in found.items()}
    paired["event"] = np.maximum(paired["event"], paired.pop("true_event"))
    kept = (paired["pt"] >= softest_fake) | (paired["true_pt"] >= MIN_PAIRED_PT)
    return {name: column[kept] for name, column in paired.items()}
