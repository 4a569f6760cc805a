"""Columns of Arrow and Polars: chunked, nullable, dictionary-coded, or holding lists or structs."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from puppi._arrays import flat as _flat
from puppi._arrays.flat import Flat, Mask, is_from, offsets_of, wrong_depth


def is_columnar(given: Any) -> bool:
    if is_from("pandas", given):
        return hasattr(getattr(given, "dtype", None), "pyarrow_dtype")
    if is_from("polars", given):
        return hasattr(given, "dtype")
    return is_from("pyarrow", given) and hasattr(given, "null_count")


def _plain(column: Any) -> Any:
    """Return a Polars series as it is, and any other column as one undecorated Arrow array."""
    if is_from("polars", column):
        return column
    if is_from("pandas", column):
        column = column.array.__arrow_array__()
    if hasattr(column, "chunks"):
        column = column.combine_chunks()
    column = getattr(column, "storage", column)
    return column.dictionary_decode() if hasattr(column, "dictionary") else column


def _item_type(kind: Any) -> Any:
    """Return what a list type holds, and None for any other type."""
    kind = getattr(kind, "storage_type", kind)
    return getattr(kind, "inner", None) or getattr(getattr(kind, "value_field", None), "type", None)


def _type_of(column: Any) -> Any:
    if is_from("pandas", column):
        return column.dtype.pyarrow_dtype
    return column.dtype if is_from("polars", column) else column.type


def _nulls(column: Any) -> Mask:
    is_polars = is_from("polars", column)
    count = column.null_count() if is_polars else column.null_count
    return np.asarray(column.is_null()) if count else None


def _split_mask(name: str, column: Any) -> tuple[NDArray[Any], Mask]:
    present = column.drop_nulls() if is_from("polars", column) else column.drop_null()
    return _flat.spread(_flat.split_mask(name, np.asarray(present))[0], _nulls(column))


def _as_lists(series: Any) -> Any:
    """Polars has a type of its own for lists of one length."""
    return series.arr.to_list() if hasattr(series.dtype, "size") else series


def _unnest(column: Any) -> tuple[NDArray[np.int64], Any]:
    """Return the offsets of a column of lists, and their entries end to end."""
    if is_from("polars", column):
        lists = _as_lists(column)
        counts = lists.list.len().fill_null(0)
        return offsets_of(np.asarray(counts)), lists.filter(counts > 0).explode()
    return offsets_of(np.asarray(column.value_lengths().fill_null(0))), _plain(column.flatten())


def flatten(name: str, given: Any) -> Flat:
    """Take a column of one event, or of a list per event."""
    column = _plain(given)
    if _item_type(_type_of(column)) is None:
        return _flat.one_event(*_split_mask(name, column))
    offsets, entries = _unnest(column)
    if _item_type(_type_of(entries)) is not None:
        raise wrong_depth(name, 3)
    values, missing = _split_mask(name, entries)
    return Flat(values, offsets, missing, _nulls(column))


def struct_field(given: Any, name: str) -> Any:
    """Return one field of a column of structs, or of lists of them."""
    column = _plain(given)
    is_nested = _item_type(_type_of(column)) is not None
    if is_from("polars", column):
        from polars import element

        if not is_nested:
            return column.struct.field(name)
        return _as_lists(column).list.eval(element().struct.field(name))
    if not is_nested:
        return column.flatten()[column.type.get_field_index(name)]
    from pyarrow import LargeListArray

    offsets, entries = _unnest(column)
    return LargeListArray.from_arrays(offsets, struct_field(entries, name), mask=column.is_null())


def struct_fields(column: Any) -> list[str]:
    """Empty unless the column holds structs, or lists of them."""
    kind = _type_of(column)
    while (item := _item_type(kind)) is not None:
        kind = item
    return [field.name for field in getattr(getattr(kind, "storage_type", kind), "fields", ())]
