"""A pileup count from the tracks, for data that have no vertex count."""

from dataclasses import dataclass
from functools import partial

from puppi import _core
from puppi._arrays.flat import Array
from puppi._arrays.records import gather
from puppi._call.batch import Batch
from puppi._call.evaluate import evaluate


@dataclass(kw_only=True, slots=True)
class TrackCounting:
    """Which pileup tracks are counted (`min_pt` is in GeV), and how many one collision gives.

    The default is for inelastic pp at 14 TeV and a perfect tracker. To measure your own, set
    `tracks_per_collision` to 1 and divide the estimate by the known count.
    """

    min_pt: float = 0.5
    max_abs_eta: float = 2.4
    tracks_per_collision: float = 14.4


def _compute(counting: TrackCounting, batch: Batch) -> dict[str, Array]:
    return {"n_pileup": batch.per_event(_core.estimate_pileup(batch, counting)["n_pileup"])}


def estimate_pileup(
    pt: Array, eta: Array = None, origin: Array = None, *, counting: TrackCounting | None = None
) -> Array:
    """Return the number of pileup collisions in each event, to pass to `weights`.

    Arrays are as for `weights`: `pt` may hold records. One event gives one number.
    """
    particles = gather({"pt": pt, "eta": eta, "origin": origin}, {})
    return evaluate(partial(_compute, counting or TrackCounting()), particles, {})["n_pileup"]
