"""The branches of a ROOT tree, whether TTree or RNTuple, as flat NumPy arrays."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from puppi._base.enums import Origin
from puppi._base.errors import InputError
from puppi._io.source import FileEvents, Findings


class Branches:
    """A range of a tree's events. Each dot in a branch's name reads as an underscore."""

    def __init__(self, tree: Any, start: int, stop: int) -> None:
        self._tree, self._start, self._stop = tree, start, min(stop, tree.num_entries)
        # A TTree's paths repeat the parent, as in "Vertex/Vertex.Z".
        self.keys = {key.rpartition("/")[2].replace(".", "_"): key for key in tree.keys()}  # noqa: SIM118
        self._arrays: dict[str, tuple[NDArray[Any], NDArray[np.int64]]] = {}

    def of_range(self, start: int, stop: int) -> Branches:
        """Return other events of the same tree. Nothing is read twice if they are the same."""
        other = copy.copy(self)
        other._start, other._stop = start, min(stop, self._tree.num_entries)
        if (other._start, other._stop) != (self._start, self._stop):
            other._arrays = {}
        return other

    def __len__(self) -> int:
        return int(self._stop - self._start)

    def __contains__(self, name: str) -> bool:
        return name in self.keys

    def _load(self, name: str) -> tuple[NDArray[Any], NDArray[np.int64]]:
        if name not in self.keys:
            raise InputError(f"the branch {name} is missing", name)
        if name not in self._arrays:
            branch = self._tree[self.keys[name]]
            layout = branch.array(entry_start=self._start, entry_stop=self._stop).layout
            offsets = np.arange(len(layout) + 1)
            if layout.is_list:
                layout = layout.to_ListOffsetArray64(True)
                offsets, layout = layout.offsets.data, layout.content
            if layout.is_record:  # A TRef.
                layout = layout["ref"]
            self._arrays[name] = layout.to_backend_array()[: offsets[-1]], np.diff(offsets)
        return self._arrays[name]

    def __getitem__(self, name: str) -> NDArray[Any]:
        """Return the values of all events, one after another."""
        return self._load(name)[0]

    def counts(self, name: str) -> NDArray[np.int64]:
        return self._load(name)[1]

    def n_pileup(self, name: str) -> NDArray[np.float64]:
        """Return a branch of counts, or NaN if there is none."""
        return self[name].astype(np.float64) if name in self else np.full(len(self), np.nan)

    def has(self, collection: str, *leaves: str) -> bool:
        return all(f"{collection}_{leaf}" in self for leaf in leaves)

    def collections(self, leaf: str, *others: str) -> list[str]:
        """Return the collections that have all of these leaves."""
        names = [key.removesuffix(f"_{leaf}") for key in self.keys if key.endswith(f"_{leaf}")]
        counters = {f"n{name}" for name in names}  # uproot writes one for each branch.
        return [name for name in names if name not in counters and self.has(name, *others)]


class Layout(NamedTuple):
    """How a tree is read."""

    read: Callable[[Branches], FileEvents]
    findings: Findings


def choose(names: Sequence[str], usual: Sequence[str], what: str) -> str | None:
    """Return the first of the usual names that is there, or else the only one. Never guess."""
    chosen = [name for name in usual if name in names][:1] or names
    if len(chosen) > 1:
        problem = f"{' or '.join(chosen)} could be {what}"
        raise InputError(f"{problem}. Name all that are to be read in collection=", "collection")
    return chosen[0] if chosen else None


def require_named(named: Sequence[str], found: Sequence[str]) -> None:
    if missing := [name for name in named if name not in found]:
        choices = ", ".join(found) or "none"
        raise InputError(
            f"it has no particles called {missing[0]}, but has: {choices}", "collection"
        )


def origins_of_tracks(is_track: NDArray[np.bool_], is_pileup: Any = False) -> NDArray[np.int8]:
    return is_track * (np.int8(Origin.leading) + np.asarray(is_pileup, np.int8))


def generated_findings(kind: str, name: str) -> Findings:
    return Findings(
        kind=kind,
        particles=f"the hard collision's visible final particles in {name}",
        origins="charged particles within the tracker are leading",
        n_pileup="0",
    )
