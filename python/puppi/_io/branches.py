"""The branches of a ROOT tree, whether TTree or RNTuple, as flat NumPy arrays."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import awkward as ak
import numpy as np
from numpy.typing import NDArray

from puppi._arrays.flat import offsets_of
from puppi._base.enums import Origin
from puppi._base.errors import InputError
from puppi._io.source import FileEvents, Findings, Request

EVENTS_TO_LOOK_AT = 10

_Lists: TypeAlias = tuple[NDArray[Any], NDArray[np.int64]]
"""The values of all events, one after another, and how many each event has."""


def _read(branch: Any, start: int, stop: int) -> _Lists:
    layout = branch.array(entry_start=start, entry_stop=stop).layout
    offsets = np.arange(len(layout) + 1)
    if layout.is_list:
        layout = layout.to_ListOffsetArray64(True)
        offsets, layout = layout.offsets.data, layout.content
    if layout.is_record and layout.has_field("refs"):  # Of a TRefArray, take the first.
        layout = ak.fill_none(ak.firsts(layout["refs"]), 0, highlevel=False)
    elif layout.is_record:  # A TRef.
        layout = layout["ref"]
    return layout.to_backend_array()[: offsets[-1]], np.diff(offsets)


class Branches:
    """A range of a tree's events. Each dot in a branch's name reads as an underscore."""

    def __init__(self, tree: Any, start: int, stop: int) -> None:
        self._tree, self.events = tree, range(start, min(stop, tree.num_entries))
        # A TTree's paths repeat the parent, as in "Vertex/Vertex.Z".
        self.keys = {key.rpartition("/")[2].replace(".", "_"): key for key in tree.keys()}  # noqa: SIM118
        self._arrays: dict[str, _Lists] = {}
        self._first_baskets: dict[str, _Lists] = {}

    def of_range(self, start: int, stop: int) -> Branches:
        """Return other events of the same tree."""
        other = copy.copy(self)
        other.events, other._arrays = range(start, min(stop, self._tree.num_entries)), {}
        return other

    def load(self, name: str) -> _Lists:
        if name not in self.keys:
            raise InputError(f"the branch {name} is missing", name)
        if name not in self._arrays:
            self._arrays[name] = self._read(name, self.events.start, self.events.stop)
        return self._arrays[name]

    def _read(self, name: str, start: int, stop: int) -> _Lists:
        """A basket is unpacked whole and may hold the whole file, so the first ones are kept."""
        branch = self._tree[self.keys[name]]
        if name not in self._first_baskets:
            if start > 0 or stop > EVENTS_TO_LOOK_AT:
                return _read(branch, start, stop)
            ends = (end for end in getattr(branch, "entry_offsets", ()) if end >= stop)
            self._first_baskets[name] = _read(branch, 0, next(ends, stop))
        values, counts = self._first_baskets[name]
        first, last = offsets_of(counts)[np.minimum([start, stop], len(counts))]
        if stop <= len(counts):
            return values[first:last], counts[start:stop]
        rest = _read(branch, max(start, len(counts)), stop)
        return np.concatenate([values[first:], rest[0]]), np.concatenate([counts[start:], rest[1]])

    def n_pileup(self, name: str) -> NDArray[np.float64]:
        """Return a branch of counts, or NaN if there is none."""
        found = self.load(name)[0] if name in self.keys else np.full(len(self.events), np.nan)
        return found.astype(np.float64)

    def __getitem__(self, name: str) -> Collection:
        return Collection(self, name)

    def collections(self, leaf: str, *others: str) -> list[Collection]:
        """Return those that have all of these leaves."""
        names = [key.removesuffix(f"_{leaf}") for key in self.keys if key.endswith(f"_{leaf}")]
        counters = {f"n{name}" for name in names}  # uproot writes one for each branch.
        return [self[name] for name in names if name not in counters and self[name].has(*others)]


@dataclass(frozen=True)
class Collection:
    """The branches that share a prefix. Each is one of its leaves."""

    tree: Branches
    name: str

    def has(self, *leaves: str) -> bool:
        return all(f"{self.name}_{leaf}" in self.tree.keys for leaf in leaves)

    def __getitem__(self, leaf: str) -> NDArray[Any]:
        return self.tree.load(f"{self.name}_{leaf}")[0]

    def counts(self, leaf: str) -> NDArray[np.int64]:
        return self.tree.load(f"{self.name}_{leaf}")[1]

    def event(self, leaf: str) -> NDArray[np.int64]:
        """Return the event of each value."""
        return np.arange(len(self.tree.events)).repeat(self.counts(leaf))


class Layout(NamedTuple):
    """How a tree is read."""

    read: Callable[[Branches], FileEvents]
    findings: Findings


def named(found: Sequence[Collection], request: Request) -> list[Collection]:
    """Return those that the user named, in that order. If none are found, it is another format."""
    by_name = {collection.name: collection for collection in found}
    if found and (missing := [name for name in request.named if name not in by_name]):
        problem = f"it has no particles called {missing[0]}, but has: {', '.join(by_name)}"
        raise InputError(problem, "collection")
    return [by_name[name] for name in request.named if found]


def choose(found: Sequence[Collection], usual: Sequence[str], what: str) -> Collection | None:
    """Return the first with a usual name, or else the only one. Never guess."""
    chosen = [one for name in usual for one in found if one.name == name][:1] or found
    if len(chosen) > 1:
        problem = f"{' or '.join(one.name for one in chosen)} could be {what}"
        raise InputError(f"{problem}. Name all that are to be read in collection=", "collection")
    return chosen[0] if chosen else None


def _read_without_vertices(
    read: Callable[[Collection], FileEvents], name: str, tracker_eta: float, tree: Branches
) -> FileEvents:
    events = read(tree[name])
    is_track = (events.particles["charge"] != 0) & (abs(events.particles["eta"]) < tracker_eta)
    events.particles["origin"] = is_track * np.int8(Origin.leading)
    return events


def without_vertices(
    kind: str, read: Callable[[Collection], FileEvents], particles: Collection, request: Request
) -> Layout:
    """The layout of a single collision, whose tracks are all leading."""
    origins = f"all charged particles within |eta| < {request.tracker_eta} are leading"
    findings = Findings(kind=kind, particles=particles.name, origins=origins)
    name, reach = particles.name, request.tracker_eta
    return Layout(partial(_read_without_vertices, read, name, reach), findings)
