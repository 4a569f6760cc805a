"""Arguments with a number for each event, such as n_pileup."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from puppi._arrays.flat import (
    ArrayLike,
    Flat,
    Mask,
    Positions,
    Values,
    either,
    offsets_of,
    one_event,
    spread,
)
from puppi._arrays.grouping import UNNAMED, Grouping, changes
from puppi._arrays.libraries import flatten, is_scalar
from puppi._arrays.numpy import split_mask
from puppi._arrays.pandas import index_of
from puppi._arrays.shape import Shape
from puppi._base.errors import InputError, input_error
from puppi._base.warnings import PuppiWarning, warn

# What Awkward and uproot call an event's position in its array.
_POSITION = "entry"


def read_per_event(name: str, given: ArrayLike, shape: Shape, momenta: list[Flat]) -> Flat:
    """Take one number, one per event, or one per particle that each event's have in common.

    Rows without pT, going by the transverse `momenta`, are padding: their numbers do not count.
    """
    rows, grouping = shape.rows, shape.grouping
    if is_scalar(given):
        value, missing = split_mask(name, given)
        flat = one_event(value.reshape(1), missing)
    elif isinstance(given, Mapping) and grouping:
        flat = flatten(name, _look_up(name, given, grouping))
    else:
        flat = flatten(name, given).packed()
    fits_rows = np.array_equal(flat.offsets, rows.offsets)
    if not (flat.one_event or fits_rows) and (np.diff(flat.offsets) == 1).all():  # (events, 1)
        flat = one_event(flat.values, flat.missing)
    if flat.values.dtype.kind not in "fiu" or not (flat.one_event or fits_rows):
        raise input_error(name, "must be a number, or one number per event")
    if is_scalar(given) or isinstance(given, Mapping):
        return flat
    if grouping and (positions := _by_label(name, index_of(given), grouping)) is not None:
        return _entries(flat, positions)
    if fits_rows and flat.one_event == rows.one_event:
        return _from_rows(name, flat, shape, momenta)
    if grouping:
        return _entries(flat, _by_position(name, flat.values, grouping))
    n_events = len(rows.offsets) - 1
    if len(flat.values) != n_events:
        raise input_error(name, f"has {len(flat.values)} events, but pt has {n_events}")
    return flat


def _from_rows(name: str, flat: Flat, shape: Shape, momenta: list[Flat]) -> Flat:
    padding = np.full(len(flat.values), bool(momenta))
    for values in (part.packed().values for part in momenta):
        if values.dtype.kind in "fiu" and len(values) == len(padding):
            padding &= ~(abs(values) > 0)
    if shape.rows.missing is not None:
        padding |= shape.rows.missing
    if not (grouping := shape.grouping):
        return common_values(
            name, flat, "; pass a table whose column 'event' tells them apart", padding
        )
    if grouping.rows is not None:
        flat, padding = _entries(flat, grouping.rows), padding[grouping.rows]
    try:
        advice = "; add a column 'run' that tells them apart"
        return common_values(name, replace(flat, offsets=grouping.offsets), advice, padding)
    except InputError as error:
        raise grouping.locate(error) from None


def common_values(name: str, flat: Flat, advice: str, padding: Mask = None) -> Flat:
    """Return the value that each event's particles share, or 0 for an event that has none."""
    values, offsets, missing = flat.values, flat.offsets, flat.missing
    if (ignored := either(missing, padding)) is not None and ignored.any():
        values, offsets = values[~ignored], offsets_of(~ignored)[offsets]
    if missing is not None:
        missing = (np.diff(offsets) == 0) & (np.diff(offsets_of(missing)[flat.offsets]) > 0)
    within = np.setdiff1d(changes([values]), offsets)
    is_number = (values[within] == values[within]) | (values[within - 1] == values[within - 1])
    for row in within[is_number][:1].tolist():
        problem = f"is both {values[row - 1]} and {values[row]}, as if these were several events"
        raise input_error(name, problem + advice, int(np.searchsorted(offsets, row, "right")) - 1)
    filled = np.diff(offsets) > 0
    return one_event(spread(values[offsets[:-1][filled]], ~filled)[0], missing)


def _entries(flat: Flat, positions: Positions) -> Flat:
    missing = None if flat.missing is None else flat.missing[positions]
    return one_event(flat.values[positions], missing)


def _look_up(name: str, by_label: Mapping[Any, Any], grouping: Grouping) -> list[Any]:
    """Return each event's value in a dict from its key, or from a tuple of its keys."""
    tuples = zip(*(key.tolist() for key in grouping.labels.values()), strict=True)
    labels = [label if len(label) > 1 else label[0] for label in tuples]
    for event, label in enumerate(labels):
        if label not in by_label:
            raise input_error(name, f"has no entry for {grouping.name_of(event)}")
    return [by_label[label] for label in labels]


def _by_label(name: str, index: Any, grouping: Grouping) -> Positions | None:
    """Return each event's entry in a series that is indexed by event, and else None."""
    if index is None or not index.is_unique:
        return None
    names = list(index.names)
    if not all(name in grouping.labels for name in names):
        is_plain = names == [None] and np.array_equal(index, np.arange(len(index)))
        if is_plain or len(index) == grouping.offsets[-1] or len(names) != len(grouping.labels):
            return None
        names = list(grouping.labels)
    entries = grouping.find({key: index.get_level_values(i) for i, key in enumerate(names)})
    for event in np.flatnonzero(entries < 0)[:1].tolist():
        raise input_error(name, f"has no entry for {grouping.name_of(event)} in its index")
    return entries


def _by_position(name: str, values: Values, grouping: Grouping) -> Positions:
    """Return each event's entry in a bare array."""
    n_events, n_rows = len(grouping.offsets) - 1, grouping.offsets[-1]
    (key, labels), *more = grouping.labels.items()
    if len(values) == n_events:
        is_position = key == _POSITION or grouping.rows is not None
    else:  # ak.to_dataframe leaves no trace of an empty event.
        is_position = key == _POSITION or key.startswith(UNNAMED)
    is_count = not more and labels.dtype.kind in "iu"
    if is_position and is_count and ((labels >= 0) & (labels < len(values))).all():
        return labels.astype(np.int64)
    if len(values) != n_events:
        problem = f"has {len(values)} entries, but the table has {n_events} events in {n_rows} rows"
        raise input_error(name, problem)
    if not np.array_equal(values, values[grouping.other_order], equal_nan=True):
        order = "in which they appear" if grouping.rows is None else "of their rising keys"
        warn(
            PuppiWarning(
                f"{name} does not say which number is whose, so it is taken to list the events"
                f" in the order {order}. To be sure, give it as a column of the table."
            )
        )
    return np.arange(n_events)
