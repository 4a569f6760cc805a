"""One argument as a flat NumPy column: what the module of each array library makes."""

from __future__ import annotations

import sys
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from puppi._base.errors import input_error

ArrayLike: TypeAlias = object
"""A list, or an array or a table of NumPy, Awkward, dask-awkward, pandas, Polars, Arrow or h5py."""

Values: TypeAlias = NDArray[Any]
Positions: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_] | None
"""True where an entry is missing. None if the array's type allows no missing entry."""


class Selection(NamedTuple):
    """Some entries of a larger array, left in place for C++'s threads to gather.

    Particle j of event i is values[rows[starts[i] + j]], or without `rows` values[starts[i] + j].
    """

    values: Values
    starts: Positions
    rows: Positions | None


@dataclass(frozen=True)
class Flat:
    """Event i has values[offsets[i]:offsets[i + 1]], once it is `packed`."""

    values: Values
    offsets: Positions
    missing: Mask = None
    missing_events: Mask = None
    one_event: bool = False
    width: int | None = None
    """The length of every event, if the array's type fixes it."""
    selection: Selection | None = None

    def packed(self) -> Flat:
        if self.selection is None:
            return self
        values, starts, rows = self.selection
        at = np.repeat(starts - self.offsets[:-1], np.diff(self.offsets))
        at += np.arange(len(at))
        return replace(self, values=values[at if rows is None else rows[at]], selection=None)


@cache
def libraries_of(cls: type) -> frozenset[str]:
    return frozenset(base.__module__.partition(".")[0] for base in cls.__mro__)


def is_from(library: str, value: Any) -> bool:
    """Like isinstance for any class of the library, but without importing it."""
    return library in libraries_of(value.__class__)


def is_missing(value: object) -> bool:
    return value is None or value is getattr(sys.modules.get("pandas"), "NA", None)


def offsets_of(counts: Any) -> Positions:
    offsets = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=offsets[1:])
    return offsets


def either(first: Mask, second: Mask) -> Mask:
    if first is None or second is None:
        return second if first is None else first
    return first | second


def one_event(values: Values, missing: Mask) -> Flat:
    return Flat(values, np.array([0, len(values)], np.int64), missing, one_event=True)


def spread(present: Values, missing: Mask) -> tuple[Values, Mask]:
    """Put zeros between the values, where entries are missing."""
    if missing is None:
        return present, None
    values = np.zeros((len(missing), *present.shape[1:]), present.dtype if len(present) else float)
    values[~missing] = present
    return values, missing


def wrong_depth(name: str, ndim: int) -> ValueError:
    return input_error(
        name, f"must have 1 dimension (particles) or 2 (events, particles), but has {ndim}"
    )
