"""Awkward arrays to flat columns and back.

This works on layouts, so that a packed array is not copied and the cost of a call stays far below
that of the high-level functions.
"""

from __future__ import annotations

from typing import Any

import awkward as ak
import numpy as np
from numpy.typing import NDArray

from puppi._arrays.flat import Flat, Mask, Selection, offsets_of, one_event, spread, wrong_depth
from puppi._base.errors import input_error


def _without_missing(layout: Any) -> tuple[Any, Mask]:
    if layout.is_option:
        return layout.project(), np.asarray(layout.mask_as_bool(valid_when=False), bool)
    return layout.project() if layout.is_indexed else layout, None


def split_mask(name: str, array: Any) -> tuple[NDArray[Any], Mask]:
    """The values of a one-dimensional array or layout, with 0 for None, and where those were."""
    layout, missing = _without_missing(ak.to_layout(array))
    try:
        present = np.asarray(layout.data if layout.is_numpy else ak.to_numpy(layout))
    except ValueError:
        raise input_error(name, f"must hold numbers, but holds {layout.form.type}") from None
    return spread(present, missing)


def flatten(name: str, array: Any) -> Flat:
    layout = ak.to_layout(array)
    if ak.backend(layout) != "cpu":
        raise input_error(name, 'must be in main memory: use ak.to_backend(array, "cpu")')
    depth = layout.minmax_depth[1]
    if depth == 1:
        return one_event(*split_mask(name, layout))
    if depth != 2:
        raise wrong_depth(name, depth)

    layout, missing_events = _without_missing(layout)
    if layout.is_numpy:
        layout = layout.to_RegularArray()
    if not layout.is_list:
        raise input_error(name, f"must hold a list per event, but holds {layout.form.type}")
    lists = layout.to_ListOffsetArray64(True)
    offsets = np.ascontiguousarray(lists.offsets.data)
    values, missing = split_mask(name, lists.content[: int(offsets[-1])])
    if missing_events is None:
        return Flat(values, offsets, missing, width=layout.size if layout.is_regular else None)
    counts = np.zeros(len(missing_events), np.int64)
    counts[~missing_events] = np.diff(offsets)
    return Flat(values, offsets_of(counts), missing, missing_events)


def unpacked(array: Any) -> tuple[Flat, Selection] | None:
    """Look through a choice of events or of particles to its buffer, if that has plain numbers."""
    lists = ak.to_layout(array)
    if lists.is_indexed and not lists.is_option:
        lists = lists.project()
    if not lists.is_list or lists.is_regular or ak.backend(lists) != "cpu":
        return None
    content, rows = lists.content, None
    if content.is_indexed and not content.is_option:
        content, rows = content.content, np.ascontiguousarray(content.index.data, np.int64)
    if not content.is_numpy or content.data.ndim != 1 or lists.parameter("__array__"):
        return None
    starts = np.ascontiguousarray(lists.starts.data, np.int64)
    offsets = offsets_of(np.asarray(lists.stops.data)[: len(starts)] - starts)
    return Flat(np.asarray(content.data), offsets), Selection(starts, rows)


def _masked(layout: Any, missing: Mask) -> Any:
    if missing is None:
        return layout
    return ak.contents.ByteMaskedArray(ak.index.Index8(missing.view(np.int8)), layout, False)


def with_missing(values: NDArray[Any], missing: Mask) -> Any:
    return ak.Array(_masked(ak.to_layout(values, regulararray=True), missing))


def _nest(content: Any, shape: Flat) -> Any:
    layout = _masked(content, shape.missing)
    if shape.width is not None:
        layout = ak.contents.RegularArray(layout, shape.width, len(shape.offsets) - 1)
    elif not shape.one_event:
        layout = ak.contents.ListOffsetArray(ak.index.Index64(shape.offsets), layout)
    return ak.Array(layout if shape.one_event else _masked(layout, shape.missing_events))


def unflatten(flat: Flat) -> Any:
    return _nest(ak.contents.NumpyArray(flat.values), flat)


def unflatten_records(columns: dict[str, NDArray[Any]], shape: Flat) -> Any:
    """The records carry the name that the vector library gives its methods to."""
    contents = [ak.contents.NumpyArray(column) for column in columns.values()]
    records = ak.contents.RecordArray(
        contents, list(columns), parameters={"__record__": "Momentum4D"}
    )
    return _nest(records, shape)
