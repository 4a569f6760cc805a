"""A call's arguments as flat columns for C++, and its results shaped like the arguments."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from puppi._arrays import flat as _flat
from puppi._arrays.arrays import awkward_layouts, flatten, is_scalar
from puppi._arrays.flat import Array, Flat, Mask, Selection, either, is_from
from puppi._arrays.keys import group_rows
from puppi._arrays.pandas_index import aligned, index_of
from puppi._arrays.per_event import read_per_event
from puppi._arrays.records import DOUBTFUL, KEY, UNIT
from puppi._base.enums import Origin
from puppi._base.errors import InputError, input_error
from puppi._base.spellings import is_far_below_momentum, meaning_of
from puppi._base.warnings import PuppiWarning

# C++ reads these in place.
_NATIVE_DTYPES = frozenset(map(np.dtype, ("f8", "f4", "i8", "i4", "i1", "u1")))

# One number may stand for any other column.
_NEVER_SCALAR = frozenset(("pt", "eta", "phi", "px", "py", "pz", "energy"))

# No Python code reads these between a batch and C++, unless it asks for packed columns.
_SELECTABLE = _NEVER_SCALAR | {"mass", "origin", "pdg_id"}

# Where one of these columns is missing the particle stays, and the column takes this value.
_FILLS = {
    "chi2": 0,
    "ndf": 0,
    "vertex": -1,
    "nearest_vertex": -1,
    "vertex_ref": -1,
    "from_pv": -1,
    "pv_assoc_quality": -1,
    "dz": np.nan,
    "dt": np.nan,
    "resolution": np.nan,
}


def _is_native(values: NDArray[Any]) -> bool:
    return values.dtype in _NATIVE_DTYPES and values.flags.c_contiguous and values.flags.aligned


class Batch:
    """Columns of one or many events, checked against the first of them.

    A particle that is missing from any column keeps its place, so that errors give the user's own
    indices, but has zeros everywhere: with pT = 0 it takes no part. It is missing from the results.

    Attributes:
        columns: Contiguous, per particle or per event, in dtypes that C++ reads.
        selections: Unless `packed`, the columns that are a larger array's entries, in place.
        offsets: Event i has the particles from offsets[i] up to offsets[i + 1].
        grouping: For a table of many events, which rows each has. Else None.
        warnings: What a computation on the batch wants the user to hear.
    """

    def __init__(
        self, particles: Mapping[str, Array], events: Mapping[str, Array], *, packed: bool = True
    ) -> None:
        self._first_name, first = next(iter(particles.items()))
        self._is_awkward = is_from("awkward", first)
        self._index = index_of(first)
        self._filled: dict[str, Mask] = {}
        self.selections: dict[str, Selection] = {}
        self.warnings: list[PuppiWarning] = []
        needs_values = any(name in DOUBTFUL or name.endswith(UNIT) for name in particles)
        self._selectable = frozenset() if packed or needs_values else _SELECTABLE

        # The arguments' own layout, in which a table of many events is like one event.
        self._shape = self._select(self._first_name, first)
        flats = {self._first_name: replace(self._shape)}
        flats |= {
            name: self._read_column(name, given)
            for name, given in particles.items()
            if not (name in (*flats, *DOUBTFUL) or name.startswith(KEY) or name.endswith(UNIT))
        }
        self.grouping = group_rows(particles, self._shape, self._index)
        self.offsets = self.grouping.offsets if self.grouping else self._shape.offsets
        self._missing_events = self._shape.missing_events
        per_event = {name: self._read_per_event(name, given) for name, given in events.items()}
        self._mask_missing_events()
        if self._missing_events is not None or any(f.missing is not None for f in flats.values()):
            flats |= {name: flatten(name, particles[name]) for name in self.selections}
            self.selections.clear()
        values = {name: self._align(name, flat) for name, flat in flats.items()}

        absent = self._absent_particles()
        self.columns: dict[str, NDArray[Any]] = {}
        for name, column in values.items():
            column = self._to_native(name, column, absent)
            if self.grouping and name in self._selectable:
                self.selections[name] = Selection(self.offsets[:-1], self.grouping.rows)
            else:
                column = self._to_events(column)
            unit = particles.get(name + UNIT)
            self.columns[name] = column if unit is None else np.multiply(column, unit, dtype=float)
        if "energy" in self.columns and (self.grouping or not self.selections):
            self._check_energy()
        for name in DOUBTFUL:
            if name in particles and "energy" not in self.columns:
                self._add_if_momentum(name, particles[name])
        for name, column in per_event.items():
            if self._missing_events is not None:
                column = np.where(self._missing_events, 0.0, column)
            self.columns[name] = column

    @property
    def n_events(self) -> int:
        return len(self.offsets) - 1

    @property
    def is_one_event(self) -> bool:
        return self._shape.one_event and self.n_events == 1

    def any_filled(self, first: str, second: str) -> Mask:
        """Return the particles for which either column took its fill value."""
        filled = either(self._filled.get(first), self._filled.get(second))
        return None if filled is None else self._to_events(filled)

    def _to_events(self, values: NDArray[Any]) -> NDArray[Any]:
        return self.grouping.to_events(values) if self.grouping else values

    def _to_rows(self, values: NDArray[Any]) -> NDArray[Any]:
        return self.grouping.to_rows(values) if self.grouping else values

    def _select(self, name: str, given: Any) -> Flat:
        if name in self._selectable and is_from("awkward", given):
            found = awkward_layouts().unpacked(given)
            if found and _is_native(found[0].values):
                flat: Flat = found[0]
                self.selections[name] = found[1]
                return flat
        return flatten(name, given)

    def _read_column(self, name: str, given: Any) -> Flat:
        if is_scalar(given) and name not in _NEVER_SCALAR:
            size, (value, missing) = self._shape.offsets[-1], _flat.split_mask(name, given)
            missing = np.ones(size, bool) if missing else None
            return Flat(np.full(size, value), self._shape.offsets, missing)
        flat = self._select(name, aligned(name, given, self._index))
        if flat.one_event != self._shape.one_event:
            one, many = (name, self._first_name) if flat.one_event else (self._first_name, name)
            raise input_error(
                name, f"is nested wrongly: {many} has a list per event, but {one} is flat"
            )
        count, expected = len(flat.offsets) - 1, len(self._shape.offsets) - 1
        if count != expected:
            raise input_error(name, f"has {count} events, but {self._first_name} has {expected}")
        self._shape.missing_events = either(self._shape.missing_events, flat.missing_events)
        return flat

    def _check_energy(self) -> None:
        if is_far_below_momentum(self.columns["energy"], self.columns):
            text = (
                "most energies are below half the momentum, which makes the masses spacelike."
                " If that column is something else or in another unit, drop it or pass mass=0."
            )
            self.warnings.append(PuppiWarning(text))

    def _add_if_momentum(self, name: str, given: Any) -> None:
        try:
            flat = flatten(name, given)
        except InputError:
            return
        if flat.values.dtype.kind in "fiu" and np.array_equal(flat.offsets, self._shape.offsets):
            values = self._to_events(flat.values.astype(np.float64))
            if meaning := meaning_of(name, values, self.columns):
                self.columns[meaning] = values

    def _read_per_event(self, name: str, given: Any) -> NDArray[np.float64]:
        flat = read_per_event(name, aligned(name, given, self._index), self._shape, self.grouping)
        if flat.missing is not None:
            missing = np.full(self.n_events, flat.missing)
            self._missing_events = either(self._missing_events, missing)
        return np.full(self.n_events, flat.values, np.float64)

    def _mask_missing_events(self) -> None:
        if not self.grouping:
            self._shape.missing_events = self._missing_events
        elif self._missing_events is not None:
            self._mask(np.repeat(self._missing_events, np.diff(self.offsets)))

    def _mask(self, missing: NDArray[np.bool_]) -> None:
        self._shape.missing = either(self._shape.missing, self._to_rows(missing))

    def _align(self, name: str, flat: Flat) -> NDArray[Any]:
        """Return the values in the first column's layout, and note the missing ones."""
        values, missing = flat.values, flat.missing
        if not np.array_equal(flat.offsets, self._shape.offsets):
            source, target = self._shared_particles(name, flat)

            def move(column: NDArray[Any]) -> NDArray[Any]:
                moved = np.zeros(len(target), column.dtype)
                moved[target] = column[source]
                return moved

            values, missing = move(values), None if missing is None else move(missing)
        fill = _FILLS.get(name.rpartition(".")[2])
        if missing is not None and fill is not None and values.dtype.kind in "fiu":
            self._filled[name] = missing
            return np.where(missing, np.float64(fill), values)
        self._shape.missing = either(self._shape.missing, missing)
        return values

    def _shared_particles(self, name: str, flat: Flat) -> tuple[NDArray[Any], NDArray[Any]]:
        """Lengths may differ in missing events only. Mark the other events' particles in both."""
        counts, expected = np.diff(flat.offsets), np.diff(self._shape.offsets)
        missing = self._shape.missing_events
        present = np.ones(self.n_events, bool) if missing is None else ~missing
        for event in np.flatnonzero((counts != expected) & present)[:1].tolist():
            problem = f"has {counts[event]} entries, but {self._first_name} has {expected[event]}"
            raise input_error(name, problem, None if self.grouping else event)
        return np.repeat(present, counts), np.repeat(present, expected)

    def _absent_particles(self) -> Mask:
        if self._shape.missing_events is None:
            return self._shape.missing
        in_missing_event = np.repeat(self._shape.missing_events, np.diff(self._shape.offsets))
        return either(self._shape.missing, in_missing_event)

    def _to_native(self, name: str, values: NDArray[Any], absent: Mask) -> NDArray[Any]:
        if name == "origin" and values.dtype.kind in "SU":
            values = self._origin_codes(values.astype(str), absent)
        # A flag cannot tell three origins apart, and True would quietly mean "leading".
        if values.dtype.kind not in ("fiu" if name == "origin" else "fiub") and len(values):
            raise input_error(name, f"must hold numbers, but its dtype is {values.dtype}")
        if values.dtype not in _NATIVE_DTYPES:
            fits_int32 = np.can_cast(values.dtype, np.int32)
            values = values.astype(np.int32 if fits_int32 else np.float64)
        if absent is not None:
            values = np.where(absent, values.dtype.type(0), values)
        return np.require(values, requirements=["C", "A"])

    def _origin_codes(self, names: NDArray[Any], absent: Mask) -> NDArray[np.int8]:
        codes = np.full(len(names), -1, np.int8)
        for origin in Origin:
            codes[names == origin.name] = origin
        unnamed = codes < 0 if absent is None else (codes < 0) & ~absent
        for row in np.flatnonzero(unnamed)[:1].tolist():
            problem = f"must be one of {', '.join(Origin.__members__)}, but is '{names[row]}'"
            if self.grouping:
                raise InputError(f"row {row}: origin {problem}", "origin")
            event = int(np.searchsorted(self.offsets, row, side="right")) - 1
            raise input_error("origin", problem, event, row - int(self.offsets[event]))
        return codes

    def join(self, events: Batch) -> NDArray[np.int64]:
        """Return each particle's event in another batch. If it has none, mask it and give -1."""
        counts = np.diff(self.offsets)
        if self.grouping and events.grouping:
            index = np.repeat(self.grouping.positions_in(events.grouping), counts)
        elif (self.grouping or events.grouping) and max(self.n_events, events.n_events) > 1:
            raise input_error("candidates", "and particles must both have event keys, or neither")
        else:
            if self.is_one_event and not (events.is_one_event or events.grouping):
                counts = np.ones(counts[0], np.int64)
            if len(counts) != events.n_events:
                problem = f"has {len(counts)} events, but particles has {events.n_events}"
                raise input_error("candidates", problem)
            index = np.repeat(np.arange(len(counts)), counts)
        if events._missing_events is not None:
            self._mask(events._missing_events[index])
        absent = self._absent_particles()
        return index if absent is None else np.where(self._to_events(absent), -1, index)

    def per_particle(self, values: NDArray[Any]) -> Array:
        """Shape a flat result like the first column."""
        values = self._to_rows(values)
        if self._is_awkward and not self._shape.one_event:
            return awkward_layouts().unflatten(replace(self._shape, values=values))
        # Only a list can hold None in place of an event.
        is_list = not self._shape.one_event and self._shape.width is None
        absent = self._shape.missing if is_list else self._absent_particles()
        if self._is_awkward:
            return awkward_layouts().with_missing(values, absent)
        if absent is not None:
            values = np.ma.MaskedArray(values, absent.copy())
        return _split(values, self._shape)

    def per_event(self, values: NDArray[Any]) -> Array:
        """Shape a result with one row per event. For a single event it is that row."""
        missing = self._missing_events
        if self._is_awkward and not self.is_one_event:
            return awkward_layouts().with_missing(values, missing)
        if missing is not None:
            values = np.ma.MaskedArray(values)
            values[missing] = np.ma.masked
        if self.is_one_event:
            return values[0]
        return self.grouping.labelled(values) if self.grouping else values

    def new_particles(self, columns: dict[str, NDArray[Any]], offsets: NDArray[np.int64]) -> Array:
        """Return records for the same events, with other lengths than the arguments'."""
        shape = Flat(self._shape.values, offsets, None, self._missing_events, self.is_one_event)
        if self._is_awkward:
            return awkward_layouts().unflatten_records(columns, shape)
        records = np.empty(offsets[-1], [(name, column.dtype) for name, column in columns.items()])
        for name, column in columns.items():
            records[name] = column
        return _split(records, shape)


def _split(values: NDArray[Any], shape: Flat) -> Array:
    if shape.one_event:
        return values
    if shape.width is not None:
        return values.reshape(len(shape.offsets) - 1, shape.width)
    events = [values[begin:end] for begin, end in pairwise(shape.offsets.tolist())]
    if shape.missing_events is None:
        return events
    return [None if gone else e for e, gone in zip(events, shape.missing_events, strict=True)]
