"""Events with their truth: what every method is measured on."""

from collections.abc import Callable
from functools import cached_property, partial

import awkward as ak
import numpy as np

from puppi import _core
from puppi._arrays.flat import Array
from puppi._arrays.records import gather
from puppi._base.enums import Origin
from puppi._base.errors import input_error
from puppi._call.batch import Batch
from puppi.study._statistics import Column

Table = dict[str, Column]
"""The particles of many events, with a column "event" that rises."""

# Events are measured this many at a time, which bounds the memory and shares out the work.
CHUNK = 50

# A share may pass 1 by rounding.
_RANGES = {"pt": (0, 1e30), "origin": (0, 3), "leading_fraction": (0, 1.001)}


class StudyError(ValueError):
    """A fault that the user can mend. Its message is all that the command shows."""


def _as_records(given: Array, *required: str, optional: tuple[str, ...] = ()) -> Array:
    needed = {"pt": given} | dict.fromkeys(("eta", "phi", *required))
    batch = Batch(gather(needed, dict.fromkeys(("mass", *optional))), {})
    p = batch.columns | _core.polar_momenta(batch)
    if "energy" in p:
        p["mass"] = np.sqrt(np.maximum(p["energy"] ** 2 - (p["pt"] * np.cosh(p["eta"])) ** 2, 0))
    p.setdefault("mass", np.zeros(len(p["pt"])))
    columns = {name: p[name] for name in (*needed, "mass", *optional) if name in p}
    for name, column in columns.items():
        low, high = _RANGES.get(name, (-1e30, 1e30))
        for row in np.flatnonzero(~((column >= low) & (column <= high)) & (p["pt"] != 0))[:1]:
            event = int(np.searchsorted(batch.offsets, row, side="right")) - 1
            raise input_error(name, f"cannot be {column[row]}", event, row - batch.offsets[event])
    return ak.unflatten(ak.zip(columns), np.diff(batch.offsets))


def as_table(records: Array) -> Table:
    columns = {name: ak.to_numpy(ak.flatten(records[name])) for name in records.fields}
    return columns | {"event": np.repeat(np.arange(len(records)), ak.to_numpy(ak.num(records)))}


class Events:
    """Simulated events with their truth.

    Args:
        particles: Records of many events, as for `puppi.weights`.
        n_pileup: One number, or one per event.
        truth: Each event's particles without pileup, such as the generated ones. By default they
            are `particles`, each scaled by its field ``leading_fraction``.
    """

    def __init__(self, particles: Array, n_pileup: Array, truth: Array = None) -> None:
        self.particles = _as_records(particles, "origin", optional=("pdg_id", "leading_fraction"))
        self.n_pileup = np.broadcast_to(np.asarray(n_pileup, float), len(self))
        self.truth = self._leading_shares() if truth is None else _as_records(truth)
        if len(self.truth) != len(self):
            raise input_error("truth", f"has {len(self.truth)} events, but particles {len(self)}")

    def __len__(self) -> int:
        return len(self.particles)

    def __getitem__(self, chosen: slice | Column) -> "Events":
        return Events(self.particles[chosen], self.n_pileup[chosen], self.truth[chosen])

    def _leading_shares(self) -> Array:
        if "leading_fraction" not in self.particles.fields:
            raise StudyError(
                "the events have no truth: each particle needs leading_fraction, its share from the"
                " hard collision (in a Delphes file, HardEnergyFraction)"
            )
        p, share = self.particles, self.particles.leading_fraction
        scaled = {"pt": share * p.pt, "eta": p.eta, "phi": p.phi, "mass": share * p.mass}
        return ak.zip(scaled)[share > 0]

    @cached_property
    def _table(self) -> Table:
        return as_table(self.particles)

    @cached_property
    def _tracker_edge(self) -> float:
        """The |eta| that the tracks reach, to a tenth, or 0 if there are none."""
        is_track = np.isin(self._table["origin"], (Origin.leading, Origin.pileup))
        abs_eta = np.abs(self._table["eta"][is_track])
        return round(float(np.quantile(abs_eta, 0.995)), 1) if len(abs_eta) else 0

    def _chunks(self) -> list[Callable[[], "Events"]]:
        parts = (self[first : first + CHUNK] for first in range(0, len(self), CHUNK))
        return [partial(Events, part.particles, part.n_pileup, part.truth) for part in parts]
