"""Awkward arrays to flat columns and back.

This works on layouts, so that a packed array is not copied and the cost of a call stays far below
that of the high-level functions.
"""

from typing import Any

import awkward as ak
import numpy as np

from puppi._arrays.flat import (
    Flat,
    Mask,
    Selection,
    Values,
    offsets_of,
    one_event,
    spread,
    wrong_depth,
)
from puppi._base.errors import input_error


def _without_missing(layout: Any) -> tuple[Any, Mask]:
    if layout.is_option:
        return layout.project(), np.asarray(layout.mask_as_bool(valid_when=False), bool)
    return layout.project() if layout.is_indexed else layout, None


def _split_mask(name: str, layout: Any) -> tuple[Values, Mask]:
    """The values of a one-dimensional layout, with 0 for None, and where those were."""
    layout, missing = _without_missing(layout)
    try:
        present = np.asarray(layout.data if layout.is_numpy else ak.to_numpy(layout))
    except ValueError:
        raise input_error(name, f"must hold numbers, but holds {layout.form.type}") from None
    return spread(present, missing)


def _selected(lists: Any) -> Flat | None:
    """Look through a choice of events or of particles to its buffer, if that has plain numbers."""
    content, rows = lists.content, None
    if content.is_indexed and not content.is_option:
        content, rows = content.content, np.ascontiguousarray(content.index.data, np.int64)
    is_packed = rows is None and not isinstance(lists, ak.contents.ListArray)
    if is_packed or lists.is_regular or not content.is_numpy:
        return None
    starts = np.ascontiguousarray(lists.starts.data, np.int64)
    offsets = offsets_of(np.asarray(lists.stops.data)[: len(starts)] - starts)
    values = np.asarray(content.data)
    return Flat(values, offsets, selection=Selection(values, starts, rows))


def flatten(name: str, array: Any) -> Flat:
    layout = ak.to_layout(array)
    if ak.backend(layout) != "cpu":
        raise input_error(name, 'must be in main memory: use ak.to_backend(array, "cpu")')
    depth = layout.minmax_depth[1]
    if depth == 1:
        return one_event(*_split_mask(name, layout))
    if depth != 2:
        raise wrong_depth(name, depth)

    layout, missing_events = _without_missing(layout)
    if layout.is_numpy:
        layout = layout.to_RegularArray()
    if not layout.is_list:
        raise input_error(name, f"must hold a list per event, but holds {layout.form.type}")
    if missing_events is None and (selected := _selected(layout)):
        return selected
    lists = layout.to_ListOffsetArray64(True)
    offsets = np.ascontiguousarray(lists.offsets.data)
    values, missing = _split_mask(name, lists.content[: int(offsets[-1])])
    if missing_events is None:
        return Flat(values, offsets, missing, width=layout.size if layout.is_regular else None)
    counts = np.zeros(len(missing_events), np.int64)
    counts[~missing_events] = np.diff(offsets)
    return Flat(values, offsets_of(counts), missing, missing_events)


def fields_of(given: Any) -> list[Any]:
    return list(given.fields)


def take(records: Any, fields: list[Any]) -> list[object]:
    return [records[field] for field in fields]


def _masked(layout: Any, missing: Mask) -> Any:
    if missing is None:
        return layout
    return ak.contents.ByteMaskedArray(ak.index.Index8(missing.view(np.int8)), layout, False)


def unflatten(values: Values | dict[str, Values], like: Flat) -> Any:
    """Columns become records, with the name that the vector library gives its methods to."""
    if isinstance(values, dict):
        contents = [ak.contents.NumpyArray(column) for column in values.values()]
        name = {"__record__": "Momentum4D"}
        layout = ak.contents.RecordArray(contents, list(values), parameters=name)
    else:
        layout = ak.contents.NumpyArray(values).to_RegularArray()
    layout = _masked(layout, like.missing)
    if like.one_event:
        return ak.Array(layout)
    if like.width is None:
        layout = ak.contents.ListOffsetArray(ak.index.Index64(like.offsets), layout)
    else:
        layout = ak.contents.RegularArray(layout, like.width, len(like.offsets) - 1)
    return ak.Array(_masked(layout, like.missing_events))
