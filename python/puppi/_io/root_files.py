"""The particles in Delphes's and CMS's ROOT files, whether TTree or RNTuple."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import awkward as ak
import numpy as np
import uproot

from puppi._base.enums import Origin
from puppi._base.errors import InputError
from puppi._base.spellings import match
from puppi._physics.cms import cms_origins
from puppi._physics.origins import OriginRules

Columns: TypeAlias = dict[str, Any]
Layout: TypeAlias = Callable[["Branches"], tuple[Columns, Columns]]
"""Reads the columns per particle and those per event."""

_CANDIDATES = ("ParticleFlowCandidate",)
_ENERGY_FLOW = ("EFlowTrack", "EFlowPhoton", "EFlowNeutralHadron")
_CMS_COLLECTIONS = ("PFCands", "PFCand")
_EVENTS_TO_PEEK_AT = 10

_WHAT_TO_WRITE = """\
Delphes: in the card's TreeWriter, add the vertices and the three branches from before any pileup \
subtraction, with the module names of your card:
  add Branch PileUpMerger/vertices Vertex Vertex
  add Branch HCal/eflowTracks EFlowTrack Track
  add Branch ECal/eflowPhotons EFlowPhoton Tower
  add Branch HCal/eflowNeutralHadrons EFlowNeutralHadron Tower
or a merger of all three as ParticleFlowCandidate.
CMS: write all of PFNano's PFCands, with pt, eta, phi, mass, pdgId, charge, dz and fromPV."""


class Branches:
    """A range of a tree's events. Each dot in a branch's name reads as an underscore."""

    def __init__(self, tree: Any, start: int, stop: int) -> None:
        self._tree, self._start, self._stop = tree, start, min(stop, tree.num_entries)
        # A TTree's paths repeat the parent, as in "Vertex/Vertex.Z".
        self.keys = {key.rpartition("/")[2].replace(".", "_"): key for key in tree.keys()}  # noqa: SIM118

    def __contains__(self, name: str) -> bool:
        return name in self.keys

    def __getitem__(self, name: str) -> Any:
        if name not in self.keys:
            raise InputError(f"the branch {name} is missing.\n{_WHAT_TO_WRITE}", name)
        branch = self._tree[self.keys[name]]
        return branch.array(entry_start=self._start, entry_stop=self._stop)

    def count(self, name: str) -> Any:
        """Return a branch of counts, or NaN if there is none."""
        if name in self:
            return ak.values_astype(self[name], np.float64)
        return np.full(self._stop - self._start, np.nan)


def _codes(values: Any) -> Any:
    return ak.values_astype(values, np.int8)


def _delphes_collection(branches: Branches, name: str) -> Columns:
    """Delphes's class Tower has no charge, id or mass, and calls its pT ET."""
    is_tower = name in _ENERGY_FLOW[1:]
    pt = branches[f"{name}_ET" if is_tower else f"{name}_PT"]
    columns = {"pt": pt, "eta": branches[f"{name}_Eta"], "phi": branches[f"{name}_Phi"]}
    columns["mass"] = branches[f"{name}_Mass"] if f"{name}_Mass" in branches else pt * 0
    if is_tower:
        zeros = ak.zeros_like(pt, dtype=np.int32)
        pdg_id = zeros + 22 if name == "EFlowPhoton" else zeros
        return columns | {"pdg_id": pdg_id, "charge": zeros, "origin": _codes(zeros)}
    charge = branches[f"{name}_Charge"]
    of_track = ak.where(branches[f"{name}_IsRecoPU"] != 0, Origin.pileup, Origin.leading)
    origin = _codes(ak.where(charge != 0, of_track, Origin.unknown))
    return columns | {"pdg_id": branches[f"{name}_PID"], "charge": charge, "origin": origin}


def _delphes(names: tuple[str, ...], truth: bool, branches: Branches) -> tuple[Columns, Columns]:
    parts = [_delphes_collection(branches, name) for name in names]
    for name, part in zip(names, parts, strict=True):
        if truth:  # A difference of sums, which rounding can take out of range.
            fraction = branches[f"{name}_HardEnergyFraction"]
            part["leading_fraction"] = np.minimum(np.maximum(fraction, 0), 1)
    particles = {key: ak.concatenate([part[key] for part in parts], axis=1) for key in parts[0]}
    return particles, {"n_pileup": branches.count("Vertex_size")}


def _delphes_layout(choices: Sequence[tuple[str, ...]], first: Branches) -> Layout:
    def count_pileup_tracks(names: tuple[str, ...]) -> int:
        return int(ak.sum(_delphes_collection(first, names[0])["origin"] == Origin.pileup))

    # Stock cards merge the candidates after the pileup tracks have been taken out.
    names = max(choices, key=count_pileup_tracks)
    if not all(f"{name}_HardEnergyFraction" in first for name in names):
        return partial(_delphes, names, False)
    # Only the module SimpleCalorimeter fills it for neutrals. The others leave zeros.
    particles, _ = _delphes(names, True, first)
    is_filled = ak.any(particles["leading_fraction"][particles["charge"] == 0] > 0)
    return partial(_delphes, names, bool(is_filled))


def _stored_origins(charge: Any, weight: Any) -> Any:
    """CMS gives a track the weight 0 or 1, unless it leaves its origin unknown."""
    of_track = ak.where(weight == 0, Origin.pileup, _codes(weight == 1) * Origin.leading)
    return _codes(ak.where(charge != 0, of_track, Origin.unknown))


def _pfnano(name: str, rules: OriginRules | None, branches: Branches) -> tuple[Columns, Columns]:
    stored = {"pt": "pt", "eta": "eta", "phi": "phi", "mass": "mass", "pdg_id": "pdgId"}
    stored["charge"] = "charge"
    particles = {field: branches[f"{name}_{own}"] for field, own in stored.items()}
    own_keys = tuple(key for key in branches.keys if key.startswith(f"{name}_"))
    wanted = ("dz", "pv_assoc_quality", "from_pv", "vertex_ref", "puppiWeight", "puppiWeightNoLep")
    particles |= {field: branches[found.field] for field, found in match(own_keys, wanted).items()}

    # Without fromPV the rules give an estimate, while the stored weights hold CMS's own decision.
    can_derive = "dz" in particles and {"from_pv", "pv_assoc_quality"} & particles.keys()
    prefer_stored = rules is None and not (can_derive and "from_pv" in particles)
    if prefer_stored and "puppiWeight" in particles:
        particles["origin"] = _stored_origins(particles["charge"], particles["puppiWeight"])
    elif can_derive:
        particles["origin"] = cms_origins(particles, rules=rules)
    else:
        raise InputError(
            f"{name} has neither dz with fromPV or pvAssocQuality, to give tracks their origin."
            f"\n{_WHAT_TO_WRITE}",
            "origin",
        )
    labels = {key: branches[key] for key in ("run", "luminosityBlock", "event") if key in branches}
    return particles, {"n_pileup": branches.count("PV_npvsGood")} | labels


def _layout_of(first: Branches, rules: OriginRules | None) -> Layout | None:
    written = [c for c in (_CANDIDATES, _ENERGY_FLOW) if all(f"{name}_Eta" in first for name in c)]
    if written:
        return _delphes_layout(written, first)
    names = [name for name in _CMS_COLLECTIONS if f"{name}_pt" in first]
    return partial(_pfnano, names[0], rules) if names else None


class RootFile:
    """Finds a file's particles. It holds no open file, so that it can travel to a Dask worker."""

    def __init__(self, path: Path | str, rules: OriginRules | None) -> None:
        self._path = path
        with self._open() as file:
            for name, kind in file.classnames(cycle=False).items():
                if not kind.endswith(("TTree", "RNTuple")):
                    continue
                tree = file[name]
                if layout := _layout_of(Branches(tree, 0, _EVENTS_TO_PEEK_AT), rules):
                    self._tree_name, self._layout = name, layout
                    self.n_events: int = tree.num_entries
                    return
            raise InputError(f"it has no particles to weight.\n{_WHAT_TO_WRITE}", "particles")

    @contextmanager
    def _open(self) -> Iterator[Any]:
        """Any fault names the file."""
        try:
            with uproot.open({self._path: None}) as file:
                yield file
        except InputError as error:
            message = f"{self._path}: {error}"
            raise InputError(message, error.field, error.event, error.particle) from None
        except Exception as error:  # Each of uproot's decompressors has a class of its own.
            is_unreachable = isinstance(error, OSError) and (
                error.errno or "://" in str(self._path)
            )
            if is_unreachable or isinstance(error, ImportError | MemoryError):
                raise
            raise InputError(f"{self._path}: it is damaged or cut short: {error}") from error

    def read(self, start: int, stop: int) -> tuple[Columns, Columns]:
        with self._open() as file:
            return self._layout(Branches(file[self._tree_name], start, stop))
