"""From events to jets that say how far they can be trusted."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, get_args

import numpy as np

from puppi import _core
from puppi._arrays.events import Events
from puppi._arrays.flat import ArrayLike, offsets_of
from puppi._base.errors import ConfigError
from puppi._base.packages import require
from puppi._call.evaluate import Results, evaluate
from puppi._call.weights import Preset, Weighing, prepare
from puppi._methods.learned import LearnedConfig
from puppi._physics.jets import Algorithm, Column, Inputs, Table, polar

_LARGEST_RADIUS = 1000  # FastJet's.


@dataclass(frozen=True)
class _IndexedInputs(Inputs):
    index: Column  # Within its event.


class Members(NamedTuple):
    """Jet j is in event[j], and has the particles of it from offsets[j] up to offsets[j + 1]."""

    event: Column
    offsets: Column
    index_in_event: Column


@dataclass(frozen=True)
class JetFinder:
    algorithm: Algorithm
    radius: float
    min_pt: float

    def __post_init__(self) -> None:
        if self.algorithm not in get_args(Algorithm):
            known = ", ".join(get_args(Algorithm))
            raise ConfigError(f"algorithm {self.algorithm!r} is not one of: {known}", "algorithm")
        if not 0 < self.radius <= _LARGEST_RADIUS:
            problem = f"must be above 0 and at most {_LARGEST_RADIUS}, but is {self.radius}"
            raise ConfigError(f"radius {problem}", "radius")
        if not 0 <= self.min_pt < math.inf:
            raise ConfigError(f"min_pt must be 0 or more GeV, but is {self.min_pt}", "min_pt")

    def __call__(self, events: Events, weights: Column) -> tuple[Table, Members]:
        """The jets of the weighted particles, in no order within an event."""
        kept = _core.weighted_particles(replace(events, named={"weights": weights}))
        event = np.repeat(np.arange(len(events)), np.diff(kept["offsets"]))
        momenta = np.stack([kept[name][: len(event)] for name in ("px", "py", "pz", "E")], axis=1)
        inputs = _IndexedInputs(event, momenta, kept["index"][: len(event)])
        if len(event):
            event, inputs = inputs.cluster(self.algorithm, float(self.radius), float(self.min_pt))
        members = Members(event, offsets_of(np.bincount(inputs.group)), inputs.index)
        return polar(inputs.totals()) | {"event": event}, members


def _compute(weighing: Weighing, finder: JetFinder, events: Events) -> Results:
    found = weighing.flat(events)
    table, members = finder(events, found["weights"])
    columns = {name: table[name] for name in ("pt", "eta", "phi", "mass")}
    if weighing.with_evidence:
        columns |= found["evidence"].of_jets(*members, False)
    order = np.lexsort((-table["pt"], table["event"]))
    offsets = offsets_of(np.bincount(table["event"], minlength=len(events)))
    records = events.shape.new_particles(
        {n: column[order] for n, column in columns.items()}, offsets
    )
    if not events.shape.awkward:
        return {"jets": records}
    from puppi._arrays.vector import jet_records

    return {"jets": jet_records(records)}


def jets(
    events: ArrayLike,
    preset: Preset = "learned",
    radius: float = 0.4,
    min_pt: float = 15,
    *,
    algorithm: Algorithm = "antikt",
    origin: ArrayLike = None,
    n_pileup: ArrayLike = None,
    threads: int = 1,
    **columns: ArrayLike,
) -> Any:
    """Weigh the particles, and return each event's jets, the hardest first. It needs FastJet.

    Args:
        events: What `puppi.read` gives, or any records of particles, eager or lazy.
        preset: As for `puppi.weights`, as are `origin`, `n_pileup` and `threads`.
        radius: The jet algorithm's R.
        min_pt: In GeV.
        algorithm: ``antikt``, ``kt`` or ``cambridge``.
        columns: ``mass``, ``pdg_id`` or measurements, in place of the records' fields.

    Returns:
        Records of pt, eta, phi and mass, of the kind that `puppi.weighted_particles` gives. With
        ``learned`` they also have ``pileup_probability``, the chance of being a fake; ``pt_error``,
        the error in GeV that pileup leaves; and ``passes_loose``, ``passes_medium`` and
        ``passes_tight``, which keep 95, 90 and 80% of the real jets below 50 GeV, and all above.
        A preset, a name with ``_met`` and the models before the fourth have none of these.
    """
    require("clustering jets", "fastjet")
    finder = JetFinder(algorithm, radius, min_pt)
    optional = {"mass": None, "pdg_id": None, **columns}
    required = events, None, None, origin
    weighing, arguments = prepare(required, n_pileup, optional, preset, None, threads)
    if isinstance(weighing.config, LearnedConfig):
        weighing = replace(weighing, with_evidence=weighing.config._tells_jet_quality())
    return evaluate(partial(_compute, weighing, finder), arguments)["jets"]
