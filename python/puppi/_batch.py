"""A call's arguments as flat columns for C++, and its results shaped like the arguments."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _flat
from ._enums import Origin
from ._errors import input_error
from ._flat import Array, Flat, Mask, is_from

# C++ reads these in place.
_NATIVE_DTYPES = frozenset(map(np.dtype, ("f8", "f4", "i8", "i4", "i1", "u1")))

# One number may stand for any other column.
_NEVER_SCALAR = frozenset(("pt", "eta", "phi", "px", "py", "pz", "energy"))

# Where one of these columns is missing the particle stays, and the column takes this value.
_FILLS = {
    "chi2": 0,
    "ndf": 0,
    "vertex": -1,
    "nearest_vertex": -1,
    "dz": np.nan,
    "dt": np.nan,
    "resolution": np.nan,
}


def _awkward() -> ModuleType:
    from . import _awkward

    return _awkward


def _reader_for(given: Any) -> ModuleType:
    return _awkward() if is_from("awkward", given) else _flat


def is_scalar(given: Any) -> bool:
    return np.isscalar(given) or (isinstance(given, np.ndarray) and given.ndim == 0)


def _either(first: Mask, second: Mask) -> Mask:
    if first is None or second is None:
        return second if first is None else first
    return first | second


class Batch:
    """Columns of one or many events, checked against the first of them.

    A particle that is missing from any column keeps its place, so that errors give the user's own
    indices, but has zeros everywhere: with pT = 0 it takes no part. It is missing from the results.

    Attributes:
        columns: Contiguous, per particle or per event, in dtypes that C++ reads.
        offsets: Event i has the particles from offsets[i] up to offsets[i + 1].
    """

    def __init__(self, particles: Mapping[str, Array], events: Mapping[str, Array]) -> None:
        self._first_name, first = next(iter(particles.items()))
        self._is_awkward = is_from("awkward", first)
        self._shape: Flat = _reader_for(first).flatten(self._first_name, first)
        self.offsets: NDArray[np.int64] = self._shape.offsets
        self._filled: dict[str, Mask] = {}

        flats = {self._first_name: replace(self._shape)}
        flats |= {
            name: self._flatten(name, given)
            for name, given in particles.items()
            if name != self._first_name
        }
        per_event = {name: self._read_per_event(name, given) for name, given in events.items()}
        values = {name: self._align(name, flat) for name, flat in flats.items()}

        absent = self._absent_particles()
        self.columns: dict[str, NDArray[Any]] = {
            name: self._to_native(name, column, absent) for name, column in values.items()
        }
        for name, column in per_event.items():
            if self._shape.missing_events is not None:
                column = np.where(self._shape.missing_events, 0.0, column)
            self.columns[name] = column

    @property
    def n_events(self) -> int:
        return len(self.offsets) - 1

    @property
    def is_one_event(self) -> bool:
        return self._shape.one_event

    def any_filled(self, first: str, second: str) -> Mask:
        """Return the particles for which either column took its fill value."""
        return _either(self._filled.get(first), self._filled.get(second))

    def _flatten(self, name: str, given: Any) -> Flat:
        if is_scalar(given) and name not in _NEVER_SCALAR:
            return Flat(np.full(self.offsets[-1], given), self.offsets)
        flat: Flat = _reader_for(given).flatten(name, given)
        if flat.one_event != self._shape.one_event:
            one, many = (name, self._first_name) if flat.one_event else (self._first_name, name)
            raise input_error(
                name, f"is nested wrongly: {many} has a list per event, but {one} is flat"
            )
        self._require_all_events(name, len(flat.offsets) - 1)
        self._shape.missing_events = _either(self._shape.missing_events, flat.missing_events)
        return flat

    def _require_all_events(self, name: str, count: int) -> None:
        if count != self.n_events:
            raise input_error(
                name, f"has {count} events, but {self._first_name} has {self.n_events}"
            )

    def _read_per_event(self, name: str, given: Any) -> NDArray[np.float64]:
        values, missing = _reader_for(given).split_mask(name, given)
        if values.ndim > 1 or values.dtype.kind not in "fiu":
            raise input_error(name, "must be a number, or one number per event")
        if values.shape == (0,) and self._shape.one_event and self.offsets[-1] == 0:
            return np.zeros(1)  # An empty list of events cannot be told from one empty event.
        if values.ndim == 1:
            self._require_all_events(name, len(values))
        if missing is not None:
            missing = np.full(self.n_events, missing)
            self._shape.missing_events = _either(self._shape.missing_events, missing)
        return np.full(self.n_events, values, np.float64)

    def _align(self, name: str, flat: Flat) -> NDArray[Any]:
        """Return the values in the first column's layout, and note the missing ones."""
        values, missing = flat.values, flat.missing
        if flat.offsets is not self.offsets and not np.array_equal(flat.offsets, self.offsets):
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
        self._shape.missing = _either(self._shape.missing, missing)
        return values

    def _shared_particles(self, name: str, flat: Flat) -> tuple[NDArray[Any], NDArray[Any]]:
        """Lengths may differ in missing events only. Mark the other events' particles in both."""
        counts, expected = np.diff(flat.offsets), np.diff(self.offsets)
        missing = self._shape.missing_events
        present = np.ones(self.n_events, bool) if missing is None else ~missing
        for event in np.flatnonzero((counts != expected) & present)[:1].tolist():
            problem = f"has {counts[event]} entries, but {self._first_name} has {expected[event]}"
            raise input_error(name, problem, event)
        return np.repeat(present, counts), np.repeat(present, expected)

    def _absent_particles(self) -> Mask:
        if self._shape.missing_events is None:
            return self._shape.missing
        in_missing_event = np.repeat(self._shape.missing_events, np.diff(self.offsets))
        return _either(self._shape.missing, in_missing_event)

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
            event = int(np.searchsorted(self.offsets, row, side="right")) - 1
            problem = f"must be one of {', '.join(Origin.__members__)}, but is '{names[row]}'"
            raise input_error("origin", problem, event, row - int(self.offsets[event]))
        return codes

    def per_particle(self, values: NDArray[Any]) -> Array:
        """Shape a flat result like the first column."""
        if self._is_awkward and not self._shape.one_event:
            return _awkward().unflatten(replace(self._shape, values=values))
        # Only a list can hold None in place of an event.
        is_list = not self._shape.one_event and self._shape.width is None
        absent = self._shape.missing if is_list else self._absent_particles()
        if self._is_awkward:
            return _awkward().with_missing(values, absent)
        if absent is not None:
            values = np.ma.MaskedArray(values, absent.copy())
        return _split(values, self._shape)

    def per_event(self, values: NDArray[Any]) -> Array:
        """Shape a result with one row per event. For a single event it is that row."""
        missing = self._shape.missing_events
        if self._is_awkward and not self._shape.one_event:
            return _awkward().with_missing(values, missing)
        if missing is not None:
            values = np.ma.MaskedArray(values)
            values[missing] = np.ma.masked
        return values[0] if self._shape.one_event else values

    def new_particles(self, columns: dict[str, NDArray[Any]], offsets: NDArray[np.int64]) -> Array:
        """Return records for the same events, with other lengths than the arguments'."""
        shape = replace(self._shape, offsets=offsets, missing=None, width=None)
        if self._is_awkward:
            return _awkward().unflatten_records(columns, shape)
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
