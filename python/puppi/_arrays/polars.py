"""Polars's frames, lazy or not, and its series: nullable, or holding lists or structs."""

from typing import Any

import numpy as np
import polars as pl

from puppi._arrays import numpy
from puppi._arrays.flat import Flat, Mask, offsets_of, wrong_depth


def _nulls(series: Any) -> Mask:
    return np.asarray(series.is_null()) if series.null_count() else None


def _as_lists(series: Any) -> Any:
    """None unless it holds lists. Those of one length have a type of their own."""
    if series.dtype == pl.Array:
        return series.arr.to_list()
    return series if series.dtype == pl.List else None


def flatten(name: str, given: Any) -> Flat:
    if not isinstance(given, pl.Series):
        return numpy.flatten(name, given)
    offsets, entries = None, given
    if (lists := _as_lists(given)) is not None:
        counts = lists.list.len().fill_null(0)
        offsets, entries = offsets_of(np.asarray(counts)), lists.filter(counts > 0).explode()
    if _as_lists(entries) is not None:
        raise wrong_depth(name, 3)
    return numpy.from_lists(name, entries.drop_nulls(), _nulls(entries), offsets, _nulls(given))


def fields_of(given: Any) -> list[Any]:
    if not isinstance(given, pl.Series):
        return list(given.collect_schema()) if hasattr(given, "collect_schema") else []
    kind = given.dtype
    while hasattr(kind, "inner"):
        kind = kind.inner
    return [field.name for field in getattr(kind, "fields", ())]


def take(records: Any, fields: list[Any]) -> list[object]:
    if isinstance(records, pl.LazyFrame):
        records = records.select(fields).collect()
    if not isinstance(records, pl.Series):
        return [records[field] for field in fields]
    if (lists := _as_lists(records)) is None:
        return [records.struct.field(field) for field in fields]
    return [lists.list.eval(pl.element().struct.field(field)) for field in fields]
