"""Missing transverse energy and the scalar sum, from weighted particles."""

from typing import Any

from puppi import _core
from puppi._arrays.arguments import gather
from puppi._arrays.events import Events
from puppi._arrays.flat import ArrayLike
from puppi._base.missing_energy import MissingEnergy
from puppi._call.evaluate import Results, evaluate


def _compute(events: Events) -> Results:
    shape = events.shape
    sums = {name: shape.per_event(column) for name, column in _core.missing_energy(events).items()}
    if shape.awkward and not shape.is_one_event:
        from puppi._arrays.vector import missing_energy_records

        return {"missing": missing_energy_records(sums)}
    return {"missing": MissingEnergy(**sums)}


def missing_energy(pt: ArrayLike, phi: ArrayLike = None, weights: ArrayLike = None) -> Any:
    """Return the `MissingEnergy` of each event. Arrays are as for `puppi.weights`.

    Make prompt leptons spectators before weighting, so that they count in full without raising the
    weights of the pileup nearby.

    Args:
        pt: In GeV, not yet weighted. Or records, which give `phi` too.
        phi: In radians.
        weights: Required, each from 0 to 1. Pass the number 1 for the uncorrected sums.
    """
    particles = gather({"pt": pt, "phi": phi, "weights": weights}, {})
    return evaluate(_compute, particles)["missing"]
