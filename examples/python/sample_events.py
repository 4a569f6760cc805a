"""The Pythia events in examples/data with pileup, for the examples that need some input."""

from pathlib import Path

import awkward as ak
import numpy as np

from puppi import sim

DATA = Path(__file__).resolve().parents[1] / "data"


def read_collisions(name: str) -> ak.Array:
    """Read a PU14 file: lines of px, py, pz, mass and PDG id, with "end" after each collision."""
    lines = (DATA / name).read_text(encoding="ascii").splitlines()
    blocks = "\n".join(line for line in lines if not line.startswith("#")).split("end")[:-1]
    rows = [[line.split() for line in block.strip().splitlines()] for block in blocks]
    collisions = [sim.from_rows(collision) for collision in rows]
    return ak.unflatten(np.concatenate(collisions), [len(collision) for collision in collisions])


def simulate(n_events: int, mean_pileup: float, detector: str = "paper") -> ak.Array:
    """Return dijet events with the fields particles and n_pileup."""
    dijets = read_collisions("dijet.pu14")
    hard = dijets[[i % len(dijets) for i in range(n_events)]]
    overlaid = sim.Overlay(read_collisions("minbias.pu14"), mean_pileup, poisson=True)(hard)
    particles = sim.Detector.by_name(detector)(overlaid.particles)
    return ak.Array({"particles": particles, "n_pileup": overlaid.n_pileup})
