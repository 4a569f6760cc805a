"""Finding a call's columns, whether they come one by one or as the fields of records."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from ._errors import input_error
from ._flat import Array, is_from

# The vector library's spellings, and NanoAOD's. It stores pt as rho and mass as tau.
_SPELLINGS = {
    "pt": ("pt", "rho"),
    "mass": ("mass", "m", "M", "tau"),
    "px": ("px", "x"),
    "py": ("py", "y"),
    "pz": ("pz", "z"),
    "energy": ("energy", "E", "e", "t"),
    "pdg_id": ("pdg_id", "pdgId", "pdgid", "pid"),
    "charge": ("charge", "charged"),
}
_MOMENTUM = ("pt", "eta", "phi", "mass")


def _fields_of(given: Any) -> Collection[str]:
    """Empty unless `given` holds records."""
    if isinstance(given, Mapping):
        return given.keys()
    if isinstance(given, np.ndarray | np.void):
        return given.dtype.names or ()
    if isinstance(given, list | tuple):
        return next(filter(None, map(_fields_of, _first_filled(given))), ())
    if is_from("vector", given) and not hasattr(given, "fields"):
        return [name for name in ("rho", "eta", "phi", "tau") if hasattr(given, name)]
    fields: Collection[str] = getattr(
        given, "columns" if is_from("pandas", given) else "fields", ()
    )
    return list(fields)


def _first_filled(entries: list[Any] | tuple[Any, ...]) -> list[Any]:
    for entry in entries:
        if entry is not None and not (isinstance(entry, list | tuple) and len(entry) == 0):
            return [entry]
    return []


def _field(records: Any, name: str) -> Array:
    if records is None:
        return None
    if isinstance(records, list | tuple):
        return [_field(entry, name) for entry in records]
    if name not in _fields_of(records):
        raise input_error(name, "is a field of some of the records only")
    is_object = is_from("vector", records) and not hasattr(records, "ndim")
    return getattr(records, name) if is_object else records[name]


def _spelling(name: str, fields: Collection[str]) -> str | None:
    return next((known for known in _SPELLINGS.get(name, (name,)) if known in fields), None)


def _momentum(records: Any, needed: Collection[str]) -> dict[str, Array]:
    """C++ converts the usual coordinates. For a mixed set, the vector library's methods do."""
    fields = _fields_of(records)
    polar = [name for name in ("pt", "eta", "phi") if name in needed]
    cartesian = ["px", "py", "pz"] if "eta" in needed else ["px", "py"]
    for names in (polar, cartesian):
        if all(_spelling(name, fields) for name in names):
            fourth = [name for name in ("mass", "energy") if _spelling(name, fields)][:1]
            names += fourth if "mass" in needed else []
            return {name: _field(records, _spelling(name, fields) or name) for name in names}
    if all(hasattr(records, name) for name in ("rho", *polar[1:])):
        attributes = {"pt": "rho", "eta": "eta", "phi": "phi", "mass": "tau"}
        return {
            name: getattr(records, attribute)
            for name, attribute in attributes.items()
            if name in needed and hasattr(records, attribute)
        }
    raise input_error(
        "particles",
        f"need the fields {', '.join(polar)} or else {', '.join(cartesian)},"
        f" but have {', '.join(map(str, fields))}",
    )


def is_records(given: Any) -> bool:
    return len(_fields_of(given)) > 0


def gather(required: Mapping[str, Array], optional: Mapping[str, Array]) -> dict[str, Array]:
    """Return the columns of a call whose argument "pt" may hold records.

    An argument that is not None wins over the records' field of that name.
    """
    arguments = {**required, **optional}
    records = arguments["pt"]
    columns = {name: given for name, given in arguments.items() if given is not None}
    if is_records(records):
        for name in ("eta", "phi"):
            if name in columns:
                raise TypeError(f"the records give {name}; after them, pass arguments by keyword")
        del columns["pt"]
        needed = [name for name in _MOMENTUM if name in arguments and name not in columns]
        columns = _momentum(records, needed) | columns
        fields = _fields_of(records)
        for name in [name for name in arguments if name not in (*columns, *_MOMENTUM)]:
            if spelling := _spelling(name, fields):
                columns[name] = _field(records, spelling)
        required = {name: None for name in required if name not in _MOMENTUM}
    for name in required:
        if name not in columns:
            raise TypeError(f"{name} is required, as an argument or as a field of the records")
    return columns
