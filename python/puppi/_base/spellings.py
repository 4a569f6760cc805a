"""What a field holds, from its name. The spellings are those of the program's tables."""

from __future__ import annotations

from collections.abc import Hashable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from puppi import _core
from puppi._base.warnings import PuppiWarning, warn

KEYS = ("run", "lumi", "event")

# What to ask the table for, where that is not the argument's own name.
_ASKED_AS = {
    "n_pileup": ("npu",),
    "pv_assoc_quality": ("pv_assoc_quality", "pv_assoc"),
    "dz_significance": ("dzSig", "trkDzsig"),
    "from_pv": ("fromPV", "fromPV0"),
    "vertex_ref": ("vertexRef", "vtxIdx"),
}
_PION_MASS = 0.13957
_DIRECTION = ("pt", "eta", "px", "py", "pz")


class Match(NamedTuple):
    field: Any
    unit: float = 1.0
    """In GeV or radians, from a name such as "pt [MeV]"."""
    fault: str = ""
    """Why the field cannot be used, such as a second one for the same quantity."""


def text_of(field: Hashable) -> str:
    """pandas names the fields of nested records by tuples."""
    return "_".join(filter(None, map(str, field))) if isinstance(field, tuple) else str(field)


@lru_cache(maxsize=256)
def match(fields: tuple[Hashable, ...], wanted: tuple[str, ...]) -> dict[str, Match]:
    """Return the field of each wanted quantity that has one. Do not edit the result."""
    asked = {known: name for name in wanted for known in reversed(_ASKED_AS.get(name, (name,)))}
    found = _core.match_columns([text_of(field) for field in fields], list(asked))
    return {
        name: Match(fields[found[known][0]], *found[known][1:])
        for known, name in asked.items()
        if known in found
    }


def key_kind(field: Hashable) -> str | None:
    """Return which of `KEYS` the name spells, if any."""
    return next(iter(match((field,), KEYS)), None)


def _energy_ratios(
    values: NDArray[Any], columns: dict[str, NDArray[Any]], count: int | None = None
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the values and their ratios to |p|, for those of the first particles that have pT."""
    first = {name: columns[name][:count] for name in _DIRECTION if name in columns}
    with np.errstate(all="ignore"):
        if "px" in first:
            pt, pz = np.hypot(first["px"], first["py"]), first["pz"]
        else:
            pt, pz = first["pt"], first["pt"] * np.sinh(first["eta"], dtype=np.float64)
        present = (pt > 0) & np.isfinite(pz)
        values = values[:count][present]
        return values, values / np.hypot(pt, pz)[present]


def check_energy(columns: dict[str, NDArray[Any]]) -> None:
    """Warn if the column that is named as the energy must be something else. A sample tells."""
    _, ratio = _energy_ratios(columns["energy"], columns, 200)
    if np.count_nonzero(ratio < 0.5) > len(ratio) / 2:
        text = (
            "most energies are below half the momentum, which makes the masses spacelike."
            " If that column is something else or in another unit, drop it or pass mass=0."
        )
        warn(PuppiWarning(text))


def meaning_of(name: str, values: NDArray[Any], columns: dict[str, NDArray[Any]]) -> str | None:
    """Return what a column t or tau stands for, or None if it must be a time.

    To the vector library they are the energy and the mass. Most particles' energy is just above
    their momentum, and many of any event's masses are the pion's.
    """
    values, ratio = _energy_ratios(values, columns)
    if len(values) == 0:
        return None
    if name == "tau":
        return "mass" if np.mean(abs(values - _PION_MASS) < 1e-3) > 0.1 else None
    return "energy" if ratio.min() > 0.99 and np.median(ratio) < 2 else None  # 0.99: for rounding.
