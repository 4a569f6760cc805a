"""Generate events with Pythia, overlay pileup, weight the particles, and cluster jets.

Usage: python 02_pythia.py [--events N] [--plots FOLDER]
"""

import argparse
from pathlib import Path

import awkward as ak
import fastjet
import numpy as np

import puppi
from puppi import pythia, sim


def generate(process: str, n_events: int, seed: int) -> ak.Array:
    events = [
        sim.from_rows(rows) for rows in pythia.generate(pythia.Sample(process, n_events, seed))
    ]
    return ak.unflatten(np.concatenate(events), [len(event) for event in events])


def hardest_jet(particles: ak.Array, weights: ak.Array) -> ak.Array:
    momenta = puppi.weighted_particles(particles, weights)
    anti_kt = fastjet.JetDefinition(fastjet.antikt_algorithm, 0.7)
    jets = fastjet.ClusterSequence(momenta, anti_kt).inclusive_jets(min_pt=20)
    return ak.firsts(jets[ak.argsort(jets.pt, ascending=False)])


def draw(particles: ak.Array, n_pileup: ak.Array, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    import matplotlib.pyplot as plt

    from puppi import plot

    found = puppi.explain(particles, n_pileup=n_pileup)
    plot.event_display(particles[0], found.weights[0]).savefig(folder / "event.png")

    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4), layout="constrained")
    plot.alpha_distribution(particles, found.alpha, where=found.region == 0, ax=left)
    plot.weight_distribution(particles, found.raw_weight, where=found.region == 0, ax=right)
    figure.savefig(folder / "distributions.png")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=8, help="how many Z + jet events")
    parser.add_argument("--plots", type=Path, help="draw into this folder")
    arguments = parser.parse_args()

    # [simulate]
    hard = generate("z_jet", arguments.events, seed=1)
    overlay = sim.Overlay(generate("zero_bias", 200, seed=2), n_pileup=80, poisson=True)
    overlaid = overlay(hard)
    particles = sim.Detector()(overlaid.particles)
    weights = puppi.weights(particles, n_pileup=overlaid.n_pileup)
    # [/simulate]

    jets = {
        "no pileup": hardest_jet(particles, particles.leading_fraction),
        "pileup": hardest_jet(particles, ak.ones_like(weights)),
        "PUPPI": hardest_jet(particles, weights),
    }
    print("mean of the hardest jet   pT [GeV]  mass [GeV]")
    for name, jet in jets.items():
        print(f"{name:<25} {ak.mean(jet.pt):8.1f} {ak.mean(jet.mass):11.1f}")
    if arguments.plots:
        draw(particles, overlaid.n_pileup, arguments.plots)


if __name__ == "__main__":
    main()
