"""Arrow's tables and columns: chunked, nullable, dictionary-coded, or holding lists or structs."""

from typing import Any

import numpy as np

from puppi._arrays import numpy
from puppi._arrays.flat import Flat, Mask, Positions, offsets_of, wrong_depth


def _plain(column: Any) -> Any:
    if hasattr(column, "chunks"):
        column = column.combine_chunks()
    column = getattr(column, "storage", column)
    return column.dictionary_decode() if hasattr(column, "dictionary") else column


def _nulls(column: Any) -> Mask:
    return np.asarray(column.is_null()) if column.null_count else None


def _holds_lists(column: Any) -> bool:
    return hasattr(column.type, "value_field")


def _unnest(lists: Any) -> tuple[Positions, Any]:
    return offsets_of(np.asarray(lists.value_lengths().fill_null(0))), _plain(lists.flatten())


def flatten(name: str, given: Any) -> Flat:
    if not hasattr(given, "null_count"):
        return numpy.flatten(name, given)
    column = _plain(given)
    offsets, entries = _unnest(column) if _holds_lists(column) else (None, column)
    if _holds_lists(entries):
        raise wrong_depth(name, 3)
    return numpy.from_lists(name, entries.drop_null(), _nulls(entries), offsets, _nulls(column))


def fields_of(given: Any) -> list[Any]:
    if not hasattr(given, "null_count"):
        return list(given.schema.names) if hasattr(given, "schema") else []
    kind = given.type
    while hasattr(kind := getattr(kind, "storage_type", kind), "value_field"):
        kind = kind.value_field.type
    return [field.name for field in getattr(kind, "fields", ())]


def _struct_field(column: Any, field: str) -> Any:
    from pyarrow import LargeListArray

    if not _holds_lists(column):
        return column.flatten()[column.type.get_field_index(field)]
    offsets, entries = _unnest(column)
    return LargeListArray.from_arrays(offsets, _struct_field(entries, field), mask=column.is_null())


def take(records: Any, fields: list[Any]) -> list[object]:
    if hasattr(records, "null_count"):
        structs = _plain(records)
        return [_struct_field(structs, field) for field in fields]
    if hasattr(records, "to_table"):
        records = records.to_table(columns=fields)
    elif hasattr(records, "read_all"):
        records = records.read_all()
    return [records[field] for field in fields]
