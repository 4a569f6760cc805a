"""Delphes's output. A card may give a branch any name, so its class is told by its leaves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from puppi._base.enums import Origin
from puppi._base.errors import InputError
from puppi._io import delphes_tracks
from puppi._io.branches import (
    Branches,
    Layout,
    choose,
    generated_findings,
    origins_of_tracks,
    require_named,
)
from puppi._io.source import Columns, FileEvents, Findings, Request

WHAT_TO_WRITE = """\
Delphes: add `source puppi.tcl` to the card. Or, in its TreeWriter, add the vertices and the three \
branches from before any pileup subtraction, with the module names of your card:
  add Branch PileUpMerger/vertices Vertex Vertex
  add Branch HCal/eflowTracks EFlowTrack Track
  add Branch ECal/eflowPhotons EFlowPhoton Tower
  add Branch HCal/eflowNeutralHadrons EFlowNeutralHadron Tower
or a merger of all three as ParticleFlowCandidate."""

_PHOTON = 22
_USUAL_TOWERS = {"EFlowPhoton": _PHOTON, "EFlowNeutralHadron": 0}
_OWN_OUTPUT = "PuppiCandidate"
"""What puppi.tcl calls the weighted candidates."""


def _tower_ids(branches: Branches, name: str) -> NDArray[np.int32]:
    if name in _USUAL_TOWERS:
        return np.full(len(branches[f"{name}_ET"]), _USUAL_TOWERS[name], np.int32)
    return np.where(branches[f"{name}_Ehad"] == 0, _PHOTON, 0).astype(np.int32)


def _merge(parts: Sequence[FileEvents]) -> Columns:
    """Each event gets its particles of the first part, then those of the second, and so on."""
    if len(parts) == 1:
        return parts[0].particles
    counts = np.stack([part.counts for part in parts], axis=1)
    owner = np.tile(np.arange(len(parts), dtype=np.int8), len(counts)).repeat(counts.ravel())
    places = [owner == i for i in range(len(parts))]
    merged: Columns = {}
    for part, place in zip(parts, places, strict=True):
        for name, values in part.particles.items():
            if name not in merged:
                absent = np.nan if name in delphes_tracks.MEASUREMENTS else 0
                merged[name] = np.full(len(owner), absent, values.dtype)
            merged[name][place] = values
    return merged


@dataclass(frozen=True)
class _Reader:
    names: tuple[str, ...]
    vertices: str | None
    with_fractions: bool = False
    measured: tuple[str, ...] = ()

    def _collection(self, branches: Branches, name: str) -> FileEvents:
        is_tower = branches.has(name, "ET")  # It has no charge, id or mass.
        pt = f"{name}_ET" if is_tower else f"{name}_PT"
        columns = {"pt": branches[pt], "eta": branches[f"{name}_Eta"]}
        columns["phi"] = branches[f"{name}_Phi"]
        has_mass = branches.has(name, "Mass")
        columns["mass"] = branches[f"{name}_Mass"] if has_mass else np.zeros_like(columns["pt"])
        columns["pdg_id"] = _tower_ids(branches, name) if is_tower else branches[f"{name}_PID"]
        if is_tower:
            columns["charge"] = np.zeros_like(columns["pdg_id"])
            columns["origin"] = np.zeros_like(columns["pdg_id"], np.int8)
        else:
            columns["charge"] = branches[f"{name}_Charge"]
            is_pileup = delphes_tracks.is_pileup(branches, name, self.vertices)
            columns["origin"] = origins_of_tracks(columns["charge"] != 0, is_pileup)
            for quantity in self.measured:
                columns |= delphes_tracks.measure(branches, name, self.vertices, quantity)
        if self.with_fractions:  # A difference of sums, which rounding can take out of range.
            columns["leading_fraction"] = branches[f"{name}_HardEnergyFraction"].clip(0, 1)
        return FileEvents(columns, branches.counts(pt), np.empty(0))

    def __call__(self, branches: Branches) -> FileEvents:
        parts = [self._collection(branches, name) for name in self.names]
        n_pileup = branches.n_pileup(f"{self.vertices}_size")
        return FileEvents(_merge(parts), np.sum([part.counts for part in parts], axis=0), n_pileup)


def _is_weighted(start: Branches, name: str) -> bool:
    """RunPUPPI scales a neutral's momentum, and leaves its calorimeter energies as they were."""
    if name == _OWN_OUTPUT or not start.has(name, "E", "Eem", "Ehad"):
        return name == _OWN_OUTPUT
    deposit = start[f"{name}_Eem"] + start[f"{name}_Ehad"]
    is_scaled = (start[f"{name}_E"] < 0.9 * deposit)[deposit > 0]
    return bool(is_scaled.sum() > max(2, 0.03 * len(is_scaled)))


def _towers(start: Branches, towers: Sequence[str]) -> list[str] | None:
    """Return the photons and the neutral hadrons. Plain towers would count each track twice."""
    if all(name in towers for name in _USUAL_TOWERS):
        return list(_USUAL_TOWERS)
    flow = [name for name in towers if "tower" not in name.lower() or "flow" in name.lower()]
    flow = [name for name in flow if name in _USUAL_TOWERS or start.has(name, "Ehad")]
    flow = [name for name in flow if not _is_weighted(start, name)] or flow
    ids = {name: set(_tower_ids(start, name).tolist()) for name in flow}
    photons = choose([n for n in flow if ids[n] == {_PHOTON}], ["EFlowPhoton"], "the photons")
    hadrons = choose([n for n in flow if ids[n] == {0}], ["EFlowNeutralHadron"], "the hadrons")
    return [photons, hadrons] if photons and hadrons else None


def _find(
    start: Branches, charged: Sequence[str], towers: Sequence[str], vertices: str | None
) -> tuple[str, ...]:
    """Return candidates, or else tracks and towers, from before any pileup was taken out."""
    whole = [n for n in charged if n == "ParticleFlowCandidate" or not start[f"{n}_Charge"].all()]
    neutrals = None if len(whole) == len(charged) else _towers(start, towers)
    usable = charged if neutrals else whole
    usable = [name for name in usable if not _is_weighted(start, name)] or usable
    if len(usable) > 1:
        pileup = {n: np.count_nonzero(delphes_tracks.is_pileup(start, n, vertices)) for n in usable}
        usable = [name for name in usable if 2 * pileup[name] >= max(pileup.values())]
    # Plain tracks, unlike those of the energy flow, do not match the neutrals.
    usable = [name for name in usable if name in whole or "flow" in name.lower()] or usable
    first = choose(usable, ["ParticleFlowCandidate", "EFlowTrack"], "the tracks or candidates")
    return () if first is None else (first,) if first in whole else (first, *(neutrals or ()))


def _fraction_problem(particles: Columns) -> str:
    fraction, is_track = particles["leading_fraction"], particles["charge"] != 0
    of_neutrals, of_tracks = fraction[~is_track], fraction[is_track]
    if not of_neutrals.any():
        return (
            "HardEnergyFraction is 0 for all neutrals: only the module SimpleCalorimeter fills it"
        )
    if np.count_nonzero(of_tracks == 0) < 30:
        return ""
    # Pileup makes about the same share of the neutrals as of the tracks.
    neutrals, tracks = np.mean(of_neutrals == 1), np.mean(of_tracks == 1)
    if neutrals > tracks + 0.1 and neutrals * (1 - tracks) > 5 * tracks * (1 - neutrals):
        return (
            f"HardEnergyFraction is 1 for {neutrals:.0%} of the neutrals, against {tracks:.0%} of "
            "the tracks. Delphes 3.5.1 writes it wrongly; its commit 7f2b717 mends that"
        )
    return ""


def _check(start: Branches, names: Sequence[str], events: FileEvents, findings: Findings) -> None:
    vertices = np.nansum(events.n_pileup - 1)
    tracks = np.count_nonzero(events.particles["origin"] == Origin.pileup)
    if weighted := [name for name in names if _is_weighted(start, name)]:
        problem = f"the candidates of {weighted[0]} are already weighted by PUPPI, so new weights"
        findings.warn("AlreadyWeightedWarning", f"{problem} would be wrong.\n{WHAT_TO_WRITE}")
    elif min(vertices, np.sum(events.counts)) >= 20 and tracks < vertices / 2:  # Each leaves tens.
        problem = (
            f"{names[0]} has {tracks} pileup tracks for {vertices:.0f} pileup vertices: they were "
            "taken out, or the candidates are already weighted, or TrackPileUpSubtractor never saw "
            "them. PUPPI needs them"
        )
        findings.warn("NoPileupTracksWarning", f"{problem}.\n{WHAT_TO_WRITE}")


def _charged(start: Branches) -> list[str]:
    """Return the branches of the classes Track and ParticleFlowCandidate."""
    found = start.collections("PID", "PT", "Eta", "Phi", "Charge")
    return [name for name in found if not start.has(name, "Status")]


def reconstructed(start: Branches, request: Request) -> Layout | None:
    charged, towers = _charged(start), start.collections("ET", "Eta", "Phi")
    if not charged and not towers:
        return None
    vertices = delphes_tracks.find_vertices(start, charged)
    require_named(request.collection or (), charged + towers)
    if not (names := request.collection or _find(start, charged, towers, vertices)):
        return None

    tracks = [name for name in names if name in charged]
    has_fractions = all(start.has(name, "HardEnergyFraction") for name in names)
    reader = _Reader(
        names, vertices, has_fractions, delphes_tracks.measured(start, tracks, vertices)
    )
    events = reader(start)
    findings = Findings(
        kind="Delphes",
        particles=", ".join(names),
        origins=delphes_tracks.origin_source(start, tracks[0]) if tracks else "there are no tracks",
        n_pileup=f"the entries of {vertices}, the hard one included",
        fraction_problem=_fraction_problem(events.particles) if has_fractions else "",
    )
    _check(start, names, events, findings)
    is_usable = has_fractions and not findings.fraction_problem
    return Layout(replace(reader, with_fractions=is_usable), findings)


def _read_generated(name: str, tracker_eta: float, branches: Branches) -> FileEvents:
    leaves = {"pt": "PT", "eta": "Eta", "phi": "Phi", "mass": "Mass", "pdg_id": "PID"}
    columns = {field: branches[f"{name}_{leaf}"] for field, leaf in leaves.items()}
    columns["charge"] = branches[f"{name}_Charge"]
    is_track = (columns["charge"] != 0) & (abs(columns["eta"]) < tracker_eta)
    columns["origin"] = origins_of_tracks(is_track)
    is_hard = branches[f"{name}_Status"] == 1
    if branches.has(name, "IsPU"):
        is_hard &= branches[f"{name}_IsPU"] == 0
    return FileEvents(columns, branches.counts(f"{name}_PT"), np.empty(0)).generated(is_hard)


def _is_filtered(start: Branches, name: str) -> bool:
    """StatusPidFilter keeps photons and leptons, but pions only from the decays of taus."""
    ids = abs(start[f"{name}_PID"][start[f"{name}_Status"] == 1])
    pions, photons = np.count_nonzero(ids == 211), np.count_nonzero(ids == _PHOTON)
    if pions >= 5 * len(start):
        return bool(pions < 0.2 * photons)
    # So few are right only for a small event, such as one of leptons. A filter leaves its trace in
    # the daughters' indices, which are still those of the whole record.
    counts = start.counts(f"{name}_PID")
    has_gaps = start.has(name, "D1") and (start[f"{name}_D1"] >= counts.repeat(counts)).any()
    tracks = [start[f"{other}_PID"].size for other in _charged(start)]
    return bool(
        has_gaps or photons >= 20 * len(start) or max(tracks, default=0) > 10 * ids.size + 50
    )


def generated(start: Branches, request: Request) -> Layout | None:
    if not (found := start.collections("Status", "PID", "PT")):
        return None
    require_named(request.collection or (), found)
    whole = request.collection or [name for name in found if not _is_filtered(start, name)]
    if not (name := choose(whole, ["StableParticle", "Particle"], "the generated particles")):
        raise InputError(
            f"{found[0]} lacks most hadrons, as after StatusPidFilter, so it is not the generated "
            "event. Add `source puppi.tcl` to the card, or to its TreeWriter:\n"
            "  add Branch Delphes/stableParticles StableParticle GenParticle",
            "generated",
        )
    read = partial(_read_generated, name, request.tracker_eta)
    return Layout(read, generated_findings("Delphes", name))
