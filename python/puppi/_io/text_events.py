"""Text event files and Delphes's pileup files, read by the `puppi` program's own readers."""

from __future__ import annotations

import contextlib
import os
import re
import sys
from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypedDict, Unpack

import numpy as np
from numpy.typing import NDArray

from puppi import _core
from puppi._arrays.flat import offsets_of
from puppi._base.files import reading
from puppi._base.warnings import PuppiWarning, warn

_TYPES = {"origin": np.int32, "pdg_id": np.int32, "vertex": np.int32, "charged": np.bool_}


@dataclass(frozen=True, eq=False)
class TextEvents:
    """Events as flat columns.

    Attributes:
        particles: ``pt``, ``eta``, ``phi``, ``mass``, ``origin``, ``pdg_id``, the ``vertex`` and
            ``charged`` that `puppi.sim` takes, a table's dz and times, and the extra columns.
            Those are doubles, unless they hold integers that a double would round.
        counts: The particles of each event, which may be none.
        n_pileup: NaN where the file does not tell it.
        labels: For each event, the columns that open the program's output, such as ``event``.
        format: "table", "PU14", "FastJet contrib text", "HepMC2", "HepMC3", "HEPEVT", "LHE" or
            "Delphes pileup".
    """

    particles: dict[str, NDArray[Any]]
    counts: NDArray[np.int64]
    n_pileup: NDArray[np.float64]
    labels: dict[str, NDArray[Any]]
    format: str

    @property
    def offsets(self) -> NDArray[np.int64]:
        return offsets_of(self.counts)


class ReadOptions(TypedDict, total=False):
    """How a file is read.

    Attributes:
        max_events: Stop after this many.
        tracker_eta: Unless a table states origins, charged particles within this abs(eta) are
            tracks. Default: 2.5.
        keep_invisible: Keep neutrinos and the like, as a table that states origins always does.
        extra: Also read a table's own columns, if they hold numbers.
        columns: From a quantity, such as "event", to the table's name for it, or to "" for none.
    """

    max_events: int | None
    tracker_eta: float
    keep_invisible: bool
    extra: Literal["all"]
    columns: Mapping[str, str] | None


def read_text_events(path: str | os.PathLike[str], **options: Unpack[ReadOptions]) -> TextEvents:
    """Read a whole file. A fault raises `InputError` with the file and the line."""
    with contextlib.closing(iterate_text_events(path, sys.maxsize, **options)) as parts:
        return next(parts)


def iterate_text_events(
    path: str | os.PathLike[str],
    step: int,
    *,
    source: Callable[[int], bytes] | None = None,
    **options: Unpack[ReadOptions],
) -> Generator[TextEvents, None, None]:
    """Yield `step` events at a time. If `source` gives the bytes, `path` only names them."""
    if unknown := options.keys() - ReadOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    most = options.get("max_events")
    left = sys.maxsize if most is None else most
    if min(step, left) < 1:
        raise ValueError("max_events and step must be at least 1")
    tracker_eta = options.get("tracker_eta", 2.5)
    if not tracker_eta >= 0:
        raise ValueError(f"tracker_eta must not be negative, but is {tracker_eta}")
    extra = bool(options.get("extra"))
    columns = dict(options.get("columns") or {})
    keep_invisible = bool(options.get("keep_invisible"))
    warned: set[str] = set()
    with contextlib.nullcontext(source) if source else reading(path) as read:
        reader = _core.EventReader(read, os.fsencode(path), columns, tracker_eta > 0, extra)
        while left > 0:
            part = reader.read(min(step, left), tracker_eta, keep_invisible)
            for note in part["notes"]:
                if note not in warned:
                    warned.add(note)
                    warn(PuppiWarning(note))
            if not part["counts"]:
                return
            events = _to_events(part)
            left -= len(events.counts)
            yield events


def _to_events(part: dict[str, Any]) -> TextEvents:
    return TextEvents(
        particles={
            name: _typed(values.splitlines())
            if isinstance(values, str)
            else np.frombuffer(values).astype(_TYPES.get(name, np.float64), copy=False)
            for name, values in part["particles"].items()
        },
        counts=np.frombuffer(part["counts"]).astype(np.int64),
        n_pileup=np.frombuffer(part["n_pileup"]),
        labels={
            name: _typed(cells, whole=not name.endswith("_weight"))
            for name, cells in part["labels"].items()
        },
        format=part["format"],
    )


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
