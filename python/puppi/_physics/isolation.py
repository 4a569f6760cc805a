"""The weighted activity around leptons or photons."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from puppi import _core
from puppi._arrays.arguments import gather_records
from puppi._arrays.events import Events
from puppi._arrays.flat import ArrayLike, Positions
from puppi._arrays.libraries import is_scalar
from puppi._base.errors import input_error
from puppi._call.evaluate import Results, evaluate


@dataclass(frozen=True, eq=False)
class Isolation:
    """The weighted pT in a cone, in GeV. Each attribute is shaped like the candidates.

    Attributes:
        tracks: Of the leading and the pileup tracks.
        neutrals: Of the particles of unknown origin.
        total: Their sum.
        relative: `total` over the candidate's pT.
    """

    tracks: Any
    neutrals: Any
    total: Any
    relative: Any


def _event_of_each(candidates: Events, events: Events) -> Positions:
    """Return the position among `events` of each candidate's event."""
    counts = np.diff(candidates.offsets)
    own, others = candidates.shape.grouping, events.shape.grouping
    if own and others:
        if own.labels.keys() != others.labels.keys():
            keys = f"{', '.join(own.labels)}, but particles have {', '.join(others.labels)}"
            raise input_error("candidates", f"have the keys {keys}")
        positions = own.find(others.labels)
        for event in np.flatnonzero(positions < 0)[:1].tolist():
            raise input_error("particles", f"has no row for the candidates' {own.name_of(event)}")
        return np.repeat(positions, counts)
    if (own or others) and max(len(candidates), len(events)) > 1:
        raise input_error("candidates", "and particles must both have event keys, or neither")
    if candidates.shape.is_one_event and not (events.shape.is_one_event or others):
        counts = np.ones(counts[0], np.int64)
    if len(counts) != len(events):
        problem = f"has {len(counts)} events, but particles has {len(events)}"
        raise input_error("candidates", problem)
    return np.repeat(np.arange(len(counts)), counts)


def _compute(radius: float, veto_radius: float, events: Events, candidates: Events) -> Results:
    shape, event = candidates.shape, _event_of_each(candidates, events)
    if events.shape.missing_events is not None:
        shape = shape.without_rows(shape.to_rows(events.shape.missing_events[event]))
    if shape.absent is not None:
        event[shape.to_events(shape.absent)] = -1
    sums = _core.isolation(events, replace(candidates, named={"event": event}), radius, veto_radius)
    sums["total"] = np.add(sums["tracks"], sums["neutrals"])
    return {name: shape.per_particle(column) for name, column in sums.items()}


def isolation(
    candidates: ArrayLike,
    particles: ArrayLike,
    weights: ArrayLike = None,
    *,
    origin: ArrayLike = None,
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
    if not is_scalar(axes[0].given):
        return Isolation(**evaluate(compute, columns, axes))
    sums = evaluate(compute, columns, gather_records("candidates", [candidates], {}))
    return Isolation(**{name: column[0] for name, column in sums.items()})
