"""Tables, generators' events and Delphes's pileup files, read by the program's own readers."""

import contextlib
import os
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from puppi import _core
from puppi._base.files import reading
from puppi._base.warnings import PuppiWarning, warn
from puppi._io.source import FileEvents, Findings, Request, Source

_TYPES = {"origin": np.int32, "pdg_id": np.int32, "vertex": np.int32, "charged": np.bool_}
_LEADING_FRACTION = re.compile(r"(^|[\W_])leading[\W_]?fraction$", re.IGNORECASE)


def _typed(cells: list[str], *, whole: bool = True) -> NDArray[Any]:
    """Numbers where that loses nothing, and else text: 007 is not 7, and a double has 15 digits."""
    text = np.array(cells, dtype=str)
    if any(re.match(r"[-+]?0\d|.*_", cell) for cell in cells):
        return text
    for kind in (np.int64, np.uint64) if whole else ():
        with contextlib.suppress(ValueError, OverflowError):
            return text.astype(kind)
    if whole and any(re.fullmatch(r"-?\d{16,}", cell) for cell in cells):
        return text
    try:
        return np.array([cell or "nan" for cell in cells]).astype(np.float64)
    except ValueError:
        return text


def _to_events(part: dict[str, Any]) -> FileEvents:
    """The particles have the ``vertex`` and ``charged`` that `puppi.sim` takes."""
    columns = {
        name: _typed(values.splitlines())
        if isinstance(values, str)  # Integers that a double would round.
        else np.frombuffer(values).astype(_TYPES.get(name, np.float64), copy=False)
        for name, values in part["particles"].items()
    }
    if len(truth := list(filter(_LEADING_FRACTION.search, columns))) == 1:
        columns["leading_fraction"] = columns.pop(truth[0])
    labels = {x: _typed(c, whole=not x.endswith("_weight")) for x, c in part["labels"].items()}
    counts = np.frombuffer(part["counts"]).astype(np.int64)
    return FileEvents(columns, counts, np.frombuffer(part["n_pileup"]), labels)


class TextFile(Source):
    """Nothing is read before the events are asked for, since the file may be a pipe."""

    def __init__(self, path: Path, request: Request, *, keep_invisible: bool = False) -> None:
        if not request.tracker_eta >= 0:
            raise ValueError(f"tracker_eta must not be negative, but is {request.tracker_eta}")
        self.path, self._request, self._keep_invisible = path, request, keep_invisible
        origins = "its column origin, or else from those of charge and vertex"
        self.findings = Findings(kind="table", particles="its rows", origins=origins)

    def _parse(self, read: Callable[[int], bytes], step: int, left: int) -> Iterator[FileEvents]:
        columns, reach = dict(self._request.columns or {}), self._request.tracker_eta
        reader = _core.EventReader(read, os.fsencode(self.path), columns, reach > 0, True)
        notes: list[str] = []
        while left > 0:
            part = reader.read(min(step, left), reach, self._keep_invisible)
            for note in (note for note in part["notes"] if note not in notes):
                notes.append(note)
                warn(PuppiWarning(note))
            if not part["counts"]:
                return
            if part["format"] != "table":
                self.findings = Findings(
                    kind=part["format"],
                    particles="the visible final particles",
                    origins=f"tracks within |eta| < {reach}, by their collision",
                    n_pileup="the collisions beside the hard one",
                )
            events = _to_events(part)
            left -= len(events.counts)
            is_hard = events.particles["vertex"] <= 0
            yield events.generated(is_hard) if self._request.generated else events

    def steps(self, step: int, max_events: int | None = None) -> Iterator[FileEvents]:
        with reading(self.path) as read:
            yield from self._parse(read, step, max_events or sys.maxsize)


def read_text_events(
    path: str | os.PathLike[str], *, max_events: int | None = None, keep_invisible: bool = False
) -> FileEvents:
    """Read a whole file, with its neutrinos and the like if they are asked for."""
    file = TextFile(Path(path), Request(), keep_invisible=keep_invisible)
    return file.read(0, max_events or sys.maxsize)
