"""Signs of a likely mistake. None changes a weight."""

from __future__ import annotations

import inspect
import itertools
import sys
import threading
import warnings
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from puppi import _core


class PuppiWarning(UserWarning):
    """The base of the package's warnings, to silence them or make errors of them all at once."""


def _category(kind: str, advice: str) -> type[PuppiWarning]:
    """C++'s ``no_pileup_tracks`` becomes `puppi.NoPileupTracksWarning`."""
    name = kind.title().replace("_", "").replace("Mev", "MeV") + "Warning"
    return type(name, (PuppiWarning,), {"__doc__": advice, "__module__": "puppi"})


_IN_ORDER_OF_BITS = [_category(kind, advice) for kind, advice in _core.warning_texts.items()]
CATEGORIES = {category.__name__: category for category in _IN_ORDER_OF_BITS}


def __getattr__(name: str) -> type[PuppiWarning]:
    if name not in CATEGORIES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return CATEGORIES[name]


def warn_of_events(bits: NDArray[Any]) -> None:
    """Give one warning of each kind that any event has. C++ sets a bit for each kind."""
    for bit, category in enumerate(_IN_ORDER_OF_BITS if bits.any() else ()):
        if count := np.count_nonzero(bits & (1 << bit)):
            warn(category(f"in {count} of {len(bits)} events: {category.__doc__}"))


def _user_frame() -> tuple[Any, int]:
    """Return the innermost frame outside the package, and its level as seen from the caller."""
    frame: Any = inspect.currentframe()
    level = 0
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "puppi":
        frame, level = frame.f_back, level + 1
    return frame, level


def warn(warning: PuppiWarning) -> None:
    """Point at the user's line, however deep the package's own calls go."""
    if call := lazy_call.get():
        call.warn(warning)
    else:
        warnings.warn(warning, stacklevel=_user_frame()[1])


lazy_call: ContextVar[LazyCall | None] = ContextVar("lazy_call", default=None)
"""Set while a Dask partition is being weighted."""

_call_numbers = itertools.count()
_reported: set[tuple[LazyCall, type]] = set()
_reporting = threading.Lock()


@dataclass(frozen=True)
class LazyCall:
    """Where the user made a call whose events are weighted later, perhaps in another process."""

    filename: str
    line: int
    module: str
    number: int = field(default_factory=_call_numbers.__next__)

    @classmethod
    def here(cls) -> LazyCall:
        frame = _user_frame()[0]
        return cls(frame.f_code.co_filename, frame.f_lineno, frame.f_globals.get("__name__", ""))

    def warn(self, warning: PuppiWarning) -> None:
        """Each process reports a kind once for a call, and not once for each partition."""
        category = type(warning)
        message = f"{warning} That count is of one Dask partition; the others are not reported."
        with _reporting:
            if (self, category) in _reported:
                return
            if _is_cluster_worker():
                # The worker's own output would go to a log that nobody reads.
                sys.modules["distributed"].warn(f"{self.filename}:{self.line}: {message}", category)
            else:
                warnings.warn_explicit(message, category, self.filename, self.line, self.module)
            _reported.add((self, category))


def _is_cluster_worker() -> bool:
    try:
        sys.modules["distributed"].get_worker()
    except (KeyError, ValueError):
        return False
    return True
