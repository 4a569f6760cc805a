"""Signs of a likely mistake. None changes a weight."""

from __future__ import annotations

import inspect
import itertools
import sys
import threading
import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from puppi import _core


class PuppiWarning(UserWarning):
    """The base of the package's warnings, to silence them or make errors of them all at once."""


class MomentaInMeVWarning(PuppiWarning):
    """The particles are far too hard for momenta in GeV."""


class NoPileupTracksWarning(PuppiWarning):
    """A busy event has no pileup track to calibrate on."""


class HardDepositRemovedWarning(PuppiWarning):
    """Tens of GeV of unknown particles were removed from one spot."""


_CATEGORIES = {
    "momenta_in_mev": MomentaInMeVWarning,
    "no_pileup_tracks": NoPileupTracksWarning,
    "hard_deposit_removed": HardDepositRemovedWarning,
}


def count_warnings(bits: NDArray[Any]) -> list[PuppiWarning]:
    """Return one warning of each kind that any event has. C++ sets a bit for each kind."""
    return [
        _CATEGORIES[kind](f"in {count} of {len(bits)} events: {text}")
        for bit, (kind, text) in enumerate(_core.warning_texts.items())
        if (count := np.count_nonzero(bits & (1 << bit)))
    ]


def _user_frame() -> tuple[Any, int]:
    """Return the innermost frame outside the package, and its level as seen from the caller."""
    frame: Any = inspect.currentframe()
    level = 0
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "puppi":
        frame, level = frame.f_back, level + 1
    return frame, level


def warn(warning: PuppiWarning) -> None:
    """Point at the user's line, however deep the package's own calls go."""
    warnings.warn(warning, stacklevel=_user_frame()[1])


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
