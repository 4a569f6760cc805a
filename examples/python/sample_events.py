"""The Pythia events in examples/data with pileup, for the examples that need some input."""

from pathlib import Path

import awkward as ak
import numpy as np

import puppi
from puppi import sim

DATA = Path(__file__).resolve().parents[1] / "data"


def simulate(n_events: int, mean_pileup: float, detector: str = "paper") -> ak.Array:
    """Return dijet events with the fields particles and n_pileup."""
    dijets = puppi.read(DATA / "dijet.pu14").particles
    hard = dijets[[i % len(dijets) for i in range(n_events)]]
    overlay = sim.Overlay(puppi.read(DATA / "minbias.pu14").particles, mean_pileup, poisson=True)
    overlaid = overlay(hard)
    particles = sim.Detector.by_name(detector)(overlaid.particles)
    return ak.Array({"particles": particles, "n_pileup": overlaid.n_pileup})


def write_pfnano(path: Path, events: ak.Array) -> None:
    """Write events with the branches of CMS's PFNano, as if every track were in a vertex fit."""
    import uproot

    particles, n_vertices = events.particles, events.n_pileup + 1
    is_leading = particles.origin == puppi.Origin.leading
    reals = {name: particles[name] for name in ("pt", "eta", "phi", "mass")}
    reals["dz"] = ak.full_like(particles.pt, -1)  # Not stored.
    reals["puppiWeight"] = puppi.weights(particles, n_pileup=n_vertices, preset="cms_run3")
    candidates = {name: ak.values_astype(values, np.float32) for name, values in reals.items()}
    candidates["pdgId"] = particles.pdg_id
    candidates["charge"] = np.sign(particles.pdg_id) * (particles.origin != puppi.Origin.unknown)
    candidates["fromPV"] = ak.where(is_leading, 3, 0)
    tree = {"PFCands": ak.zip(candidates), "PV_npvsGood": n_vertices}
    ones = ak.ones_like(n_vertices)
    tree |= {"run": ones, "luminosityBlock": ones, "event": ak.local_index(ones)}
    tree |= dict.fromkeys(("PV_x", "PV_y", "PV_z"), 0.0 * ones)
    with uproot.recreate(path) as file:
        file.mktree("Events", {name: values.type.content for name, values in tree.items()})
        file["Events"].extend(tree)
