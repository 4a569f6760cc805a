"""Missing transverse energy and the scalar sum, from weighted particles."""

from dataclasses import dataclass

from puppi import _core
from puppi._arrays.flat import Array
from puppi._arrays.records import gather
from puppi._call.batch import Batch
from puppi._call.evaluate import evaluate


@dataclass(frozen=True, eq=False)
class MissingEnergy:
    """Minus the vector sum of the weighted transverse momenta, and their scalar sum `sum_et`.

    Each attribute has one number per event, in GeV or radians.
    """

    px: Array
    py: Array
    pt: Array
    phi: Array
    sum_et: Array


def _compute(batch: Batch) -> dict[str, Array]:
    return {name: batch.per_event(sums) for name, sums in _core.missing_energy(batch).items()}


def missing_energy(pt: Array, phi: Array = None, weights: Array = None) -> MissingEnergy:
    """Sum the weighted particles of each event. Arrays are as for `puppi.weights`.

    Make prompt leptons spectators before weighting, so that they count in full without raising the
    weights of the pileup nearby.

    Args:
        pt: In GeV, not yet weighted. Or records, which give `phi` too.
        phi: In radians.
        weights: Required, each from 0 to 1. Pass the number 1 for the uncorrected sums.
    """
    particles = gather({"pt": pt, "phi": phi, "weights": weights}, {})
    return MissingEnergy(**evaluate(_compute, particles, {}))
