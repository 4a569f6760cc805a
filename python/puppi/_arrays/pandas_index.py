"""What the index of a pandas series says about its rows."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from puppi._arrays.flat import Array, is_from
from puppi._arrays.grouping import UNNAMED, Grouping
from puppi._base.errors import input_error
from puppi._base.spellings import key_kind
from puppi._base.warnings import PuppiWarning, warn


def index_of(given: Any) -> Any:
    return given.index if is_from("pandas", given) and hasattr(type(given), "index") else None


def aligned(name: str, given: Array, index: Any) -> Array:
    """Put a series that has the particles' labels, but in another order, into their order."""
    own = index_of(given)
    if own is None or index is None or own.equals(index) or own.shape != index.shape:
        return given
    if own.nlevels != index.nlevels or not own.sort_values().equals(index.sort_values()):
        return given
    # Labels that count the rows may be left from a shuffle, or be no labels at all.
    if not own.is_unique or any(labels.equals(_counting(labels)) for labels in (own, index)):
        raise input_error(
            name,
            "has the particles' index in another order: pass it with .loc[particles.index] to"
            " match the labels, or with .to_numpy() to match the rows",
        )
    return given.reindex(index)


def _counting(index: Any) -> Any:
    import pandas as pd

    return pd.RangeIndex(len(index))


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


def _count_events(keys: Mapping[str, Array]) -> int:
    columns = {name: np.unique(key, return_inverse=True)[1] for name, key in keys.items()}
    return len(Grouping(columns, from_pandas=False).offsets) - 1


def with_index_keys(columns: dict[str, NDArray[Any]], index: Any) -> dict[str, Array]:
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
