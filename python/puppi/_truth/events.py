"""Events with their truth: what every method is measured on, and every model learns from."""

import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from puppi import _core
from puppi._arrays.arguments import gather_records
from puppi._arrays.events import to_events
from puppi._base.enums import Origin
from puppi._base.errors import input_error
from puppi._physics.jets import Column, Table
from puppi._physics.pileup_estimate import estimate_pileup

CHUNK = 50
"""Events are read, checked and measured this many at a time, which bounds the memory."""

MEASUREMENTS = _core.measurement_names
_MOMENTUM = ("pt", "eta", "phi", "mass")
_COLUMNS = (*_MOMENTUM, "origin", "pdg_id", "leading_fraction", *MEASUREMENTS)

# A share may pass 1 by rounding.
_RANGES = {"pt": (0, 1e30), "origin": (0, 3), "leading_fraction": (0, 1.001)}
_CODES = ("origin", "pdg_id")


class StudyError(ValueError):
    """A fault that the user can mend. Its message is all that a command shows."""


@dataclass(frozen=True, eq=False)
class LabelledEvent:
    """One whole event as the weighter would get it, with the truth beside it.

    Attributes:
        pt: In GeV.
        eta: Pseudorapidity.
        phi: Azimuth, in any range.
        origin: 0 to 3, as for `puppi.weights`: what the reconstruction says, right or wrong.
        leading_fraction: The share of each particle's pT, from 0 to 1, that truly came from the
            leading collision.
        mass: In GeV; 0 if not given.
        pdg_id: 0 if not given.
        generated: The leading collision's visible particles as generated: anything that gives
            arrays for ``["pt"]``, ``["eta"]`` and ``["phi"]``. Jets and missing energy are trained
            towards these if they are given, and else towards the true shares.
        measurements: Optional columns by name, such as ``dz``, with NaN where not measured.
    """

    pt: ArrayLike
    eta: ArrayLike
    phi: ArrayLike
    origin: ArrayLike
    leading_fraction: ArrayLike
    mass: ArrayLike = 0.0
    pdg_id: ArrayLike = 0
    generated: Any = None
    measurements: Mapping[str, ArrayLike] | None = None


def fingerprint(event: LabelledEvent) -> int:
    """From each particle's side in eta, which no rounding, unit or rule for origins changes."""
    sides = np.asarray(event.eta)[np.asarray(event.pt) > 0] > 0
    return zlib.crc32(sides.tobytes())


def as_table(
    columns: Mapping[str, Column], counts: Column, first_event: int = 0, prefix: str = ""
) -> Table:
    """The known columns with "event", refusing a value that cannot be. No pT, no other values."""
    event, has_pt = np.repeat(np.arange(len(counts)), counts), columns["pt"] != 0
    table = {"mass": np.zeros(len(event)), "event": event}
    for name in (name for name in _COLUMNS if name in columns):
        column = np.where(has_pt, columns[name], 0.0).astype(np.float64, copy=False)
        low, high = _RANGES.get(name, (-(2**31) + 1, 2**31 - 1))
        good = (column >= low) & (column <= high) | (name in MEASUREMENTS)
        if name in _CODES:
            good &= column == np.rint(column)
        for row in np.flatnonzero(~good)[:1].tolist():
            place = first_event + int(event[row]), row - int(np.searchsorted(event, event[row]))
            rule = f": it must be from {low} to {high:.1g}" if name in _RANGES else ""
            raise input_error(prefix + name, f"is {column[row]:g}{rule}", *place)
        table[name] = column.astype(np.int32) if name in _CODES else column
    return table


def _flatten(records: Any, required: Sequence[str], optional: Sequence[str]) -> tuple[Table, int]:
    """Anything that `puppi.weights` takes as a table, and its number of events."""
    events = to_events(
        gather_records("particles", records, dict.fromkeys(required), "mass", *optional)
    )
    return as_table(events.table(), np.diff(events.offsets)), len(events)


def _records(table: Table, n_events: int) -> Any:
    import awkward as ak

    columns = {name: column for name, column in table.items() if name != "event"}
    return ak.unflatten(ak.zip(columns), np.bincount(table["event"], minlength=n_events))


def split(table: Table, n_events: int) -> list[Table]:
    """Each event's columns."""
    ends = np.searchsorted(table["event"], np.arange(n_events + 1)).tolist()
    names = [name for name in table if name != "event"]
    return [{name: table[name][ends[i] : ends[i + 1]] for name in names} for i in range(n_events)]


def _take(table: Table, events: Column) -> Table:
    first, last = (np.searchsorted(table["event"], events, side) for side in ("left", "right"))
    event = np.repeat(np.arange(len(events)), last - first)
    rows = np.arange(len(event)) + (last - np.cumsum(last - first))[event]
    return {name: column[rows] for name, column in table.items()} | {"event": event}


@dataclass(frozen=True, eq=False)
class Batch:
    """Events as the study and training hold them: tables of `as_table`, with or without a truth."""

    table: Table
    n_pileup: Column
    generated: Table | None = None

    def __len__(self) -> int:
        return len(self.n_pileup)

    def __getitem__(self, chosen: slice | Column) -> "Batch":
        numbers = np.arange(len(self))[chosen]
        generated = self.generated and _take(self.generated, numbers)
        return Batch(_take(self.table, numbers), self.n_pileup[numbers], generated)

    @cached_property
    def particles(self) -> Any:
        """As Awkward records."""
        return _records(self.table, len(self))

    @cached_property
    def true_table(self) -> Table:
        if self.generated:
            return self.generated
        p, share = self.table, self.table["leading_fraction"]
        scaled = p | {"pt": share * p["pt"], "mass": share * p["mass"]}
        return {name: scaled[name][share > 0] for name in (*_MOMENTUM, "event")}

    @cached_property
    def tracker_edge(self) -> float:
        """The |eta| that the tracks reach, to a tenth, or 0 if there are none."""
        is_track = np.isin(self.table["origin"], (Origin.leading, Origin.pileup))
        abs_eta = np.abs(self.table["eta"][is_track])
        return round(float(np.quantile(abs_eta, 0.995)), 1) if len(abs_eta) else 0

    @cached_property
    def outer_edge(self) -> float:
        """The |eta| that the particles reach, to a tenth, and from 1 to 7."""
        return round(float(np.quantile(np.r_[1, np.abs(self.table["eta"])], 0.999).clip(1, 7)), 1)

    def counted(self) -> Self:
        """With pileup counts from the tracks, unless every event has one."""
        if not np.isnan(self.n_pileup).any():
            return self
        counts = [estimate_pileup(p) for p in split(self.table, len(self))]
        return replace(self, n_pileup=np.array(counts))

    def chunks(self) -> list[Callable[[], "Batch"]]:
        parts = (self[first : first + CHUNK] for first in range(0, len(self), CHUNK))
        return [partial(Batch, part.table, part.n_pileup, part.generated) for part in parts]

    def each(self) -> Iterator[LabelledEvent]:
        """Without the particles that have no pT. A share that is not known is NaN."""

        def with_pt(table: Table) -> list[Table]:
            rows = slice(None) if table["pt"].all() else table["pt"] > 0
            return split({name: column[rows] for name, column in table.items()}, len(self))

        truths = self.generated and with_pt(self.generated)
        for number, p in enumerate(with_pt(self.table)):
            measured = {name: p.pop(name) for name in MEASUREMENTS if name in p}
            p.setdefault("pdg_id", np.zeros_like(p["origin"]))
            p.setdefault("leading_fraction", np.full_like(p["pt"], np.nan))
            yield LabelledEvent(**p, generated=truths and truths[number], measurements=measured)


class Events:
    """Simulated events with their truth.

    Args:
        particles: Records of many events, as for `puppi.weights`, with any dz and times.
        n_pileup: One number, or one per event.
        truth: Each event's particles without pileup, such as the generated ones. By default they
            are `particles`, each scaled by its field ``leading_fraction``.
    """

    _generated: Table | None

    def __init__(self, particles: Any, n_pileup: ArrayLike, truth: Any = None) -> None:
        optional = ("pdg_id", "leading_fraction", *MEASUREMENTS)
        self._table, count = _flatten(particles, ["origin"], optional)
        self.n_pileup: Column = np.broadcast_to(np.asarray(n_pileup, float), count)
        self._generated, true_count = (None, count) if truth is None else _flatten(truth, (), ())
        if true_count != count:
            raise input_error("truth", f"has {true_count} events, but particles {count}")
        if truth is None and "leading_fraction" not in self._table:
            raise StudyError(
                "the events have no truth: each particle needs leading_fraction, its share from the"
                " hard collision (in a Delphes file, HardEnergyFraction)"
            )

    @classmethod
    def _of(cls, table: Table, n_pileup: Column, generated: Table | None = None) -> Self:
        """From tables of `as_table`. These events need not have a truth."""
        events = cls.__new__(cls)
        events._table, events.n_pileup, events._generated = table, n_pileup, generated
        return events

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._table, self.n_pileup, self._generated)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Version 0.1 pickled the records."""
        vars(self).update(vars(Events(state["particles"], state["n_pileup"], state["truth"])))

    def __len__(self) -> int:
        return len(self.n_pileup)

    def __getitem__(self, chosen: slice | Column) -> Self:
        part = batch_of(self)[chosen]
        return self._of(part.table, part.n_pileup, part.generated)

    @cached_property
    def particles(self) -> Any:
        """As Awkward records."""
        return _records(self._table, len(self))

    @cached_property
    def truth(self) -> Any:
        """As Awkward records."""
        return _records(batch_of(self).true_table, len(self))


def batch_of(events: Events) -> Batch:
    return Batch(events._table, events.n_pileup, events._generated)


def _joined(events: Sequence[Mapping[str, ArrayLike]], first: int, prefix: str = "") -> Table:
    """A measurement that only some of the events have is NaN in the others."""
    parts: dict[str, list[Column]] = {name: [] for event in events for name in event}
    for number, event in enumerate(events, first):
        shape = np.shape(event["pt"])
        for name, columns in parts.items():
            column = np.asarray(event.get(name, np.nan), np.float64)
            if column.ndim == 0 and name in ("mass", "pdg_id", *MEASUREMENTS):
                column = np.full(shape, column)
            if column.ndim != 1 or column.shape != shape:
                problem = f"has shape {column.shape}; it must be flat and as long as pt"
                raise input_error(prefix + name, problem, number)
            columns.append(column)
    counts = np.array([len(pt) for pt in parts["pt"]])
    return as_table({name: np.concatenate(x) for name, x in parts.items()}, counts, first, prefix)


def as_events(events: Sequence[LabelledEvent], first_event: int = 0) -> Events:
    """Their pileup count is NaN. They keep their generated particles if all of them have some."""
    particles = []
    for number, event in enumerate(events, first_event):
        measured = event.measurements or {}
        for name in measured.keys() - MEASUREMENTS:
            raise input_error(name, f"is not a measurement: {', '.join(MEASUREMENTS)}", number)
        own = {name: getattr(event, name) for name in _COLUMNS if name not in MEASUREMENTS}
        particles.append({**own, **measured})
    generated = None
    if all(event.generated is not None for event in events):
        hard = [{name: event.generated[name] for name in _MOMENTUM[:3]} for event in events]
        generated = _joined(hard, first_event, "generated ")
    return Events._of(_joined(particles, first_event), np.full(len(events), np.nan), generated)
