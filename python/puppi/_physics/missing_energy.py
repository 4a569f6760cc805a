"""Missing transverse energy and the scalar sum, from weighted particles."""

from dataclasses import dataclass
from typing import Any

from puppi import _core
from puppi._arrays.arguments import gather
from puppi._arrays.events import Events
from puppi._arrays.flat import ArrayLike
from puppi._call.evaluate import Results, evaluate


@dataclass(frozen=True, eq=False)
class MissingEnergy:
    """Minus the vector sum of the weighted transverse momenta, and their scalar sum `sum_et`.

    Each attribute has one number per event, in GeV or radians.
    """

    px: Any
    py: Any
    pt: Any
    phi: Any
    sum_et: Any


def _compute(events: Events) -> Results:
    return {
        name: events.shape.per_event(sums) for name, sums in _core.missing_energy(events).items()
    }


def missing_energy(
    pt: ArrayLike, phi: ArrayLike = None, weights: ArrayLike = None
) -> MissingEnergy:
    """Sum the weighted particles of each event. Arrays are as for `puppi.weights`.

    Make prompt leptons spectators before weighting, so that they count in full without raising the
    weights of the pileup nearby.

    Args:
        pt: In GeV, not yet weighted. Or records, which give `phi` too.
        phi: In radians.
        weights: Required, each from 0 to 1. Pass the number 1 for the uncorrected sums.
    """
    particles = gather({"pt": pt, "phi": phi, "weights": weights}, {})
    return MissingEnergy(**evaluate(_compute, particles))
