"""Hands an array to its library's module, and looks into Python's own lists and dicts."""

from collections.abc import Collection, Mapping
from functools import cache
from importlib import import_module
from typing import Any, Protocol, cast

import numpy as np

from puppi._arrays.flat import Flat, is_from, is_missing, libraries_of, offsets_of
from puppi._base.errors import input_error

_MODULES = {
    "awkward": "awkward",
    "dask_awkward": "awkward",
    "pandas": "pandas",
    "polars": "polars",
    "pyarrow": "arrow",
}


class _Library(Protocol):
    """What each module offers. None is imported until an array of its library is met."""

    def flatten(self, name: str, given: object) -> Flat: ...
    def fields_of(self, given: object) -> list[Any]: ...
    def take(self, records: object, fields: list[Any]) -> list[object]: ...


@cache
def _library(cls: type) -> _Library:
    module = next((own for name, own in _MODULES.items() if name in libraries_of(cls)), "numpy")
    return cast(_Library, import_module(f"puppi._arrays.{module}"))


def is_lazy(given: object) -> bool:
    return is_from("dask_awkward", given)


def is_scalar(given: object) -> bool:
    if is_lazy(given):
        return False
    is_zero_dimensional = getattr(given, "ndim", None) == 0 or hasattr(type(given), "as_py")
    return np.isscalar(given) or is_missing(given) or is_zero_dimensional


def _is_sequence(given: Any) -> bool:
    """Whether it holds Python objects, each of which may be a record or an event."""
    if isinstance(given, np.ndarray) or is_from("pandas", given) or is_from("h5py", given):
        return getattr(given, "ndim", 0) == 1 and given.dtype == object
    return isinstance(given, list | tuple)


def _first_filled(entries: Any) -> Any:
    present = (entry for entry in entries if not is_missing(entry))
    return next((entry for entry in present if not _is_sequence(entry) or len(entry)), None)


def _is_vector_object(given: object) -> bool:
    return is_from("vector", given) and not hasattr(given, "ndim") and not hasattr(given, "fields")


def _flatten_events(name: str, events: list[Any]) -> Flat:
    parts = []
    for index, event in enumerate(events):
        entries = [] if is_missing(event) else event
        if is_scalar(entries) or not (part := flatten(name, entries)).one_event:
            raise input_error(name, "must hold one value per particle", index)
        parts.append(part)
    missing = None
    if any(part.missing is not None for part in parts):
        masks = (np.zeros(len(p.values), bool) if p.missing is None else p.missing for p in parts)
        missing = np.concatenate(list(masks))
    gone = np.array([is_missing(event) for event in events])
    # An empty list counts as floats, which must not decide the dtype.
    values = np.concatenate([part.values for part in parts if len(part.values)] or [np.empty(0)])
    offsets = offsets_of([len(part.values) for part in parts])
    return Flat(values, offsets, missing, gone if gone.any() else None)


def flatten(name: str, given: Any) -> Flat:
    """Take one event or many. An error calls them `name`."""
    if is_from("h5py", given):
        given = np.asarray(given)
    if _is_sequence(given):
        first: Any = next((entry for entry in given if not is_missing(entry)), None)
        if isinstance(first, list | tuple) or np.ndim(first) > 0:
            return _flatten_events(name, list(given))
    return _library(given.__class__).flatten(name, given)


def fields_of(given: Any) -> list[Any]:
    """Empty unless `given` holds records."""
    if isinstance(given, Mapping):
        return list(given.keys())
    if _is_sequence(given):
        if isinstance(first := _first_filled(given), dict):
            return list({key: None for entry in given if isinstance(entry, dict) for key in entry})
        return fields_of(first)
    if _is_vector_object(given):
        return [name for name in ("rho", "eta", "phi", "tau") if hasattr(given, name)]
    return _library(given.__class__).fields_of(given)


def take(records: Any, fields: list[Any], optional: Collection[Any]) -> list[object]:
    """Return these fields' columns, read at once. A list's dicts may lack `optional` ones."""
    if is_missing(records):
        return [None] * len(fields)
    if _is_sequence(records):
        entries = [take(entry, fields, optional) for entry in records]
        return [[entry[i] for entry in entries] for i in range(len(fields))]
    is_dict = isinstance(records, Mapping)
    for field in set(fields).difference(fields_of(records), optional if is_dict else ()):
        raise input_error(field, "is a field of some of the records only")
    if is_dict:
        return [records.get(field) for field in fields]
    if _is_vector_object(records):
        return [getattr(records, field) for field in fields]
    return _library(records.__class__).take(records, fields)


def parameter(given: Any, name: str) -> str:
    """Return what an Awkward array, eager or lazy, notes about its contents. Else it is empty."""
    is_awkward = is_from("awkward", given) or is_lazy(given)
    return str(given.layout.purelist_parameter(name) or "") if is_awkward else ""


def is_vector(records: Any) -> bool:
    """Whether the records are the vector library's, or bear a name that it gives methods to."""
    if _is_sequence(records):
        return is_vector(_first_filled(records))
    name = parameter(records, "__record__")
    return name.startswith(("Momentum", "Vector")) or is_from("vector", records)
