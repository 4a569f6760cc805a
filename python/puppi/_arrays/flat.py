"""One argument as a flat NumPy column, from NumPy arrays and lists."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from puppi._base.errors import input_error

Array: TypeAlias = Any
"""A list, or an array or a table of NumPy, Awkward, dask-awkward, pandas, Polars, Arrow or h5py."""

Mask: TypeAlias = NDArray[np.bool_] | None
"""True where an entry is missing. None if the array's type allows no missing entry."""


@dataclass
class Flat:
    """Event i has values[offsets[i]:offsets[i + 1]]."""

    values: NDArray[Any]
    offsets: NDArray[np.int64]
    missing: Mask = None
    missing_events: Mask = None
    one_event: bool = False
    width: int | None = None
    """The length of every event, if the array's type fixes it."""


class Selection(NamedTuple):
    """Which entries of a larger array a column holds, for C++'s threads to gather.

    Particle j of event i is entry rows[starts[i] + j]. Without `rows`, it is entry starts[i] + j.
    """

    starts: NDArray[np.int64]
    rows: NDArray[np.int64] | None


@cache
def _libraries_of(cls: type) -> frozenset[str]:
    return frozenset(base.__module__.partition(".")[0] for base in cls.__mro__)


def is_from(library: str, value: Any) -> bool:
    """Like isinstance for any class of the library, but without importing it."""
    return library in _libraries_of(value.__class__)


def offsets_of(counts: Any) -> NDArray[np.int64]:
    offsets = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=offsets[1:])
    return offsets


def either(first: Mask, second: Mask) -> Mask:
    if first is None or second is None:
        return second if first is None else first
    return first | second


def is_missing(value: Any) -> bool:
    return value is None or value is getattr(sys.modules.get("pandas"), "NA", None)


def one_event(values: NDArray[Any], missing: Mask) -> Flat:
    return Flat(values, np.array([0, len(values)], np.int64), missing, one_event=True)


def spread(present: NDArray[Any], missing: Mask) -> tuple[NDArray[Any], Mask]:
    """Put zeros between the values, where entries are missing."""
    if missing is None:
        return present, None
    values = np.zeros((len(missing), *present.shape[1:]), present.dtype if len(present) else float)
    values[~missing] = present
    return values, missing


def split_mask(name: str, given: Any) -> tuple[NDArray[Any], Mask]:
    """Separate the values from the marks of a masked array, or from each None and pandas.NA."""
    if isinstance(given, np.ma.MaskedArray):
        return given.data, np.ma.getmaskarray(given)
    if is_from("pandas", given) and not isinstance(getattr(given, "dtype", None), np.dtype | None):
        missing = np.asarray(given.isna())
        present, _ = split_mask(name, np.asarray(given[~missing]))
        return spread(present, missing if missing.any() else None)
    try:
        values = np.asarray(given.as_py() if hasattr(given, "as_py") else given)
        if values.dtype != object:
            return values, None
        missing = np.array([is_missing(value) for value in values.flat], bool).reshape(values.shape)
        values = np.array(np.where(missing, 0, values).tolist())
    except ValueError:
        raise input_error(name, "mixes numbers and lists") from None
    return values, missing if missing.any() else None


def _is_list_of_events(given: Any) -> bool:
    # uproot, pandas and h5py give a column of lists as an array of arrays.
    holds_objects = getattr(getattr(given, "dtype", None), "kind", "") == "O" and given.ndim == 1
    if not (holds_objects or isinstance(given, list | tuple)):
        return False
    first: Any = next((entry for entry in given if not is_missing(entry)), None)
    return isinstance(first, list | tuple) or np.ndim(first) > 0


def _flatten_events(name: str, events: Any) -> Flat:
    events = [None if is_missing(event) else event for event in events]
    parts = [split_mask(name, [] if event is None else event) for event in events]
    for index, (values, _) in enumerate(parts):
        if values.ndim != 1:
            raise input_error(name, "must hold one value per particle", index)
    flat = Flat(
        # An empty list counts as floats, which must not decide the dtype.
        np.concatenate([values for values, _ in parts if len(values)] or [np.empty(0)]),
        offsets_of([len(values) for values, _ in parts]),
    )
    if any(mask is not None for _, mask in parts):
        masks = [np.zeros(len(values), bool) if mask is None else mask for values, mask in parts]
        flat.missing = np.concatenate(masks)
    if any(event is None for event in events):
        flat.missing_events = np.array([event is None for event in events])
    return flat


def flatten(name: str, given: Any) -> Flat:
    """Take one event, a list of events, or a two-dimensional array with one event per row."""
    if is_from("h5py", given):
        given = np.asarray(given)
    if _is_list_of_events(given):
        return _flatten_events(name, given)
    values, missing = split_mask(name, given)
    if values.ndim == 1:
        return one_event(values, missing)
    if values.ndim == 0 and values.dtype.kind not in "fiub":
        raise input_error(name, f"must be an array of numbers, but is a {type(given).__name__}")
    if values.ndim != 2:
        raise wrong_depth(name, values.ndim)
    n_events, width = values.shape
    offsets = np.arange(n_events + 1, dtype=np.int64) * width
    return Flat(values.ravel(), offsets, None if missing is None else missing.ravel(), width=width)


def wrong_depth(name: str, ndim: int) -> ValueError:
    return input_error(
        name, f"must have 1 dimension (particles) or 2 (events, particles), but has {ndim}"
    )
