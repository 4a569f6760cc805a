"""NumPy's arrays, masked or structured, and what converts to them: flat lists and h5py datasets."""

from itertools import pairwise
from typing import Any

import numpy as np

from puppi._arrays.flat import (
    Flat,
    Mask,
    Positions,
    Values,
    is_from,
    is_missing,
    one_event,
    spread,
    wrong_depth,
)
from puppi._base.errors import input_error


def split_mask(name: str, given: Any) -> tuple[Values, Mask]:
    """Separate the values from the marks of a masked array, or from each None and pandas.NA."""
    if isinstance(given, np.ma.MaskedArray):
        return given.data, np.ma.getmaskarray(given)
    try:
        values = np.asarray(given.as_py() if hasattr(given, "as_py") else given)
        if values.dtype != object:
            return values, None
        missing = np.array([is_missing(value) for value in values.flat], bool).reshape(values.shape)
        values = np.array(np.where(missing, 0, values).tolist())
    except ValueError:
        raise input_error(name, "mixes numbers and lists") from None
    return values, missing if missing.any() else None


def flatten(name: str, given: Any) -> Flat:
    """Take one event, or a two-dimensional array with one event per row."""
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


def from_lists(
    name: str, present: Any, missing: Mask, offsets: Positions | None, gone: Mask
) -> Flat:
    """For a library that gives the values that are not null, and the offsets of any lists."""
    values, missing = spread(split_mask(name, np.asarray(present))[0], missing)
    return one_event(values, missing) if offsets is None else Flat(values, offsets, missing, gone)


def fields_of(given: Any) -> list[Any]:
    return list(getattr(getattr(given, "dtype", None), "names", None) or ())


def take(records: Any, fields: list[Any]) -> list[object]:
    if is_from("h5py", records):
        records = np.asarray(records.fields(fields))
    return [records[field] for field in fields]


def unflatten(values: Values, like: Flat) -> Any:
    """Return one array, or a list of them if the events' lengths may differ."""
    if like.one_event:
        return values
    if like.width is not None:
        return values.reshape(len(like.offsets) - 1, like.width)
    events = [values[begin:end] for begin, end in pairwise(like.offsets.tolist())]
    if like.missing_events is None:
        return events
    return [None if gone else e for e, gone in zip(events, like.missing_events, strict=True)]
