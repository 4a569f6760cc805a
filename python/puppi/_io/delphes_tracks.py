"""What Delphes says of a track's vertex. Its lengths are in mm and its times in s."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from puppi._arrays.flat import offsets_of
from puppi._base.errors import InputError
from puppi._io.branches import Branches, Collection
from puppi._io.source import Columns

_SAME_VERTEX = 0.1  # mm. ZVertexResolution in Delphes's CMS and ATLAS cards.
_NEAR_VERTEX = 1.0  # mm. Beyond it a track tells nothing of where the vertex is.
_EVENT_SPACING = 1e5  # mm. It puts the vertices of all events on one line.
_TRACKS_TO_TELL = 10_000
_NUMBER_BITS = 0xFFFFFF  # Of a ROOT object's unique id.
_LIGHT_SPEED = 299.792458  # mm/ns.


def _shows_pileup(tracks: Collection) -> bool:
    """Without pileup every collision is at z = 0."""
    if tracks.has("IsRecoPU"):
        return bool(tracks["IsRecoPU"].any())
    return not tracks.has("Z") or bool(
        2 * np.sum(abs(tracks["Z"]) > _SAME_VERTEX) > tracks["Z"].size
    )


def find_vertices(start: Branches, charged: Sequence[Collection]) -> Collection:
    """Return the collisions' vertices, which may be absent. Without pileup others are of decays."""
    if start["Vertex"].has("size") or not any(map(_shows_pileup, charged)):
        return start["Vertex"]
    return next(iter(start.collections("Index", "Z")), start["Vertex"])


def _largest(values: NDArray[Any], where: Collection, leaf: str) -> NDArray[np.float64]:
    """Return each event's largest value."""
    found = np.full(len(where.tree.events), -np.inf)
    np.maximum.at(found, where.event(leaf), values.astype(np.float64))
    return found


def _of_hard_vertex(vertices: Collection, leaf: str) -> NDArray[np.float64]:
    """Delphes sorts the vertices by their sum of pT squared, so the hard one need not be first."""
    place = np.arange(vertices[leaf].size) - offsets_of(vertices.counts(leaf))[vertices.event(leaf)]
    index = vertices["Index"] if vertices.has("Index") else place
    return _largest(np.where(index == 0, vertices[leaf], -np.inf), vertices, leaf)


def _from_hard_vertex(tracks: Collection, vertices: Collection, leaf: str) -> Any:
    """With a BeamSpotFilter, DZ and a smeared Z start at that vertex already, and else at 0.

    The file does not say which, but read rightly, every track starts near one of the vertices.
    """
    z, event = tracks[leaf], tracks.event(leaf)
    hard = _of_hard_vertex(vertices, "Z")[event]
    sample = np.flatnonzero((tracks["Charge"] != 0) & (z != 0))[:_TRACKS_TO_TELL]
    line = np.sort(np.append(vertices["Z"] + _EVENT_SPACING * vertices.event("Z"), np.inf))

    def misfit(absolute: Any) -> Any:
        places = absolute[sample] + _EVENT_SPACING * event[sample]
        nearest = line[np.searchsorted((line[1:] + line[:-1]) / 2, places)]
        return np.nansum(np.minimum(abs(places - nearest), _NEAR_VERTEX))

    return z if misfit(z + hard) < misfit(z) else z - hard


def _link_to_generated(tracks: Collection) -> str | None:
    links = ("Particle", "Particles") if tracks.tree["Particle"].has("fUniqueID", "IsPU") else ()
    return next(filter(tracks.has, links), None)


def origin_source(tracks: Collection) -> str:
    """Say what `is_pileup` goes by."""
    if tracks.has("IsRecoPU"):
        return "from IsRecoPU"
    if _link_to_generated(tracks):
        return "from each track's Z and generated particle, as Delphes would set IsRecoPU"
    return "from the vertex nearest to each track's Z, which loses some tracks of decays in flight"


def is_pileup(tracks: Collection, vertices: Collection) -> Any:
    """Up to version 3.5.0 there is no IsRecoPU. It marks pileup clear of the hard vertex."""
    if tracks.has("IsRecoPU"):
        return tracks["IsRecoPU"] != 0
    if not (tracks.has("Z") and vertices.has("Z")):
        if _shows_pileup(tracks):
            problem = f"{tracks.name}_IsRecoPU is missing, and so is its Z or that of Vertex"
            advice = "In the card's TreeWriter: add Branch PileUpMerger/vertices Vertex Vertex"
            raise InputError(f"{problem}. {advice}", f"{tracks.name}_IsRecoPU")
        return np.zeros(tracks["Z"].size, bool)

    hard, event = _of_hard_vertex(vertices, "Z"), tracks.event("Z")
    dz = _from_hard_vertex(tracks, vertices, "Z")
    if link := _link_to_generated(tracks):
        # Delphes numbers the hard collision's particles before any others.
        generated = tracks.tree["Particle"]
        numbers = (generated["fUniqueID"] & _NUMBER_BITS) * (generated["IsPU"] == 0)
        is_other = tracks[link] & _NUMBER_BITS > _largest(numbers, generated, "IsPU")[event]
    else:
        if tracks.has("DZ"):  # A track from a decay in flight points back near to its vertex.
            dz = np.where(tracks["DZ"] != 0, _from_hard_vertex(tracks, vertices, "DZ"), dz)
        gaps = vertices["Z"] - hard[vertices.event("Z")]
        below = _largest(np.where(gaps < 0, gaps, -np.inf), vertices, "Z")
        above = -_largest(np.where(gaps > 0, -gaps, -np.inf), vertices, "Z")
        is_other = (dz < below[event] / 2) | (dz > above[event] / 2)
    return is_other & (abs(dz) > _SAME_VERTEX)


def _dz(tracks: Collection, vertices: Collection) -> tuple[Any, Any]:
    return _from_hard_vertex(tracks, vertices, "DZ") / 10, tracks["ErrorDZ"] / 10


def _dt(tracks: Collection, vertices: Collection) -> tuple[Any, Any]:
    hard, momentum = _of_hard_vertex(vertices, "T")[tracks.event("L")], tracks["P"].astype(float)
    with np.errstate(all="ignore"):
        flight = tracks["L"] * np.hypot(momentum, tracks["Mass"]) / momentum / _LIGHT_SPEED
    return (tracks["TOuter"] - hard) * 1e9 - flight, tracks["ErrorT"] * 1e9


def measure(tracks: Collection, vertices: Collection, quantity: str) -> Columns:
    """Return dz in cm or dt in ns, and its error. Both are NaN where nothing was measured."""
    value, error = (_dz if quantity == "dz" else _dt)(tracks, vertices)
    is_measured = (error > 0) & (tracks["Charge"] != 0) & np.isfinite(value)
    # Where only the hard collision's tracks are smeared, having a value would give the truth away.
    event = tracks.event("Charge")
    is_measured &= np.isin(event, event[is_measured & is_pileup(tracks, vertices)], kind="table")
    found = {quantity: value, f"{quantity}_error": error}
    return {key: np.where(is_measured, x, np.nan).astype(np.float32) for key, x in found.items()}


def measured(tracks: Collection, vertices: Collection) -> list[str]:
    """Return those of dz and dt that the card smears. Without an error they are the true values."""
    has_dz = vertices.has("Z") and tracks.has("DZ", "ErrorDZ") and tracks["ErrorDZ"].any()
    has_dt = vertices.has("T") and tracks.has("TOuter", "ErrorT", "L", "P", "Mass")
    smeared = [
        name for name, has in (("dz", has_dz), ("dt", has_dt and tracks["ErrorT"].any())) if has
    ]
    return [name for name in smeared if np.isfinite(measure(tracks, vertices, name)[name]).any()]
