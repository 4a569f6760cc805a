"""From events to the particles that a jet algorithm takes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from puppi import _core
from puppi._arrays.arguments import gather
from puppi._arrays.events import Events
from puppi._arrays.flat import ArrayLike
from puppi._call.evaluate import Results, evaluate
from puppi._call.extra_chi2 import Chi2Term
from puppi._call.weights import Preset, Weighing, prepare


def _compute(weighing: Weighing | None, events: Events) -> Results:
    found = weighing.flat(events) if weighing else {"weights": events.named["weights"]}
    return {name: _scaled(replace(events, named={"weights": w})) for name, w in found.items()}


def _scaled(events: Events) -> Any:
    made = _core.weighted_particles(events)
    offsets = made.pop("offsets")
    columns = {name: column[: offsets[-1]] for name, column in made.items()}
    if grouping := events.shape.grouping:
        position = columns["index"] + np.repeat(events.offsets[:-1], np.diff(offsets))
        columns["index"] = position if grouping.rows is None else grouping.rows[position]
    particles = events.shape.new_particles(columns, offsets)
    if events.shape.awkward:
        from puppi._arrays.vector import with_methods

        particles = with_methods(particles)
    return particles


def weighted_particles(
    particles: ArrayLike,
    weights: ArrayLike = None,
    *,
    origin: ArrayLike = None,
    n_pileup: ArrayLike = None,
    preset: Preset | None = None,
    extra_chi2: Chi2Term | Sequence[Chi2Term] | None = None,
    threads: int = 1,
    with_met_weights: bool = False,
    **columns: ArrayLike,
) -> Any:
    """Return the particles that keep a weight, with their momenta scaled by it, for FastJet.

    Args:
        particles: Records of one event or many, eager or lazy, as for `puppi.weights`.
        weights: Weights that you have already. Without them they are computed, from `preset` (by
            default ``paper``), `origin` and the other arguments, all as for `puppi.weights`.
        with_met_weights: Return a pair, whose second is scaled by the weights for missing energy.
        columns: ``mass``, ``pdg_id`` or measurements, in place of the records' fields.

    Returns:
        Records of px, py, pz, E, weight and index, which is the particle's position in its event,
        or its row in a table. They are Awkward's if the particles are, and else a NumPy structured
        array for each event.
    """
    weighing, required = None, (particles, None, None, origin)
    if weights is None:
        optional = {"mass": None, "pdg_id": None, **columns}
        method = "paper" if preset is None else preset
        weighing, arguments = prepare(required, n_pileup, optional, method, extra_chi2, threads)
        weighing = weighing.asked_for_both(with_met_weights)
    else:
        mass = columns.pop("mass", None)
        needs = (origin, n_pileup, preset, extra_chi2)
        if columns or with_met_weights or any(given is not None for given in needs):
            raise TypeError("pass either the weights or what is needed to compute them, not both")
        given = {"pt": particles, "eta": None, "phi": None, "weights": weights}
        arguments = gather(given, {"mass": mass})
    found = evaluate(partial(_compute, weighing), arguments)
    return (found["weights"], found["met_weights"]) if with_met_weights else found["weights"]
