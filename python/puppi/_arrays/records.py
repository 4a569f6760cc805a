"""Until sim.py and plot/_table.py have moved to arguments.py."""

from typing import Any

from puppi._arrays import arguments
from puppi._arrays.arguments import is_records

__all__ = ["gather", "gather_records", "is_records"]


def gather(*given: Any) -> dict[str, Any]:
    return {argument.name: argument for argument in arguments.gather(*given)}


def gather_records(*given: Any) -> dict[str, Any]:
    return {argument.name: argument for argument in arguments.gather_records(*given)}
