"""ROOT files: finding the tree that one of the formats knows, and reading it."""

import dataclasses
import re
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import uproot

from puppi import _core
from puppi._base.errors import InputError
from puppi._base.warnings import PuppiWarning
from puppi._io import delphes, edm4hep, nanoaod
from puppi._io.branches import EVENTS_TO_LOOK_AT, Branches, Layout
from puppi._io.source import RULES_NOT_APPLIED, FileEvents, Request, Source

_FORMATS = (delphes, nanoaod, edm4hep)

# By the name of a tree, class or branch. Each takes its own framework to unpack.
_OTHER_FORMATS = {
    "patPackedCandidates_|recoPFCandidates_": "CMS's MiniAOD or AOD. Make PFNano of it with CMSSW."
    f"\n{nanoaod.WHAT_TO_WRITE}",
    r"CollectionTree|Aux(Dyn)?[.:]": "ATLAS's xAOD. Write its flow objects to a table or Parquet,"
    " with event, pt [MeV], eta, phi, mass [MeV] and each track's origin.",
    "hepmc3_|GenEventData": "HepMC3's ROOT tree. Convert it to HepMC3's ASCII format, as HepMC3's"
    " example convert_example does with -i hepmc3roottree -o hepmc3.",
}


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
            seen = []
            for name, kind in file.classnames(cycle=False).items():
                seen += [name, kind]
                if kind.endswith(("TTree", "RNTuple")):
                    tree = file[name]
                    self._start: Branches | None = Branches(tree, 0, EVENTS_TO_LOOK_AT)
                    if layout := _recognise(self._start, request):
                        self._read, self.findings = layout
                        self._tree_name, self.n_events = name, tree.num_entries
                        self._note_unused_options()
                        return
                    seen += self._start.keys.values()
            for pattern, advice in _OTHER_FORMATS.items():
                if re.search(pattern, " ".join(seen)):
                    raise InputError(f"it cannot be read here, as it is {advice}", "particles")
            if request.generated:
                places = "Delphes's Particle, PFNano's GenCands or EDM4hep's MCParticles"
                raise InputError(f"it has no generated particles, such as {places}", "generated")
            advice = "\n".join(module.WHAT_TO_WRITE for module in _FORMATS)
            raise InputError(f"it has no particles to weight.\n{advice}", "particles")

    def _note_unused_options(self) -> None:
        request, texts = self._request, []
        if request.origin_rules is not None and not self.findings.uses_rules:
            texts.append(RULES_NOT_APPLIED)
        if any(
            x or name not in _core.measurement_names for name, x in (request.columns or {}).items()
        ):
            texts.append("columns is for tables: in a ROOT file it can only leave out dz or times")
        self.findings.warnings += map(PuppiWarning, texts)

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
                events = self._read(self._start.of_range(start, stop))
            else:
                with uproot.open({self.path: None}, array_cache=None) as file:
                    events = self._read(Branches(file[self._tree_name], start, stop))
        for name in _core.measurement_names:
            if (self._request.columns or {}).get(name) == "":
                events.particles.pop(name, None)
        return events

    def steps(self, step: int, max_events: int | None = None) -> Iterator[FileEvents]:
        total = self.n_events if max_events is None else min(self.n_events, max_events)
        for start in range(0, total, step):
            yield self.read(start, min(start + step, total))
