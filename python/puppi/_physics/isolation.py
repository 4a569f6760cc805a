"""The weighted activity around leptons or photons."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from puppi import _core
from puppi._arrays.arrays import is_scalar
from puppi._arrays.flat import Array
from puppi._arrays.records import gather_records
from puppi._call.batch import Batch
from puppi._call.evaluate import evaluate


@dataclass(frozen=True, eq=False)
class Isolation:
    """The weighted pT in a cone, in GeV. Each attribute is shaped like the candidates.

    Attributes:
        tracks: Of the leading and the pileup tracks.
        neutrals: Of the particles of unknown origin.
        total: Their sum.
        relative: `total` over the candidate's pT.
    """

    tracks: Array
    neutrals: Array
    total: Array
    relative: Array


def _compute(
    radius: float, veto_radius: float, batch: Batch, candidates: Batch
) -> dict[str, Array]:
    candidates.columns["event"] = candidates.join(batch)
    sums = _core.isolation(batch, candidates, radius, veto_radius)
    sums["total"] = np.add(sums["tracks"], sums["neutrals"])
    return {name: candidates.per_particle(column) for name, column in sums.items()}


def isolation(
    candidates: Array,
    particles: Array,
    weights: Array = None,
    *,
    origin: Array = None,
    radius: float = 0.4,
    veto_radius: float = 0.01,
) -> Isolation:
    """Sum the weighted pT around each candidate, at veto_radius <= dR < radius in (eta, phi).

    Spectators never count. Make the candidates spectators before weighting: as leading tracks they
    would raise the weights of the pileup around them, and so spoil their own isolation.

    Args:
        candidates: Records with a momentum: for each event, a list of them or just one.
            Beside a table of many events, a table with the same keys.
        particles: Records, as for `puppi.weights`.
        weights: Required, each from 0 to 1. Pass the number 1 for the uncorrected sums.
        origin: `Origin` codes, unless the particles have that field.
        radius: Of the cone.
        veto_radius: Keeps out the candidate's own track and deposit. May be 0 for a spectator.
    """
    columns = gather_records("particles", particles, {"origin": origin, "weights": weights})
    compute = partial(_compute, float(radius), float(veto_radius))
    axes = gather_records("candidates", candidates, {})
    if not is_scalar(next(iter(axes.values()))):
        return Isolation(**evaluate(compute, columns, {}, axes))
    sums = evaluate(compute, columns, {}, gather_records("candidates", [candidates], {}))
    return Isolation(**{name: column[0] for name, column in sums.items()})
