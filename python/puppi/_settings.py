"""Settings as nested dicts, the form in which C++ and configuration files give them."""

from __future__ import annotations

import dataclasses
import difflib
import functools
import typing
from collections.abc import Iterable
from typing import Any, TypeVar

from ._errors import ConfigError

T = TypeVar("T")


def suggestion(word: str, known: Iterable[str]) -> str:
    """A name that holds the word, as cone_radius does radius, is nearer than any other."""
    word = word.lower()
    nearest = max(
        known, key=lambda name: (word in name, difflib.SequenceMatcher(None, word, name).ratio())
    )
    return f"did you mean '{nearest}'?"


@functools.cache
def _field_types(cls: Any) -> dict[str, Any]:
    return {field.name: field.type for field in dataclasses.fields(cls)}


def _convert(kind: Any, value: Any, path: str) -> Any:
    if typing.get_origin(kind) is list:
        if not isinstance(value, list):
            raise ConfigError(f"{path} must be a list of tables, each under [[...]]", path)
        (item_kind,) = typing.get_args(kind)
        return [_convert(item_kind, item, f"{path}[{i}]") for i, item in enumerate(value)]
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        if not isinstance(value, dict):
            raise ConfigError(f"{path} must be a table", path)
        return from_dict(kind, value, f"{path}.")
    return value


def from_dict(cls: type[T], fields: dict[str, Any], prefix: str = "") -> T:
    """Build a dataclass. A field that is left out keeps its default, and C++ checks the values."""
    kinds = _field_types(typing.cast(Any, cls))
    for name in fields:
        if name not in kinds:
            path = prefix + name
            raise ConfigError(f"unknown key '{path}'; {suggestion(name, kinds)}", path)
    return cls(**{name: _convert(kinds[name], v, prefix + name) for name, v in fields.items()})
