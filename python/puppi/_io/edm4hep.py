"""EDM4hep, the event format of Key4hep and the future colliders."""

import numpy as np

from puppi._io.branches import Branches, Collection, Layout, choose, named, without_vertices
from puppi._io.source import FileEvents, Request

WHAT_TO_WRITE = "EDM4hep: write ReconstructedParticles, or read MCParticles with generated=True."

# Jets are of the same class as reconstructed particles, so the leaves alone cannot tell.
_USUAL_NAMES = ("ReconstructedParticles", "PandoraPFOs", "MCParticles")
_OVERLAY_BIT = 1 << 23  # Of simulatorStatus.


def _read(particles: Collection) -> FileEvents:
    px, py, pz = (particles[f"momentum_{axis}"].astype(np.float64) for axis in "xyz")
    pt = np.hypot(px, py)
    columns = {
        "pt": pt,
        "eta": np.arcsinh(np.divide(pz, pt, out=np.zeros_like(pt), where=pt > 0)),
        "phi": np.arctan2(py, px),
        "mass": particles["mass"],
        "pdg_id": particles["PDG" if particles.has("PDG") else "type"],
        "charge": particles["charge"],
    }
    counts = particles.counts("charge")
    events = FileEvents(columns, counts, np.full(len(counts), np.nan))
    if not particles.has("generatorStatus"):
        return events
    is_hard = particles["generatorStatus"] == 1
    if particles.has("simulatorStatus"):
        is_hard &= particles["simulatorStatus"] & _OVERLAY_BIT == 0
    return events.generated(is_hard)


def reconstructed(start: Branches, request: Request) -> Layout | None:
    found = start.collections("momentum_x", "charge", "mass")
    found = [one for one in found if one.has("generatorStatus") == request.generated]
    particles = choose(named(found, request) or found, _USUAL_NAMES, "the particles")
    return without_vertices("EDM4hep", _read, particles, request) if particles else None


generated = reconstructed
