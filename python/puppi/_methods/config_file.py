"""Configuration files, through the program's own reader. Only TOML's syntax is Python's."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Callable
from typing import Any

from puppi import _core
from puppi._base.errors import ConfigError, InputError


def parse(read: Callable[[int], bytes], path: str | os.PathLike[str] = "") -> dict[str, Any]:
    """Return the checked fields of a Config. Messages start with `path`."""
    name = os.fsencode(path)
    try:
        document = tomllib.loads(_core.config_text(read, name))
    except InputError as error:
        raise ConfigError(str(error)) from None
    except (ValueError, RecursionError) as error:
        place = f"{os.fspath(path)}: " if name else ""
        raise ConfigError(f"{place}this is not TOML: {error}") from None
    return _core.config_from_document(document, name)
