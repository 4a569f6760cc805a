"""What Delphes says of a track's vertex. Its lengths are in mm and its times in s."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from puppi._arrays.flat import offsets_of
from puppi._base.errors import InputError
from puppi._io.branches import Branches
from puppi._io.source import Columns

MEASUREMENTS = ("dz", "dz_error", "dt", "dt_error")

# The error, which is above 0 once a module has smeared the value, and the other leaves needed.
_LEAVES = {"dz": ("ErrorDZ", "DZ"), "dt": ("ErrorT", "TOuter", "L", "P", "Mass")}
_SAME_VERTEX = 0.1  # mm. ZVertexResolution in Delphes's CMS and ATLAS cards.
_NUMBER_BITS = 0xFFFFFF  # Of a ROOT object's unique id.
_LIGHT_SPEED = 299.792458  # mm/ns.


def _shows_pileup(start: Branches, name: str) -> bool:
    """Without pileup every collision is at z = 0."""
    if start.has(name, "IsRecoPU"):
        return bool(start[f"{name}_IsRecoPU"].any())
    z = abs(start[f"{name}_Z"]) if start.has(name, "Z") else np.full(1, np.inf)
    return bool(2 * np.sum(z > _SAME_VERTEX) > len(z))


def find_vertices(start: Branches, charged: Sequence[str]) -> str | None:
    """Return the branch of the collisions' vertices."""
    if "Vertex_size" in start:
        return "Vertex"
    has_pileup = any(_shows_pileup(start, name) for name in charged)
    found = start.collections("Index", "Z") if has_pileup else []  # Else they are of decays.
    return found[0] if found else None


def _largest(values: NDArray[Any], counts: NDArray[np.int64]) -> NDArray[np.float64]:
    """Return each event's largest value."""
    found = np.full(len(counts), -np.inf)
    np.maximum.at(found, np.arange(len(counts)).repeat(counts), values.astype(np.float64))
    return found


def _of_hard_vertex(branches: Branches, vertices: str, leaf: str) -> NDArray[np.float64]:
    """Delphes sorts the vertices by their sum of pT squared, so the hard one need not be first."""
    values, counts = branches[f"{vertices}_{leaf}"], branches.counts(f"{vertices}_{leaf}")
    if branches.has(vertices, "Index"):
        index = branches[f"{vertices}_Index"]
    else:
        index = np.arange(len(values)) - offsets_of(counts)[:-1].repeat(counts)
    found = np.full(len(counts), np.nan)
    found[np.arange(len(counts)).repeat(counts)[index == 0]] = values[index == 0]
    return found


def origin_source(start: Branches, name: str) -> str:
    """Say what `is_pileup` goes by."""
    if start.has(name, "IsRecoPU"):
        return "from IsRecoPU"
    if start.has(name, "Particle") and start.has("Particle", "fUniqueID", "IsPU"):
        return "from each track's Z and generated particle, as Delphes would set IsRecoPU"
    return "from the vertex nearest to each track's Z, which loses some tracks of decays in flight"


def is_pileup(branches: Branches, name: str, vertices: str | None) -> NDArray[np.bool_]:
    """Up to version 3.5.0 there is no IsRecoPU. It marks pileup clear of the hard vertex."""
    if branches.has(name, "IsRecoPU"):
        return branches[f"{name}_IsRecoPU"].astype(bool)
    if vertices is None or not (branches.has(name, "Z") and branches.has(vertices, "Z")):
        if _shows_pileup(branches, name):
            problem = f"the branch {name}_IsRecoPU is missing, and so is its Z or that of Vertex"
            advice = "In the card's TreeWriter: add Branch PileUpMerger/vertices Vertex Vertex"
            raise InputError(f"{problem}. {advice}", f"{name}_IsRecoPU")
        return np.zeros(len(branches[f"{name}_Z"]), bool)

    z, counts = branches[f"{name}_Z"], branches.counts(f"{name}_Z")
    hard = _of_hard_vertex(branches, vertices, "Z")
    is_clear: NDArray[np.bool_] = abs(z - hard.repeat(counts)) > _SAME_VERTEX
    if branches.has(name, "Particle") and branches.has("Particle", "fUniqueID", "IsPU"):
        # Delphes numbers the hard collision's particles before any others.
        numbers = (branches["Particle_fUniqueID"] & _NUMBER_BITS) * (branches["Particle_IsPU"] == 0)
        last = _largest(numbers, branches.counts("Particle_IsPU")).repeat(counts)
        is_clear &= branches[f"{name}_Particle"] & _NUMBER_BITS > last
        return is_clear
    sizes = branches.counts(f"{vertices}_Z")
    gaps = branches[f"{vertices}_Z"] - hard.repeat(sizes)
    below = _largest(np.where(gaps < 0, gaps, -np.inf), sizes).repeat(counts)
    above = -_largest(np.where(gaps > 0, -gaps, -np.inf), sizes).repeat(counts)
    return is_clear & (
        (z < hard.repeat(counts) + below / 2) | (z > hard.repeat(counts) + above / 2)
    )


def measured(start: Branches, tracks: Sequence[str], vertices: str | None) -> tuple[str, ...]:
    """Return those of dz and dt that the card smears. The others would be the true values."""

    def is_smeared(name: str, quantity: str) -> bool:
        if not (
            start.has(name, *_LEAVES[quantity]) and start[f"{name}_{_LEAVES[quantity][0]}"].any()
        ):
            return False
        return bool(np.isfinite(measure(start, name, vertices, quantity)[quantity]).any())

    if not tracks or vertices is None or not start.has(vertices, "Z"):
        return ()
    known = ("dz", "dt") if start.has(vertices, "T") else ("dz",)
    return tuple(quantity for quantity in known if all(is_smeared(n, quantity) for n in tracks))


def measure(branches: Branches, name: str, vertices: str | None, quantity: str) -> Columns:
    """Return dz in cm or dt in ns, and its error. Both are NaN where nothing was measured."""
    assert vertices is not None
    error, value, *rest = (branches[f"{name}_{leaf}"] for leaf in _LEAVES[quantity])
    counts = branches.counts(f"{name}_Charge")
    if quantity == "dz":
        value, error = (
            (value - _of_hard_vertex(branches, vertices, "Z").repeat(counts)) / 10,
            error / 10,
        )
    else:
        length, momentum, mass = (column.astype(np.float64) for column in rest)
        with np.errstate(all="ignore"):
            flight = length * np.hypot(momentum, mass) / momentum / _LIGHT_SPEED
        value = (value - _of_hard_vertex(branches, vertices, "T").repeat(counts)) * 1e9 - flight
        error = error * 1e9
    is_measured = (error > 0) & (branches[f"{name}_Charge"] != 0) & np.isfinite(value)

    # Where only the hard collision's tracks are smeared, having a value would give the truth away.
    event, from_pileup = np.arange(len(counts)).repeat(counts), is_pileup(branches, name, vertices)
    is_fair = np.zeros(len(counts), bool)
    is_fair[event[is_measured & from_pileup]] = True
    is_measured &= is_fair[event]
    found: dict[str, Any] = {quantity: value, f"{quantity}_error": error}
    return {key: np.where(is_measured, x, np.nan).astype(np.float32) for key, x in found.items()}
