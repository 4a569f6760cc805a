"""The way back: flat results, shaped like the arguments and in the caller's library."""

from __future__ import annotations

from dataclasses import dataclass, replace
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from puppi._arrays import numpy, pandas
from puppi._arrays.flat import Flat, Mask, Positions, Values, either, is_from, one_event
from puppi._arrays.grouping import Grouping
from puppi._base.errors import InputError, input_error


@dataclass(frozen=True)
class Shape:
    """How a call's particles were laid out, and which were missing.

    Attributes:
        rows: The first argument's layout, in which a table of many events is like one event.
        grouping: For such a table, which rows each event has. Else None.
        awkward: The module that builds the results, if they are to be Awkward arrays.
        is_labelled: Whether results per event carry their keys, as for pandas.
    """

    rows: Flat
    grouping: Grouping | None
    awkward: ModuleType | None
    is_labelled: bool
    missing_events: Mask

    @classmethod
    def of(cls, given: object, rows: Flat, grouping: Grouping | None) -> Shape:
        awkward = import_module("puppi._arrays.awkward") if is_from("awkward", given) else None
        is_labelled = pandas.index_of(given) is not None
        return cls(rows, grouping, awkward, is_labelled, rows.missing_events)

    @property
    def offsets(self) -> Positions:
        return (self.grouping or self.rows).offsets

    @property
    def is_one_event(self) -> bool:
        return self.rows.one_event and len(self.offsets) == 2

    @property
    def absent(self) -> Mask:
        """The rows that are missing, by themselves or with their event."""
        if self.rows.missing_events is None:
            return self.rows.missing
        counts = np.diff(self.rows.offsets)
        return either(self.rows.missing, np.repeat(self.rows.missing_events, counts))

    def to_events(self, rows: Values) -> Values:
        """Put the values of the rows into the order in which C++ sees the particles."""
        return self.grouping.to_events(rows) if self.grouping else rows

    def to_rows(self, values: Values) -> Values:
        return self.grouping.to_rows(values) if self.grouping else values

    def without_rows(self, missing: Mask) -> Shape:
        if missing is None:
            return self
        return replace(self, rows=replace(self.rows, missing=either(self.rows.missing, missing)))

    def without_events(self, missing: Mask) -> Shape:
        if missing is None:
            return self
        shape = replace(self, missing_events=either(self.missing_events, missing))
        if self.grouping:
            return shape.without_rows(self.to_rows(np.repeat(missing, np.diff(self.offsets))))
        return replace(shape, rows=replace(self.rows, missing_events=shape.missing_events))

    def fault(self, field: str, problem: str, position: int) -> InputError:
        """Return an error that names, in the user's terms, the particle at this flat position."""
        event = int(np.searchsorted(self.offsets, position, side="right")) - 1
        error = input_error(field, problem, event, int(position - self.offsets[event]))
        return self.grouping.locate(error) if self.grouping else error

    def per_particle(self, values: Values) -> Any:
        values, rows = self.to_rows(values), self.rows
        if self.awkward:
            like = one_event(values, self.absent) if rows.one_event else rows
            return self.awkward.unflatten(values, like)
        # Only a list can hold None in place of an event.
        absent = self.absent if rows.one_event or rows.width is not None else rows.missing
        if absent is not None:
            values = np.ma.MaskedArray(values, absent.copy())
        return numpy.unflatten(values, rows)

    def per_event(self, values: Values) -> Any:
        """Shape a result with one row per event. For a single event it is that row."""
        if self.awkward and not self.is_one_event:
            return self.awkward.unflatten(values, one_event(values, self.missing_events))
        if self.missing_events is not None:
            values = np.ma.MaskedArray(values)
            values[self.missing_events] = np.ma.masked
        if self.is_one_event:
            return values[0]
        if self.grouping and self.is_labelled and values.ndim == 1:
            return pandas.labelled(values, self.grouping)
        return values

    def new_particles(self, columns: dict[str, Values], offsets: Positions) -> Any:
        """Return records for the same events, with other lengths than the arguments'."""
        like = Flat(self.rows.values, offsets, None, self.missing_events, self.is_one_event)
        if self.awkward:
            return self.awkward.unflatten(columns, like)
        records = np.empty(offsets[-1], [(name, column.dtype) for name, column in columns.items()])
        for name, column in columns.items():
            records[name] = column
        return numpy.unflatten(records, like)
