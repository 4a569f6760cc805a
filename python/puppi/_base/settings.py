"""Settings from the nested dicts in which C++ gives them."""

from __future__ import annotations

import dataclasses
import typing
from typing import Any, TypeVar

T = TypeVar("T")


class Settings:
    """A dataclass that can be unpickled after it has gained fields: those get their defaults."""

    __slots__ = ()

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        typing.cast(Any, self).__init__(**state[1])


def _convert(kind: Any, value: Any) -> Any:
    if isinstance(value, list):
        return [_convert(typing.get_args(kind)[0], item) for item in value]
    return from_dict(kind, value) if isinstance(value, dict) else value


def from_dict(cls: type[T], fields: dict[str, Any]) -> T:
    """Build a dataclass, and those within it."""
    kinds = {field.name: field.type for field in dataclasses.fields(typing.cast(Any, cls))}
    return cls(**{name: _convert(kinds[name], value) for name, value in fields.items()})
