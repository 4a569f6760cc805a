"""The fields of records, in whichever library's container they come."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from puppi._arrays import columnar as _columnar
from puppi._arrays.flat import Array, is_from, is_missing
from puppi._base.errors import input_error

_VECTOR_NAMES = ("Momentum", "Vector")


def _is_sequence(given: Any) -> bool:
    """Whether it holds Python objects, each of which may be a record or an event."""
    if isinstance(given, np.ndarray) or is_from("pandas", given) or is_from("h5py", given):
        return getattr(given, "ndim", 0) == 1 and given.dtype == object
    return isinstance(given, list | tuple)


def _first_filled(entries: Any) -> Any:
    present = (entry for entry in entries if not is_missing(entry))
    return next((entry for entry in present if not _is_sequence(entry) or len(entry)), None)


def _is_vector_object(given: Any) -> bool:
    return is_from("vector", given) and not hasattr(given, "ndim") and not hasattr(given, "fields")


def fields_of(given: Any) -> list[Any]:
    """Empty unless `given` holds records."""
    if isinstance(given, Mapping):
        return list(given.keys())
    if is_from("awkward", given) or is_from("dask_awkward", given):
        return list(given.fields)
    if _columnar.is_columnar(given):
        return _columnar.struct_fields(given)
    if _is_sequence(given):
        return fields_of(_first_filled(given))
    if _is_vector_object(given):
        return [name for name in ("rho", "eta", "phi", "tau") if hasattr(given, name)]
    if is_from("polars", given) and hasattr(given, "collect_schema"):
        return list(given.collect_schema())
    if is_from("pyarrow", given) and hasattr(given, "schema"):
        return list(given.schema.names)
    if is_from("pandas", given) and hasattr(type(given), "columns"):
        return list(given.columns)
    return list(getattr(getattr(given, "dtype", None), "names", None) or ())


def is_vector(records: Any) -> bool:
    """Whether the records are the vector library's, or bear a name that it gives methods to."""
    if _is_sequence(records):
        return is_vector(_first_filled(records))
    if is_from("awkward", records) or is_from("dask_awkward", records):
        name = records.layout.purelist_parameter("__record__") or ""
        return name.startswith(_VECTOR_NAMES) or is_from("vector", records)
    return is_from("vector", records)


def _field(records: Any, name: Any) -> Array:
    if is_missing(records):
        return None
    if _columnar.is_columnar(records):
        return _columnar.struct_field(records, name)
    if _is_sequence(records):
        return [_field(entry, name) for entry in records]
    if name not in (records if isinstance(records, Mapping) else fields_of(records)):
        raise input_error(name, "is a field of some of the records only")
    return getattr(records, name) if _is_vector_object(records) else records[name]


def take(records: Any, fields: Mapping[str, Hashable]) -> dict[str, Array]:
    """Return some fields under new names. What is on disk or lazy is read once, for all of them."""
    wanted = list(dict.fromkeys(fields.values()))
    if is_from("polars", records) and hasattr(records, "collect"):
        records = records.select(wanted).collect()
    elif is_from("pyarrow", records) and hasattr(records, "to_table"):
        records = records.to_table(columns=wanted)
    elif is_from("pyarrow", records) and hasattr(records, "read_all"):
        records = records.read_all()
    elif is_from("h5py", records) and hasattr(records, "dtype"):
        records = np.asarray(records.fields(wanted) if records.dtype.names else records)
    return {name: _field(records, field) for name, field in fields.items()}
