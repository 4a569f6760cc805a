"""Read NanoAOD-style PFCands with uproot, recompute their weights, and cluster jets.

Usage: python 01_nanoaod.py [FILE.root]

Without a file it writes a small one from simulated events, and reads that.
"""

import argparse
import tempfile
from pathlib import Path

import awkward as ak
import fastjet
import numpy as np
import uproot
import vector
from sample_events import simulate

import puppi

vector.register_awkward()


def write_file(path: Path) -> None:
    events = simulate(n_events=5, mean_pileup=30, detector="particles")
    particles, n_vertices = events.particles, events.n_pileup + 1
    branches = {name: particles[name] for name in ("pt", "eta", "phi", "mass")}
    branches["puppiWeight"] = puppi.weights(particles, n_pileup=n_vertices, preset="cms_run3")
    branches = {name: ak.values_astype(values, np.float32) for name, values in branches.items()}
    branches["pdgId"] = particles.pdg_id
    branches["charge"] = np.sign(particles.pdg_id) * (particles.origin != puppi.Origin.unknown)
    tree = {"PFCands": ak.zip(branches), "PV_npvsGood": ak.values_astype(n_vertices, np.int32)}
    with uproot.recreate(path) as file:
        file.mktree("Events", {name: values.type.content for name, values in tree.items()})
        file["Events"].extend(tree)


def analyse(path: Path) -> None:
    # [nanoaod]
    with uproot.open(path) as file:
        events = file["Events"].arrays(filter_name=["PFCands_*", "PV_npvsGood"], how="zip")
    candidates = events.PFCands

    # PFCands hold no vertex index, but a track's stored weight tells CMS's decision.
    track = ak.where(candidates.puppiWeight > 0.5, puppi.Origin.leading, puppi.Origin.pileup)
    origin = ak.where(candidates.charge != 0, track, puppi.Origin.unknown)
    w = puppi.weights(candidates, origin=origin, n_pileup=events.PV_npvsGood, preset="cms_run3")

    momenta = ak.with_name(candidates[["pt", "eta", "phi", "mass"]], "Momentum4D")
    anti_kt = fastjet.JetDefinition(fastjet.antikt_algorithm, 0.4)
    jets = fastjet.ClusterSequence((momenta * w)[w > 0], anti_kt).inclusive_jets(min_pt=20)
    missing = puppi.missing_energy(candidates, weights=w)
    # [/nanoaod]

    for i, jet_pt in enumerate(ak.sort(jets.pt, ascending=False)):
        listed = " ".join(f"{pt:.1f}" for pt in jet_pt) or "none"
        print(f"event {i}: missing ET {missing.pt[i]:5.1f} GeV, jet pT {listed}")

    compared = (candidates.charge == 0) & ((w > 0) | (candidates.puppiWeight > 0))
    difference = ak.flatten(abs(w - candidates.puppiWeight)[compared])
    for tolerance in (0.02, 0.05):
        share = ak.mean(difference <= tolerance)
        print(f"{share:.1%} of {len(difference)} neutrals within {tolerance} of the stored weight")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="a ROOT file with PFCands")
    path = parser.parse_args().file
    with tempfile.TemporaryDirectory() as folder:
        if path is None:
            path = Path(folder) / "simulated.root"
            write_file(path)
        analyse(path)


if __name__ == "__main__":
    main()
