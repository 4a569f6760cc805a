"""Which columns and index levels tell a table's events apart."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from puppi._arrays.arguments import LENGTHS
from puppi._arrays.flat import ArrayLike, Flat, Values, either
from puppi._arrays.grouping import Grouping
from puppi._arrays.libraries import flatten, is_scalar
from puppi._arrays.pandas import with_index_keys
from puppi._arrays.per_event import common_values
from puppi._base.enums import Origin
from puppi._base.errors import InputError, input_error
from puppi._base.warnings import CATEGORIES, warn


def group_rows(keys: Mapping[str, Any], rows: Flat, index: Any) -> Grouping | None:
    """None unless the rows are flat, and there are keys or their pandas `index` holds some."""
    columns = {name: key for name, key in keys.items() if name not in LENGTHS}
    if not rows.one_event:
        for name, key in columns.items():
            if isinstance(key, list) and not (flat := flatten(name, key)).one_event:
                common_values(name, flat, "; join tables of many events into one")
        return None
    n_rows = len(rows.values)
    for name in [name for name in LENGTHS if name in keys and not is_scalar(keys[name])]:
        lengths = flatten(name, keys[name]).values
        counts = np.diff(lengths) if name == "offsets" else lengths
        if counts.dtype.kind in "iu" and len(lengths) != n_rows and counts.sum() == n_rows:
            return Grouping({"entry": np.repeat(np.arange(len(counts)), counts.astype(np.int64))})
    read = {
        name: _read_key(name, key, n_rows)
        for name, key in columns.items()
        if not is_scalar(key) and (len(key) != 1 or n_rows == 1)
    }
    if index is not None:
        read = {n: _read_key(n, key, n_rows) for n, key in with_index_keys(read, index).items()}
    return Grouping(read) if read else None


def _read_key(name: str, given: ArrayLike, n_rows: int) -> Values:
    flat = flatten(name, given)
    if not flat.one_event or len(flat.values) != n_rows:
        raise input_error(name, f"must have one value for each of the {n_rows} particles")
    missing = either(flat.missing, np.isnan(flat.values) if flat.values.dtype.kind == "f" else None)
    if missing is not None and missing.any():
        raise input_error(name, "is missing").at(f"row {missing.argmax()}")
    return flat.values


def check_possible_key(name: str, given: ArrayLike, event: Mapping[str, Values]) -> None:
    """Warn if a column splits what is taken for one event into parts that each look like a whole.

    Such a part has leading tracks and neutrals, all around the beam. A jet, a vertex or a kind of
    particle has not.
    """
    try:
        labels, part, sizes = np.unique(
            _read_key(name, given, len(event["phi"])), return_inverse=True, return_counts=True
        )
    except (InputError, TypeError):
        return
    origin, phi = event["origin"], np.nan_to_num(event["phi"], posinf=0, neginf=0)
    leading, unknown, x, y = (
        np.bincount(part, values, len(sizes))
        for values in (origin == Origin.leading, origin == Origin.unknown, np.cos(phi), np.sin(phi))
    )
    is_whole = (sizes >= 20) & (leading >= 2) & (unknown >= 2) & (np.hypot(x, y) < 0.7 * sizes)
    if is_whole.sum() > max(1, len(labels) / 2) and sizes[is_whole].sum() > 0.9 * len(part):
        text = (
            f"{name} splits the rows into {len(labels)} parts that look like whole events, but they"
            " are taken as one. If they are several events, name that column 'event'."
        )
        warn(CATEGORIES["SeveralEventsWarning"](text))
