"""Which columns and index levels tell a table's events apart."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from puppi._arrays.arrays import flatten, is_scalar
from puppi._arrays.flat import Array, Flat, either
from puppi._arrays.grouping import Grouping
from puppi._arrays.pandas_index import with_index_keys
from puppi._arrays.per_event import common_values
from puppi._arrays.records import KEY, LENGTHS
from puppi._base.errors import InputError, input_error


def group_rows(columns: Mapping[str, Array], first: Flat, index: Any) -> Grouping | None:
    """None unless the columns are flat, and they or the `first` one's pandas `index` hold keys."""
    given = {name.removeprefix(KEY): columns[name] for name in columns if name.startswith(KEY)}
    if not first.one_event:
        for name, key in given.items():
            if (
                isinstance(key, list)
                and name not in LENGTHS
                and not (flat := flatten(name, key)).one_event
            ):
                common_values(name, flat, "; join tables of many events into one")
        return None
    n_rows = len(first.values)
    for name in [name for name in LENGTHS if name in given]:
        lengths = flatten(name, [] if is_scalar(given[name]) else given[name]).values
        counts = np.diff(lengths) if name == "offsets" else lengths
        del given[name]
        if counts.dtype.kind in "iu" and len(lengths) != n_rows and counts.sum() == n_rows:
            entry = np.repeat(np.arange(len(counts)), counts.astype(np.int64))
            return Grouping({"entry": entry}, from_pandas=False)
    keys = {
        name: _read_key(name, key, n_rows)
        for name, key in given.items()
        if not is_scalar(key) and (len(key) != 1 or n_rows == 1)
    }
    if index is not None:
        keys = with_index_keys(keys, index)
        keys = {name: _read_key(name, key, n_rows) for name, key in keys.items()}
    return Grouping(keys, from_pandas=index is not None) if keys else None


def _read_key(name: str, given: Array, n_rows: int) -> NDArray[Any]:
    flat = flatten(name, given)
    if not flat.one_event or len(flat.values) != n_rows:
        raise input_error(name, f"must have one value for each of the {n_rows} particles")
    missing = either(flat.missing, np.isnan(flat.values) if flat.values.dtype.kind == "f" else None)
    if missing is not None and missing.any():
        raise InputError(f"row {missing.argmax()}: {name} is missing", name)
    return flat.values
