"""A pileup count from the tracks, for data that have no vertex count."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from puppi import _core
from puppi._arrays.arguments import gather
from puppi._arrays.events import Events
from puppi._arrays.flat import ArrayLike
from puppi._call.evaluate import Results, evaluate


@dataclass(kw_only=True, slots=True)
class TrackCounting:
    """Which pileup tracks are counted (`min_pt` is in GeV), and how many one collision gives.

    The default is for inelastic pp at 14 TeV and a perfect tracker. To measure your own, set
    `tracks_per_collision` to 1 and divide the estimate by the known count.
    """

    min_pt: float = 0.5
    max_abs_eta: float = 2.4
    tracks_per_collision: float = 14.4


def _compute(counting: TrackCounting, events: Events) -> Results:
    return {"n_pileup": events.shape.per_event(_core.estimate_pileup(events, counting)["n_pileup"])}


def estimate_pileup(
    pt: ArrayLike,
    eta: ArrayLike = None,
    origin: ArrayLike = None,
    *,
    counting: TrackCounting | None = None,
) -> Any:
    """Return the number of pileup collisions in each event, to pass to `weights`.

    Arrays are as for `weights`: `pt` may hold records. One event gives one number.
    """
    particles = gather({"pt": pt, "eta": eta, "origin": origin}, {})
    return evaluate(partial(_compute, counting or TrackCounting()), particles)["n_pileup"]
