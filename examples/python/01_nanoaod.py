"""Read a PFNano file, recompute its weights, and cluster jets.

Usage: python 01_nanoaod.py [FILE.root] [--tune NAME]

Without a file it writes a small one from simulated events, and reads that.
"""

import argparse
import tempfile
from pathlib import Path

import awkward as ak
import fastjet
from sample_events import simulate, write_pfnano

import puppi


def analyse(path: Path, tune: str) -> None:
    # [nanoaod]
    events = puppi.read(path, origin_rules=tune)  # The origins and the weights of one tune.
    w = puppi.weights(events, preset=tune)

    anti_kt = fastjet.JetDefinition(fastjet.antikt_algorithm, 0.4)
    inputs = puppi.weighted_particles(events.particles, w)
    jets = fastjet.ClusterSequence(inputs, anti_kt).inclusive_jets(min_pt=20)
    # [/nanoaod]

    # [missing]
    missing = puppi.missing_energy(events, preset=tune)
    # [/missing]

    for i, jet_pt in enumerate(ak.sort((jets.px**2 + jets.py**2) ** 0.5, ascending=False)):
        listed = " ".join(f"{pt:.1f}" for pt in jet_pt) or "none"
        print(f"event {i}: missing ET {missing.pt[i]:5.1f} GeV, jet pT {listed}")


def compare_with_stored(path: Path) -> None:
    # [stored]
    tune = puppi.inspect(path).cms_tune or "cms_run3"
    events = puppi.read(path)  # The origins that CMS chose.
    w = puppi.weights(events, preset=tune)  # The same as events.particles.puppiWeight.
    # [/stored]

    particles = events.particles
    derived = puppi.cms_origins(particles, rules=tune)
    agree = ak.flatten((derived == particles.origin)[particles.charge != 0])
    print(f"{ak.mean(agree):.1%} of {len(agree)} tracks get that origin from the rules of {tune}")
    compared = (particles.charge == 0) & ((w > 0) | (particles.puppiWeight > 0))
    difference = ak.flatten(abs(w - particles.puppiWeight)[compared])
    for tolerance in (0.02, 0.05):
        share = ak.mean(difference <= tolerance)
        print(f"{share:.1%} of {len(difference)} neutrals within {tolerance} of the stored weight")


def stream(path: Path) -> None:
    sums: list[float] = []
    for events in puppi.read(path, step=200):
        w = puppi.weights(events, preset="learned")
        sums += ak.sum(w * events.particles.pt, axis=1).to_list()
    print(f"the learned weights keep {ak.mean(sums):.0f} GeV of pT in an event")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="a ROOT file with PFCands")
    parser.add_argument("--tune", default="cms_run3", choices=puppi.origin_rules.NAMES)
    arguments = parser.parse_args()
    path = arguments.file
    with tempfile.TemporaryDirectory() as folder:
        if path is None:
            path = Path(folder) / "simulated.root"
            write_pfnano(path, simulate(n_events=5, mean_pileup=30, detector="particles"))
        analyse(path, arguments.tune)
        compare_with_stored(path)
        stream(path)


if __name__ == "__main__":
    main()
