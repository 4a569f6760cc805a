"""Delphes's output. A card may give a branch any name, so its class is told by its leaves."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from puppi._base.enums import Origin
from puppi._base.errors import InputError
from puppi._io.branches import Branches, Collection, Layout, choose, named, without_vertices
from puppi._io.delphes_tracks import find_vertices, is_pileup, measure, measured, origin_source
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


def _tower_ids(towers: Collection) -> NDArray[np.int32]:
    if towers.name in _USUAL_TOWERS:
        return np.full(towers["ET"].size, _USUAL_TOWERS[towers.name], np.int32)
    return np.where(towers["Ehad"] == 0, _PHOTON, 0).astype(np.int32)


def _columns(particles: Collection) -> Columns:
    """The class Tower has no charge, id or mass, and calls its pT ET."""
    is_tower = particles.has("ET")
    pt = particles["ET" if is_tower else "PT"]
    return {
        "pt": pt,
        "eta": particles["Eta"],
        "phi": particles["Phi"],
        "mass": particles["Mass"] if particles.has("Mass") else np.zeros_like(pt),
        "pdg_id": _tower_ids(particles) if is_tower else particles["PID"],
        "charge": np.zeros_like(pt, np.int32) if is_tower else particles["Charge"],
    }


def _read(names: Sequence[str], vertices: str, extras: Sequence[str], tree: Branches) -> FileEvents:
    """Each event gets its particles of the first collection, then those of the next, and so on."""
    counts = np.stack([tree[name].counts("Eta") for name in names], axis=1)
    owner = np.tile(np.arange(len(names), dtype=np.int8), len(counts)).repeat(counts.ravel())
    merged: Columns = {}
    for number, particles in enumerate(tree[name] for name in names):
        columns = _columns(particles)
        columns["origin"] = (columns["charge"] != 0) * np.int8(Origin.leading)
        if "leading_fraction" in extras:  # A difference of sums, which may round out of range.
            columns["leading_fraction"] = particles["HardEnergyFraction"].clip(0, 1)
        if not particles.has("ET"):
            columns["origin"] += columns["origin"] * is_pileup(particles, tree[vertices])
            for quantity in (name for name in ("dz", "dt") if name in extras):
                columns |= measure(particles, tree[vertices], quantity)
        place = owner == number if len(names) > 1 else slice(None)
        for name, values in columns.items():
            if name not in merged:
                unmeasured = np.nan if values.dtype.kind == "f" else 0
                merged[name] = np.full(len(owner), unmeasured, values.dtype)
            merged[name][place] = values
    return FileEvents(merged, counts.sum(axis=1), tree.n_pileup(f"{vertices}_size"))


def _is_weighted(particles: Collection) -> bool:
    """RunPUPPI scales a neutral's momentum but not its calorimeter energies. puppi.tcl does."""
    if particles.name == "PuppiCandidate":
        return True
    if particles.name == "EFlowNeutralHadron" or not particles.has("Eem"):  # Photons tell enough.
        return False
    columns, deposit = _columns(particles), particles["Eem"]
    energy = columns["pt"] * np.cosh(columns["eta"].clip(-20, 20))
    is_scaled = (energy < 0.9 * deposit)[(deposit > 0) & (columns["charge"] == 0)]
    return bool(is_scaled.sum() > max(2, 0.03 * len(is_scaled)))


def _charged(start: Branches) -> list[Collection]:
    """Return the branches of the classes Track and ParticleFlowCandidate."""
    return [
        c for c in start.collections("PID", "PT", "Eta", "Phi", "Charge") if not c.has("Status")
    ]


def _neutrals(towers: Sequence[Collection]) -> list[Collection]:
    """Return the photons and the neutral hadrons. Plain towers would count each track twice."""
    flow = [c for c in towers if "tower" not in c.name.lower() or "flow" in c.name.lower()]
    flow = [c for c in flow if c.name in _USUAL_TOWERS or (c.has("Ehad") and not _is_weighted(c))]
    kinds = {c.name: set(np.unique(_tower_ids(c)).tolist()) for c in flow}
    kinds |= {name: {pdg_id} for name, pdg_id in _USUAL_TOWERS.items()}  # Even if they are empty.
    photons = choose([c for c in flow if kinds[c.name] == {_PHOTON}], ["EFlowPhoton"], "photons")
    hadrons = choose([c for c in flow if kinds[c.name] == {0}], ["EFlowNeutralHadron"], "hadrons")
    return [photons, hadrons] if photons and hadrons else []


def _find(
    charged: Sequence[Collection], towers: Sequence[Collection], vertices: Collection
) -> list[Collection]:
    """Return candidates, or else tracks and towers, from before any pileup was taken out."""
    whole = [c for c in charged if c.name == "ParticleFlowCandidate" or not c["Charge"].all()]
    neutrals = [] if len(whole) == len(charged) else _neutrals(towers)
    usable = charged if neutrals else whole
    usable = [c for c in usable if not _is_weighted(c)] or usable
    pileup = [np.count_nonzero(is_pileup(c, vertices)) for c in usable]
    usable = [c for c, count in zip(usable, pileup, strict=True) if 2 * count >= max(pileup)]
    # Plain tracks, unlike those of the energy flow, do not match the neutrals.
    usable = [c for c in usable if c in whole or "flow" in c.name.lower()] or usable
    first = choose(usable, ["ParticleFlowCandidate", "EFlowTrack"], "the tracks or candidates")
    return [] if first is None else [first] if first in whole else [first, *neutrals]


def _fraction_problem(particles: Columns) -> str:
    fraction, is_track = particles["leading_fraction"], particles["charge"] != 0
    if not fraction[~is_track].any():
        return "HardEnergyFraction is 0 for all neutrals: only SimpleCalorimeter fills it"
    if np.count_nonzero(fraction[is_track] == 0) < 30:
        return ""
    # Pileup makes about the same share of the neutrals as of the tracks.
    neutrals, tracks = np.mean(fraction[~is_track] == 1), np.mean(fraction[is_track] == 1)
    if neutrals > tracks + 0.1 and neutrals * (1 - tracks) > 5 * tracks * (1 - neutrals):
        return (
            f"HardEnergyFraction is 1 for {neutrals:.0%} of the neutrals, against {tracks:.0%} of "
            "the tracks. Delphes 3.5.1 writes it wrongly; its commit 7f2b717 mends that"
        )
    return ""


def _check(parts: Sequence[Collection], events: FileEvents, findings: Findings) -> None:
    vertices = np.nansum(events.n_pileup - 1)
    tracks = np.count_nonzero(events.particles["origin"] == Origin.pileup)
    if weighted := next(filter(_is_weighted, parts), None):
        problem = f"the candidates of {weighted.name} are already weighted by PUPPI, so new weights"
        findings.warn("AlreadyWeightedWarning", f"{problem} would be wrong.\n{WHAT_TO_WRITE}")
    elif min(vertices, np.sum(events.counts)) >= 20 and tracks < vertices / 2:  # Each leaves tens.
        problem = (
            f"{parts[0].name} has {tracks} pileup tracks for {vertices:.0f} pileup vertices: they "
            "were taken out, or the candidates are already weighted, or TrackPileUpSubtractor "
            "never saw them. PUPPI needs them"
        )
        findings.warn("NoPileupTracksWarning", f"{problem}.\n{WHAT_TO_WRITE}")


def reconstructed(start: Branches, request: Request) -> Layout | None:
    charged, towers = _charged(start), start.collections("ET", "Eta", "Phi")
    vertices = find_vertices(start, charged)
    if not (parts := named(charged + towers, request) or _find(charged, towers, vertices)):
        return None
    names, tracks = [part.name for part in parts], next((c for c in parts if c in charged), None)
    extras = measured(tracks, vertices) if tracks else []
    truth = ["leading_fraction"] if all(part.has("HardEnergyFraction") for part in parts) else []
    events = _read(names, vertices.name, truth, start)
    findings = Findings(
        kind="Delphes",
        particles=", ".join(names),
        origins=origin_source(tracks) if tracks else "there are no tracks",
        n_pileup=f"the entries of {vertices.name}, the hard one included",
        fraction_problem=_fraction_problem(events.particles) if truth else "",
    )
    _check(parts, events, findings)
    extras += [] if findings.fraction_problem else truth
    return Layout(partial(_read, names, vertices.name, extras), findings)


def _read_generated(particles: Collection) -> FileEvents:
    is_hard = particles["Status"] == 1
    if particles.has("IsPU"):
        is_hard &= particles["IsPU"] == 0
    return FileEvents(_columns(particles), particles.counts("PT"), np.empty(0)).generated(is_hard)


def _is_filtered(particles: Collection) -> bool:
    """StatusPidFilter keeps photons and leptons, but pions only from the decays of taus."""
    ids, counts = abs(particles["PID"][particles["Status"] == 1]), particles.counts("PID")
    pions, photons = np.count_nonzero(ids == 211), np.count_nonzero(ids == _PHOTON)
    if pions >= 5 * len(counts):
        return bool(pions < 0.2 * photons)
    # So few are right only for a small event, such as one of leptons. A filter leaves its trace in
    # the daughters' indices, which are still those of the whole record.
    has_gaps = particles.has("D1") and (particles["D1"] >= counts.repeat(counts)).any()
    tracks = max((other["PID"].size for other in _charged(particles.tree)), default=0)
    return bool(has_gaps or photons >= 20 * len(counts) or tracks > 10 * ids.size + 50)


def generated(start: Branches, request: Request) -> Layout | None:
    found = start.collections("Status", "PID", "PT")
    whole = named(found, request) or [one for one in found if not _is_filtered(one)]
    if found and not whole:
        raise InputError(
            f"{found[0].name} lacks most hadrons, as after StatusPidFilter, so it is not the "
            "generated event. Add `source puppi.tcl` to the card, or to its TreeWriter:\n"
            "  add Branch Delphes/stableParticles StableParticle GenParticle",
            "generated",
        )
    particles = choose(whole, ["StableParticle", "Particle"], "the generated particles")
    return without_vertices("Delphes", _read_generated, particles, request) if particles else None
