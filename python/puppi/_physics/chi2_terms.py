"""Evidence beside alpha, from vertexing or timing."""

import math
from functools import partial

from puppi import _core
from puppi._arrays.arguments import Argument, Role
from puppi._arrays.events import Events
from puppi._arrays.flat import ArrayLike
from puppi._call.evaluate import Results, evaluate
from puppi._call.extra_chi2 import Chi2Term


def _compute(name: str, beam_sigma: float, events: Events) -> Results:
    terms = _core.chi2_terms(events, name, beam_sigma)
    return {field: events.shape.per_particle(column) for field, column in terms.items()}


def _from_offset(
    name: str,
    offset: ArrayLike,
    resolution: ArrayLike,
    beam_sigma: float,
    leading_vertex: ArrayLike,
) -> Chi2Term:
    arguments = [
        Argument(name, offset, fill=math.nan),
        Argument("resolution", resolution, fill=math.nan),
        Argument("leading_vertex", leading_vertex, Role.event),
    ]
    return Chi2Term(**evaluate(partial(_compute, name, float(beam_sigma)), arguments))


def chi2_from_dz(
    dz: ArrayLike, resolution: ArrayLike, *, beam_sigma: float, leading_vertex: ArrayLike = 0.0
) -> Chi2Term:
    """Return terms that say how unlikely it is that pileup comes so close to the leading vertex.

    They are LARGE for a small abs(dz). Arrays are as for `weights`, and all lengths in one unit.

    Args:
        dz: From the leading vertex. Where it is NaN or masked, the term adds nothing.
        resolution: Of `dz`: one number, or one per particle.
        beam_sigma: The Gaussian spread of the collisions; at the LHC, a few cm.
        leading_vertex: Its distance from the centre of the spread: one number, or one per event.
    """
    return _from_offset("dz", dz, resolution, beam_sigma, leading_vertex)


def chi2_from_time(
    dt: ArrayLike, resolution: ArrayLike, *, beam_sigma: float, leading_vertex: ArrayLike = 0.0
) -> Chi2Term:
    """Like `chi2_from_dz`, for a time less the time of flight and the leading vertex's time.

    At the LHC `beam_sigma` is about 0.18 ns.
    """
    return _from_offset("dt", dt, resolution, beam_sigma, leading_vertex)
