"""The configuration file that the `puppi` program and the tuner also use: TOML, with a version."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator
from typing import Any

from ._errors import ConfigError

_VERSION = 1


def parse(text: str) -> dict[str, Any]:
    try:
        fields = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ConfigError(f"this is not TOML: {error}") from None
    version = fields.pop("version", None)
    if version is None:
        raise ConfigError(f"the file must start with 'version = {_VERSION}'", "version")
    if type(version) is not int or version != _VERSION:
        raise ConfigError(f"version is {version!r}, but only {_VERSION} can be read", "version")
    return fields


def _lines(fields: dict[str, Any], prefix: str) -> Iterator[str]:
    """The standard library cannot write TOML, and these fields need very little of it."""
    for key, value in fields.items():
        if isinstance(value, str):
            yield f'{key} = "{value}"'
        elif not isinstance(value, dict | list):
            yield f"{key} = {value!r}".lower()
    for key, value in fields.items():
        if isinstance(value, dict):
            yield f"\n[{prefix}{key}]"
            yield from _lines(value, f"{prefix}{key}.")
        elif isinstance(value, list):
            for entry in value:
                yield f"\n[[{prefix}{key}]]"
                yield from _lines(entry, f"{prefix}{key}.")


def to_text(fields: dict[str, Any]) -> str:
    return "\n".join(
        ("# A PUPPI configuration.", f"version = {_VERSION}\n", *_lines(fields, ""), "")
    )
