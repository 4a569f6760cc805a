"""The door: input of any kind becomes `Events` here, once, so that the bindings see no other."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from puppi import _core
from puppi._arrays import pandas
from puppi._arrays.arguments import Argument, Role
from puppi._arrays.flat import Flat, Mask, Positions, Selection, Values, either
from puppi._arrays.keys import check_possible_key, group_rows
from puppi._arrays.libraries import flatten, is_lazy, is_scalar
from puppi._arrays.numpy import split_mask
from puppi._arrays.per_event import read_per_event
from puppi._arrays.shape import Shape
from puppi._base.enums import Origin
from puppi._base.errors import InputError, input_error
from puppi._base.spellings import check_energy, meaning_of

Column: TypeAlias = Values | Selection | None

# One number may stand for any other column.
_NEVER_SCALAR = ("pt", "eta", "phi", "px", "py", "pz", "energy")
_PARTICLE = (*_NEVER_SCALAR, "mass", "origin", "pdg_id")

# C++ reads these in place.
_NATIVE_DTYPES = frozenset(map(np.dtype, ("f8", "f4", "i8", "i4", "i1", "u1")))


@dataclass(frozen=True, kw_only=True)
class Events:
    """One event or many, as contiguous columns in dtypes that C++ reads.

    A particle that is missing keeps its place, so that errors give the user's own indices, but has
    pT = 0 and so takes no part. It is missing from the results. A column that is None counts as 0.

    Attributes:
        offsets: Event i has the particles from offsets[i] up to offsets[i + 1].
        named: The optional columns, such as the measurements.
        filled: For those that had missing entries, where they took their fill value.
        per_event: Such as the pileup count.
        shape: Turns flat results into the caller's kind of array.
    """

    offsets: Positions
    pt: Column = None
    eta: Column = None
    phi: Column = None
    mass: Column = None
    px: Column = None
    py: Column = None
    pz: Column = None
    energy: Column = None
    origin: Column = None
    pdg_id: Column = None
    named: Mapping[str, Values]
    filled: Mapping[str, Values]
    per_event: Mapping[str, NDArray[np.float64]]
    shape: Shape

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def table(self) -> dict[str, Values]:
        """Return pt, eta, phi and mass, whatever coordinates were given, and the other columns."""
        lacking = [name for name in ("origin", "pdg_id") if getattr(self, name) is None]
        own = {name: c for name, c in _core.particles(self).items() if name not in lacking}
        return {**own, **self.named}


def _flatten_beside(argument: Argument, first: Argument, rows: Flat) -> Flat:
    """Flatten a column that must have the events of the first."""
    name, given = argument.name, argument.given
    if is_scalar(given) and name not in _NEVER_SCALAR:
        size, (value, missing) = rows.offsets[-1], split_mask(name, given)
        return Flat(np.full(size, value), rows.offsets, np.ones(size, bool) if missing else None)
    flat = flatten(name, pandas.aligned(name, given, pandas.index_of(first.given)))
    if flat.one_event != rows.one_event:
        one, many = (name, first.name) if flat.one_event else (first.name, name)
        problem = f"is nested wrongly: {many} has a list per event, but {one} is flat"
        raise input_error(name, problem)
    count, expected = len(flat.offsets) - 1, len(rows.offsets) - 1
    if count != expected:
        raise input_error(name, f"has {count} events, but {first.name} has {expected}")
    return flat


def _align(name: str, flat: Flat, first_name: str, shape: Shape) -> Flat:
    """Move a column into the first one's layout. Their lengths may differ in missing events."""
    if flat.missing_events is None and np.array_equal(flat.offsets, shape.rows.offsets):
        return flat
    counts, expected = np.diff(flat.offsets), np.diff(shape.rows.offsets)
    shared = np.ones(len(counts), bool)
    for gone in (flat.missing_events, shape.rows.missing_events):
        shared &= True if gone is None else ~gone
    for event in np.flatnonzero((counts != expected) & shared)[:1].tolist():
        problem = f"has {counts[event]} entries, but {first_name} has {expected[event]}"
        raise input_error(name, problem, None if shape.grouping else event)
    source, target = np.repeat(shared, counts), np.repeat(shared, expected)
    values, missing = np.zeros(len(target), flat.values.dtype), ~target
    values[target] = flat.packed().values[source]
    if flat.missing is not None:
        missing[target] = flat.missing[source]
    # Rows that are missing with their event need no mark of their own.
    is_marked = flat.missing is not None or name in _core.measurement_names
    return Flat(values, shape.rows.offsets, missing if is_marked else None)


def _origin_codes(names: Values, absent: Mask, shape: Shape) -> Values:
    codes = np.full(len(names), -1, np.int8)
    for origin in Origin:
        codes[names == origin.name] = origin
    unnamed = codes < 0 if absent is None else (codes < 0) & ~absent
    for name in np.unique(names[unnamed]).tolist():
        if (code := _core.origin_code(name)) in tuple(Origin):
            codes[names == name], unnamed[names == name] = code, False
    for position in np.flatnonzero(shape.to_events(unnamed))[:1].tolist():
        name = shape.to_events(names)[position]
        problem = f"must be one of {', '.join(Origin.__members__)}, but is '{name}'"
        raise shape.fault("origin", problem, position)
    return codes


def _filled(values: Values, is_mark: NDArray[np.bool_], fill: float) -> Values:
    return np.where(is_mark, fill, values) if is_mark.any() else values


def _native(argument: Argument, flat: Flat, absent: Mask, shape: Shape) -> Values:
    """Return the rows' values as C++ reads them, with what is missing filled in."""
    name, values = argument.name, flat.packed().values
    if name == "origin" and values.dtype.kind in "SU":
        values = _origin_codes(values.astype(str), absent, shape)
    for position, text in enumerate(shape.to_events(values) if values.dtype.kind == "U" else ()):
        try:
            float(text)
        except ValueError:
            raise shape.fault(name, f"must hold numbers, but holds '{text}'", position) from None
    # A flag cannot tell three origins apart, and True would quietly mean "leading".
    if values.dtype.kind not in ("fiu" if name == "origin" else "fiub") and len(values):
        raise input_error(name, f"must hold numbers, but its dtype is {values.dtype}")
    if values.dtype not in _NATIVE_DTYPES:
        values = values.astype(np.int32 if np.can_cast(values.dtype, np.int32) else np.float64)
    if argument.is_field and name.endswith("_error"):
        values = _filled(values, np.isin(values, _core.error_marks), np.nan)
    elif argument.is_field and values.dtype.kind == "f" and argument.fill in (0, -1):
        values = _filled(values, np.isnan(values), argument.fill)  # pandas's empty integer.
    if argument.unit != 1:
        values = np.multiply(values, argument.unit, dtype=np.float64)
    blank = values.dtype.type(0) if argument.fill is None else np.float64(argument.fill)
    for missing in (absent, None if argument.fill is None else flat.missing):
        values = values if missing is None else np.where(missing, blank, values)
    return np.require(values, requirements=["C", "A"])


def _is_native(values: Values) -> bool:
    return values.dtype in _NATIVE_DTYPES and values.flags.c_contiguous and values.flags.aligned


def _fourth_coordinate(doubtful: list[Argument], columns: dict[str, Values], shape: Shape) -> None:
    """Check an energy. Without one, add what a column t or tau turns out to be."""
    if "energy" in columns:
        check_energy(columns)
    for argument in doubtful:
        try:
            flat = flatten(argument.name, argument.given).packed()
        except InputError:
            continue
        fits = flat.values.dtype.kind in "fiu" and np.array_equal(flat.offsets, shape.rows.offsets)
        if fits and "energy" not in columns:
            values = flat.values.astype(np.float64)
            if meaning := meaning_of(argument.name, values, columns):
                columns[meaning] = values


def _columns(
    flats: list[tuple[Argument, Flat]], doubtful: list[Argument], shape: Shape
) -> tuple[dict[str, Column], dict[str, Values]]:
    """Return the particles' own columns, left in place where they can be, and the named ones."""
    absent = shape.absent
    needs_values = absent is not None or doubtful or any(a.name == "energy" for a, _ in flats)
    own: dict[str, Column] = {}
    rows = {}
    for argument, flat in flats:
        stays = argument.name in _PARTICLE and argument.unit == 1 and not needs_values
        if flat.selection and stays and _is_native(flat.values):
            own[argument.name] = flat.selection
        else:
            rows[argument.name] = _native(argument, flat, absent, shape)
    _fourth_coordinate(doubtful, rows, shape)
    for name in rows.keys() & _PARTICLE:
        values, grouping = rows.pop(name), shape.grouping
        own[name] = Selection(values, grouping.offsets[:-1], grouping.rows) if grouping else values
    return own, {name: shape.to_events(values) for name, values in rows.items()}


def to_events(arguments: Sequence[Argument]) -> Events:
    """Check the arguments against the first of them, which decides the results' shape."""
    if any(is_lazy(argument.given) for argument in arguments):
        raise TypeError("the particles must be in memory: call .compute() on them")
    first, *others = arguments
    rows = flatten(first.name, first.given)
    flats = [(first, rows)] + [
        (argument, _flatten_beside(argument, first, rows))
        for argument in others
        if argument.role in (Role.particle, Role.measurement)
    ]
    index = pandas.index_of(first.given)
    keys = {argument.name: argument.given for argument in others if argument.role is Role.key}
    shape = Shape.of(first.given, rows, group_rows(keys, rows, index))
    for argument, flat in flats[1:]:
        if argument.role is Role.particle:
            shape = shape.without_events(flat.missing_events)

    per_event = {}
    momenta = [flat for argument, flat in flats if argument.name in ("pt", "px", "py")]
    for name, given, role, _, fill, _ in others:
        if role is Role.event:
            flat = read_per_event(name, pandas.aligned(name, given, index), shape, momenta)
            per_event[name] = values = np.full(len(shape.offsets) - 1, flat.values, np.float64)
            missing = None if flat.missing is None else np.full(len(values), flat.missing)
            if fill is None:
                shape = shape.without_events(missing)
            else:  # Real data may have -1 for no count.
                values[either(values < 0, missing)] = fill
    if shape.missing_events is not None:
        per_event = {name: np.where(shape.missing_events, 0.0, v) for name, v in per_event.items()}

    flats[1:] = [(a, _align(a.name, flat, first.name, shape)) for a, flat in flats[1:]]
    filled = {}
    for argument, flat in flats[1:]:
        if argument.fill is None:
            shape = shape.without_rows(flat.missing)
        elif flat.missing is not None:
            filled[argument.name] = shape.to_events(flat.missing)
    doubtful = [argument for argument in others if argument.role is Role.doubtful]
    own, named = _columns(flats, doubtful, shape)
    events = Events(
        offsets=shape.offsets, **own, named=named, filled=filled, per_event=per_event, shape=shape
    )
    possible_keys = [argument for argument in others if argument.role is Role.possible_key]
    if possible_keys and shape.is_one_event and events.origin is not None:
        table = events.table()
        for argument in possible_keys:
            check_possible_key(argument.name, argument.given, table)
    return events
