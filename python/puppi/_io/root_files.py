"""ROOT files: finding the tree that one of the formats knows, and reading it."""

import dataclasses
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import uproot

from puppi._base.errors import InputError
from puppi._io import delphes, edm4hep, nanoaod
from puppi._io.branches import EVENTS_TO_LOOK_AT, Branches, Layout
from puppi._io.source import FileEvents, Request, Source

_FORMATS = (delphes, nanoaod, edm4hep)


def _recognise(start: Branches, request: Request) -> Layout | None:
    ways = (module.generated if request.generated else module.reconstructed for module in _FORMATS)
    return next(filter(None, (way(start, request) for way in ways)), None)


class RootFile(Source):
    """The file stays open while this lives. A copy opens it anew for each range that it reads."""

    n_events: int
    _read: Callable[[Branches], FileEvents]

    def __init__(self, path: Path | str, request: Request) -> None:
        self.path, self._request = path, request
        with self._naming_faults():
            file = uproot.open({path: None}, array_cache=None)
            weakref.finalize(self, file.close)
            for name, kind in file.classnames(cycle=False).items():
                if kind.endswith(("TTree", "RNTuple")):
                    tree = file[name]
                    self._start: Branches | None = Branches(tree, 0, EVENTS_TO_LOOK_AT)
                    if layout := _recognise(self._start, request):
                        self._read, self.findings = layout
                        self._tree_name, self.n_events = name, tree.num_entries
                        return
            if request.generated:
                places = "Delphes's Particle, PFNano's GenCands or EDM4hep's MCParticles"
                raise InputError(f"it has no generated particles, such as {places}", "generated")
            advice = "\n".join(module.WHAT_TO_WRITE for module in _FORMATS)
            raise InputError(f"it has no particles to weight.\n{advice}", "particles")

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_start": None}

    @contextmanager
    def _naming_faults(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            message = f"{self.path}: {error}"
            raise InputError(message, error.field, error.event, error.particle) from None
        except Exception as error:  # Each of uproot's decompressors has a class of its own.
            is_unreachable = isinstance(error, OSError) and (error.errno or "://" in str(self.path))
            if is_unreachable or isinstance(error, ImportError | MemoryError | Warning):
                raise
            raise InputError(f"{self.path}: it is damaged or cut short: {error}") from error

    @property
    def has_generated(self) -> bool:
        try:
            RootFile(self.path, dataclasses.replace(self._request, generated=True, collection=None))
        except InputError as error:
            if error.field:
                return False
            raise
        return True

    def read(self, start: int, stop: int) -> FileEvents:
        with self._naming_faults():
            if self._start is not None:
                return self._read(self._start.of_range(start, stop))
            with uproot.open({self.path: None}, array_cache=None) as file:
                return self._read(Branches(file[self._tree_name], start, stop))

    def steps(self, step: int, max_events: int | None = None) -> Iterator[FileEvents]:
        total = self.n_events if max_events is None else min(self.n_events, max_events)
        for start in range(0, total, step):
            yield self.read(start, min(start + step, total))
