"""Finding a call's columns, whether they come one by one or as the fields of records."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from puppi._arrays.flat import Array, is_from
from puppi._arrays.tables import fields_of, is_vector, take
from puppi._base.enums import Origin
from puppi._base.errors import input_error
from puppi._base.spellings import KEYS, Match, match, text_of

KEY = "key."
"""Starts the name of a column that tells a table's events apart."""

UNIT = ".unit"
"""Ends the name of a number by which a column is to be multiplied."""

LENGTHS = ("offsets", "counts")
"""Keys too: flat columns on disk often come with one of these."""

DOUBTFUL = ("t", "tau")
"""Columns that only their values can tell from times."""

_MOMENTUM = ("pt", "eta", "phi", "mass")
# The vector library's own names.
_GEOMETRIC = {"pt": "rho", "px": "x", "py": "y", "pz": "z", "mass": "tau", "energy": "t"}


def is_records(given: Any) -> bool:
    return len(fields_of(given)) > 0


def _momentum(records: Any, fields: tuple[Any, ...], needed: Collection[str]) -> dict[str, Match]:
    """Choose the coordinates that C++ converts. Empty if there is no whole set."""
    named = match(fields, (*_MOMENTUM, "px", "py", "pz", "energy"))
    geometric = {name: Match(own) for name, own in _GEOMETRIC.items() if own in fields}
    polar = [name for name in ("pt", "eta", "phi") if name in needed]
    cartesian = ["px", "py", "pz"] if "eta" in needed else ["px", "py"]
    # Beside a named momentum, rho may be a density, z a position and t a time.
    for known in (geometric | named,) if is_vector(records) else (named, geometric | named):
        for names in (polar, cartesian):
            if not all(name in known for name in names):
                continue
            chosen = {name: known[name] for name in names}
            if "mass" not in needed:
                return chosen
            fourth = {name: known[name] for name in ("mass", "energy") if name in known}
            doubtful = {name: Match(name) for name in DOUBTFUL if name in fields}
            return chosen | (dict(list(fourth.items())[:1]) or doubtful)
    return {}


def _computed_momentum(records: Any, needed: Collection[str]) -> dict[str, Array]:
    """For a mixed set of coordinates, the vector library's methods do."""
    attributes = {name: _GEOMETRIC.get(name, name) for name in needed}
    if is_vector(records):
        found = {name: own for name, own in attributes.items() if hasattr(records, own)}
        if found.keys() | {"mass"} >= attributes.keys():
            return {name: getattr(records, own) for name, own in found.items()}
    polar = ", ".join(name for name in needed if name != "mass")
    cartesian = "px, py, pz" if "eta" in needed else "px, py"
    fields = ", ".join(map(text_of, fields_of(records)))
    raise input_error(
        "particles", f"need the fields {polar} or else {cartesian}, but have {fields}"
    )


def _keys(fields: tuple[Any, ...]) -> dict[str, Match]:
    keys = list(match(fields, KEYS).values())
    keys += [Match(name) for name in LENGTHS if name in fields]
    if "entry" in fields and "subentry" in fields:  # Event numbers may repeat in simulation.
        keys.insert(0, Match("entry"))
    return {KEY + text_of(key.field): key for key in keys}


def _read(records: Any, wanted: Collection[str], named: Mapping[str, Match]) -> dict[str, Array]:
    """Return the momentum first, then such other wanted columns as the records have."""
    fields = tuple(fields_of(records))
    needed = [name for name in _MOMENTUM if name in wanted]
    momentum = _momentum(records, fields, needed)
    others = match(fields, tuple(name for name in wanted if name not in _MOMENTUM))
    chosen = momentum | others | dict(named) | _keys(fields)
    for name, found in chosen.items():
        if found.fault:
            raise input_error(name.removeprefix(KEY), f"cannot be read: {found.fault}")
    is_nested = not momentum and "particles" in fields  # Events, as `puppi.read` gives them.
    if is_nested:
        chosen["particles"] = Match("particles")
    columns = take(records, {name: found.field for name, found in chosen.items()})
    columns |= {name + UNIT: found.unit for name, found in chosen.items() if found.unit != 1}
    if is_nested:
        inner = _read(columns.pop("particles"), wanted, {})
        return inner | {k: v for k, v in columns.items() if k not in inner or k == "n_pileup"}
    return columns if momentum else _computed_momentum(records, needed) | columns


def gather(required: Mapping[str, Array], optional: Mapping[str, Array]) -> dict[str, Array]:
    """Return the columns of a call whose argument "pt" may hold records.

    An argument that is not None wins over the records' field of that name. It may be
    another field's name.
    """
    arguments = {**required, **optional}
    columns = {name: given for name, given in arguments.items() if given is not None}
    if is_records(arguments["pt"]):
        for name in ("eta", "phi"):
            if name in columns:
                raise TypeError(f"the records give {name}; after them, pass arguments by keyword")
        records = columns.pop("pt")
        wanted = [name for name in arguments if name not in columns]
        named = {
            name: Match(columns.pop(name))
            for name, given in list(columns.items())
            if isinstance(given, str)
            and given not in Origin.__members__
            and given in fields_of(records)
        }
        columns = _read(records, wanted, named) | columns
        required = {name: None for name in required if name not in _MOMENTUM}
    elif "eta" not in columns and "phi" not in columns:
        _require_records("pt", arguments["pt"], "come with its other columns, or hold records")
    for name in required:
        if name not in columns:
            raise TypeError(f"{name} is required, as an argument or as a field of the records")
    return columns


def _require_records(name: str, given: Array, wanted: str) -> None:
    if is_records(given):
        return
    advice = "; to read a file, use puppi.read" if isinstance(given, str) else ""
    if hasattr(given, "compute") and not is_from("dask_awkward", given):
        advice = "; call .compute() on it"
    raise TypeError(
        f"{name} must {wanted} with named fields, such as a data frame or a dict,"
        f" but is a {type(given).__name__} in which none are found{advice}"
    )


def gather_records(
    name: str, records: Array, required: Mapping[str, Array], *optional: str
) -> dict[str, Array]:
    """Like `gather`, for an argument that can only hold records."""
    _require_records(name, records, "hold records")
    return gather({"pt": records, "eta": None, "phi": None, **required}, dict.fromkeys(optional))
