"""pandas's frames and series, and what an index says about their rows."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from puppi._arrays import arrow, numpy
from puppi._arrays.flat import Flat, Values, is_from, one_event, spread
from puppi._arrays.grouping import UNNAMED, Grouping
from puppi._base.errors import input_error
from puppi._base.spellings import key_kind
from puppi._base.warnings import PuppiWarning, warn


def _as_arrow(given: Any) -> Any:
    """None unless Arrow holds the series."""
    is_arrow = hasattr(getattr(given, "dtype", None), "pyarrow_dtype")
    return getattr(given, "array", given).__arrow_array__() if is_arrow else None


def flatten(name: str, given: Any) -> Flat:
    if (column := _as_arrow(given)) is not None:
        return arrow.flatten(name, column)
    if isinstance(getattr(given, "dtype", None), np.dtype | None):
        return numpy.flatten(name, given)
    missing = np.asarray(given.isna())
    present, _ = numpy.split_mask(name, np.asarray(given[~missing]))
    return one_event(*spread(present, missing if missing.any() else None))


def fields_of(given: Any) -> list[Any]:
    if hasattr(type(given), "columns"):
        return list(given.columns)
    return [] if (column := _as_arrow(given)) is None else arrow.fields_of(column)


def take(records: Any, fields: list[Any]) -> list[object]:
    if hasattr(type(records), "columns"):
        return [records[field] for field in fields]
    return arrow.take(_as_arrow(records), fields)


def labelled(values: Values, grouping: Grouping) -> Any:
    """Return a number per event as a series, indexed by the events' keys."""
    import pandas as pd

    names = [None if name.startswith(UNNAMED) else name for name in grouping.labels]
    index = pd.MultiIndex.from_arrays(list(grouping.labels.values()), names=names)
    return pd.Series(values, index if len(names) > 1 else index.get_level_values(0))


def index_of(given: Any) -> Any:
    return given.index if is_from("pandas", given) and hasattr(type(given), "index") else None


def aligned(name: str, given: Any, index: Any) -> object:
    """Put a series that has the particles' labels, but in another order, into their order."""
    own = index_of(given)
    if own is None or index is None or own.equals(index) or own.shape != index.shape:
        return given
    if own.nlevels != index.nlevels or not own.sort_values().equals(index.sort_values()):
        return given
    # Labels that count the rows may be left from a shuffle, or be no labels at all.
    counts_rows = any(np.array_equal(labels, np.arange(len(own))) for labels in (own, index))
    if counts_rows or not own.is_unique:
        raise input_error(
            name,
            "has the particles' index in another order: pass it with .loc[particles.index] to"
            " match the labels, or with .to_numpy() to match the rows",
        )
    return given.reindex(index)


def _particle_levels(index: Any, kinds: list[str | None]) -> list[int]:
    """Return the levels that number the particles within an event."""
    unknown = [level for level, kind in enumerate(kinds) if kind is None]
    if within := [level for level in unknown if "subentry" in str(index.names[level])]:
        return within
    if "event" not in kinds:
        return unknown[-1:]
    last_key = max(level for level, kind in enumerate(kinds) if kind is not None)
    return [level for level in unknown if level > last_key] or unknown[-1:] * index.is_unique


def _level_name(index: Any, level: int) -> str:
    return f"{UNNAMED} {level}" if index.names[level] is None else str(index.names[level])


def _count_events(keys: Mapping[str, Any]) -> int:
    columns = {name: np.unique(key, return_inverse=True)[1] for name, key in keys.items()}
    return len(Grouping(columns).offsets) - 1


def with_index_keys(columns: dict[str, Any], index: Any) -> dict[str, Any]:
    """Return the table's key columns, after the levels of its index that tell events apart."""
    kinds = [key_kind(name) for name in index.names]
    has_event_column = any(key_kind(name) == "event" for name in columns)
    if index.names == ["entry"] and index.is_unique:  # ak.to_dataframe, of one event.
        return columns
    if kinds == [None]:
        if not has_event_column and not index.is_unique:
            warn(
                PuppiWarning(
                    "the index repeats, but does not tell the events apart. If it numbers them,"
                    " use .rename_axis('event'); if it does not, use .reset_index(drop=True)."
                )
            )
        return columns

    within = _particle_levels(index, kinds)
    outer = [level for level in range(index.nlevels) if level not in within]
    levels = {_level_name(index, level): index.get_level_values(level) for level in outer}
    keys = levels | columns
    if has_event_column:
        if "event" not in kinds and _count_events(keys) > _count_events(
            {name: key for name, key in keys.items() if key_kind(name)}
        ):
            raise input_error(
                "index",
                f"splits rows with one event number by {', '.join(levels)}. If they are different"
                " events, name that level 'run'; if not, use .reset_index(drop=True)",
            )
    elif within and not index.is_unique:
        repeated = index[index.duplicated()][:1].tolist()[0]
        raise input_error(
            "index",
            f"repeats {repeated}, so its last level does not number an event's"
            " particles. Join frames with pd.concat(frames, keys=range(len(frames))), or keep only"
            " the levels that tell events apart, and name them run, lumi and event",
        )
    elif within and "event" not in kinds and 1 < len(index) == _count_events(keys):
        raise input_error("index", "would make each row an event. Name the events' level 'event'")
    return keys
