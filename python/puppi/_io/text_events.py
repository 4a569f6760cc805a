"""Tables, generators' events and Delphes's pileup files, read by the program's own readers."""

import contextlib
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from puppi import _core
from puppi._base.errors import InputError
from puppi._base.files import reading
from puppi._base.spellings import match
from puppi._base.warnings import PuppiWarning, warn
from puppi._io.source import RULES_NOT_APPLIED, Columns, FileEvents, Findings, Request, Source
from puppi._physics.cms import cms_origins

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


def _out_of_use(columns: Columns, chosen: Mapping[str, str]) -> Columns:
    """Rename those that the weights would take up by their names, against the user's choice."""
    taken = {*_core.measurement_names, "npu"} | ({"event"} if chosen.get("event") == "" else set())
    names = tuple(taken & chosen.keys())
    return {f"input_{x}" if match((x,), names) else x: values for x, values in columns.items()}


def _to_events(part: dict[str, Any], chosen: Mapping[str, str]) -> FileEvents:
    """The particles have the ``vertex`` and ``charged`` that `puppi.sim` takes."""
    columns = part["particles"]
    # A column with text in it stays text: the learned weights refuse it, and a preset lets it be.
    for name in {name for name, _, _ in part["texts"]}:
        texts = {line: text for own, line, text in part["texts"] if own == name}
        cells = zip(part["lines"].tolist(), columns[name].tolist(), strict=True)
        columns[name] = np.array([texts.get(line, str(value)) for line, value in cells])
    for name, values in _out_of_use(part["others"], chosen).items():
        # Integers that a double would round come as text.
        columns.setdefault(name, _typed(values.splitlines()) if isinstance(values, str) else values)
    if len(truth := list(filter(_LEADING_FRACTION.search, columns))) == 1:
        columns["leading_fraction"] = columns.pop(truth[0])
    labels = {x: _typed(c, whole=not x.endswith("_weight")) for x, c in part["labels"].items()}
    labels |= _out_of_use(part.get("per_event", {}), {x: "" for x in chosen if x == "npu"})
    return FileEvents(columns, part["counts"], part["n_pileup"], labels)


def _cms_columns(part: dict[str, Any]) -> Columns | None:
    """Return what CMS's rules for origins need, if the table has it."""
    own, header = part["particles"], tuple(part["header"])
    found = match(header, ("charge", "pv_assoc_quality", "from_pv", "vertex_ref", "puppiWeight"))
    columns = {x: part["others"][m.field] for x, m in found.items() if m.field in part["others"]}
    if not ("dz" in own and "charge" in columns and {"from_pv", "pv_assoc_quality"} & set(columns)):
        return None
    vertex = {"vertex_ref": own["vertex"]} if match(header, ("vertex",)) else {}
    return {name: own[name] for name in ("pt", "eta", "phi", "pdg_id", "dz")} | vertex | columns


class TextFile(Source):
    """Nothing is read before the events are asked for, since the file may be a pipe."""

    path: Path
    _rows = 0
    """How many particles to make room for at once."""

    def __init__(self, path: Path, request: Request, *, keep_invisible: bool = False) -> None:
        if not request.tracker_eta >= 0:
            raise ValueError(f"tracker_eta must not be negative, but is {request.tracker_eta}")
        self.path, self._request, self._keep_invisible = path, request, keep_invisible
        self._chosen, self._is_scattered = dict(request.columns or {}), False
        origins = "its column origin, or else from those of charge and vertex"
        self.findings = Findings(kind="table", particles="its rows", origins=origins)

    def _parse(
        self, read: Callable[..., Any], names: list[str] | None, step: int, left: int
    ) -> Iterator[dict[str, Any]]:
        reach, name = self._request.tracker_eta, os.fsencode(self.path)
        reader = _core.EventReader(read, name, names, self._chosen, reach > 0, self._is_scattered)
        while left > 0:
            part = reader.read(min(step, left), reach, self._keep_invisible, self._rows)
            if size := len(part["counts"]):
                yield part
            left = left - size if size == min(step, left) else 0

    def _parts(self, step: int, left: int) -> Iterator[dict[str, Any]]:
        with reading(self.path) as read:
            yield from self._parse(read, None, step, left)

    def steps(self, step: int, max_events: int | None = None) -> Iterator[FileEvents]:
        rules, reach, said = self._request.origin_rules, self._request.tracker_eta, set[str]()
        for part in self._parts(step, max_events or sys.maxsize):
            notes = part["notes"]
            if rules is not None and (columns := _cms_columns(part)):
                part["particles"]["origin"] = cms_origins(columns, rules=rules).astype(np.int32)
                self.findings.origins = f"by the rules {rules}"
                notes = notes[part["origins_from_dz"] :]  # The first is of the plain cut.
            elif rules is not None:
                notes.append(RULES_NOT_APPLIED)
            for note in [f"{self.path}: {note}" for note in notes] + part["dropped"]:
                if note not in said:
                    said.add(note)
                    warn(PuppiWarning(note))
            if part["format"] != "table":
                self.findings = Findings(
                    kind=part["format"],
                    particles="the visible final particles",
                    origins=f"tracks within |eta| < {reach}, by their collision",
                    n_pileup="the collisions beside the hard one",
                )
            events = _to_events(part, self._chosen)
            is_hard = events.particles["vertex"] <= 0
            yield events.generated(is_hard) if self._request.generated else events

    def read(self, start: int, stop: int) -> FileEvents:
        try:
            return super().read(start, stop)
        except InputError as error:
            if error.field != "event" or self._is_scattered or self.path.is_fifo():
                raise
        self._is_scattered = True  # An event's rows lie far apart.
        return super().read(start, stop)


def read_text_events(
    path: str | os.PathLike[str], *, max_events: int | None = None, keep_invisible: bool = False
) -> FileEvents:
    """Read a whole file, with its neutrinos and the like if they are asked for."""
    file = TextFile(Path(path), Request(), keep_invisible=keep_invisible)
    return file.read(0, max_events or sys.maxsize)
