"""EDM4hep, the event format of Key4hep and the future colliders."""

from __future__ import annotations

from functools import partial

import numpy as np

from puppi._io.branches import (
    Branches,
    Layout,
    choose,
    generated_findings,
    origins_of_tracks,
    require_named,
)
from puppi._io.source import FileEvents, Findings, Request

WHAT_TO_WRITE = "EDM4hep: write ReconstructedParticles, or read MCParticles with generated=True."

_OVERLAY_BIT = 1 << 23  # Of simulatorStatus.


def _read(name: str, tracker_eta: float, branches: Branches) -> FileEvents:
    px, py, pz = (branches[f"{name}_momentum_{axis}"].astype(np.float64) for axis in "xyz")
    pt = np.hypot(px, py)
    eta = np.arcsinh(np.divide(pz, pt, out=np.zeros_like(pt), where=pt > 0))
    charge = branches[f"{name}_charge"]
    particles = {
        "pt": pt,
        "eta": eta,
        "phi": np.arctan2(py, px),
        "mass": branches[f"{name}_mass"],
        "pdg_id": branches[f"{name}_PDG" if branches.has(name, "PDG") else f"{name}_type"],
        "charge": charge,
        "origin": origins_of_tracks((charge != 0) & (abs(eta) < tracker_eta)),
    }
    counts = branches.counts(f"{name}_charge")
    events = FileEvents(particles, counts, np.full(len(counts), np.nan))
    if not branches.has(name, "generatorStatus"):
        return events
    is_hard = branches[f"{name}_generatorStatus"] == 1
    if branches.has(name, "simulatorStatus"):
        is_hard &= branches[f"{name}_simulatorStatus"] & _OVERLAY_BIT == 0
    return events.generated(is_hard)


def _find(start: Branches, request: Request, usual: tuple[str, ...]) -> str | None:
    found = start.collections("momentum_x", "charge", "mass")
    found = [name for name in found if start.has(name, "generatorStatus") == request.generated]
    if found and request.collection:
        require_named(request.collection, found)
    return choose(found and (request.collection or found), usual, "the particles")


def reconstructed(start: Branches, request: Request) -> Layout | None:
    # Jets are of the same class, so the leaves alone cannot tell.
    if not (name := _find(start, request, ("ReconstructedParticles", "PandoraPFOs"))):
        return None
    findings = Findings(
        kind="EDM4hep",
        particles=name,
        origins=f"all charged particles within |eta| < {request.tracker_eta} are leading",
    )
    return Layout(partial(_read, name, request.tracker_eta), findings)


def generated(start: Branches, request: Request) -> Layout | None:
    if not (name := _find(start, request, ("MCParticles", "Particle"))):
        return None
    return Layout(partial(_read, name, request.tracker_eta), generated_findings("EDM4hep", name))
