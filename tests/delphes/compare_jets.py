"""Compare the jets and missing energy in a Delphes file with the generated ones.

Every branch of jets or missing energy that the card or puppi.tcl wrote is measured. With --preset,
the file's candidates are also weighted and clustered anew, so a new model needs no new Delphes run.
"""

import argparse

import awkward as ak
import fastjet
import numpy as np
import uproot

import puppi

JET_BRANCHES = ("Jet", "JetPUPPI", "PuppiJet")
MET_BRANCHES = ("MissingET", "PuppiMissingET", "PuppiMET")


def read_jets(tree, branch):
    return ak.zip({name.lower(): tree[f"{branch}.{name}"].array() for name in ("PT", "Eta", "Phi")})


def read_met(tree, branch):
    size, phi = (ak.to_numpy(tree[f"{branch}.{name}"].array()[:, 0]) for name in ("MET", "Phi"))
    return size.astype(float) * np.exp(1j * phi)


def weigh_anew(path, preset, radius):
    """The jets and the missing energy that puppi.tcl would have written."""
    events = puppi.read(path)
    particles = events.particles
    weights, met_weights = puppi.weights(
        particles, n_pileup=events.n_pileup, preset=preset, with_met_weights=True
    )
    definition = fastjet.JetDefinition(fastjet.antikt_algorithm, radius)
    inputs = puppi.weighted_particles(particles, weights)
    jets = fastjet.ClusterSequence(inputs, definition).inclusive_jets(min_pt=15)
    pt = np.hypot(jets.px, jets.py)
    polar = {"pt": pt, "eta": np.arcsinh(jets.pz / pt), "phi": np.arctan2(jets.py, jets.px)}
    x, y = (ak.sum(met_weights * particles.pt * f(particles.phi), axis=1) for f in (np.cos, np.sin))
    return ak.zip(polar), -(ak.to_numpy(x) + 1j * ak.to_numpy(y))


def responses(generated, jets_by_name):
    """The pT of the hardest jet within 0.3 over the generated pT, where all kinds have a jet."""
    generated = generated[(generated.pt > 40) & (abs(generated.eta) < 2.5)]
    ratios = {}
    for name, jets in jets_by_name.items():
        truth, jet = ak.unzip(ak.cartesian([generated, jets], nested=True))
        delta_phi = (jet.phi - truth.phi + np.pi) % (2 * np.pi) - np.pi
        near = np.hypot(jet.eta - truth.eta, delta_phi) < 0.3
        ratio = ak.max((jet.pt / truth.pt)[near], axis=2)
        ratios[name] = ak.to_numpy(ak.flatten(ak.fill_none(ratio, 0)))
    matched = np.all([ratio > 0 for ratio in ratios.values()], axis=0)
    return {name: ratio[matched] for name, ratio in ratios.items()}


def width(values):
    """Half of the central 68%."""
    return np.subtract(*np.quantile(values, [0.84, 0.16], axis=-1)) / 2


def measure(path, preset=None, radius=0.4):
    """By branch: each jet's response, and each component of missing energy less the true one."""
    with uproot.open(path) as file:
        tree = file["Delphes"]
        jets = {name: read_jets(tree, name) for name in JET_BRANCHES if name in tree}
        met = {name: read_met(tree, name) for name in MET_BRANCHES if name in tree}
        generated, true_met = read_jets(tree, "GenJet"), read_met(tree, "GenMissingET")
    if preset:
        jets[preset], met[preset] = weigh_anew(path, preset, radius)
    return responses(generated, jets), {name: (met[name] - true_met).view(float) for name in met}


def with_error(figure, values):
    resampled = np.random.default_rng(0).choice(values, (200, len(values)))
    return f"{figure(values):.1f} ± {figure(resampled).std():.1f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--preset", help="such as learned")
    parser.add_argument("--radius", type=float, default=0.4, help="that of the card's GenJet")
    arguments = parser.parse_args()
    ratios, met_errors = measure(arguments.file, arguments.preset, arguments.radius)
    for name, ratio in ratios.items():
        percent = with_error(lambda r: 100 * width(r) / np.median(r, axis=-1), ratio)
        print(f"{name:16} {len(ratio)} jets, response {np.median(ratio):.2f}, width {percent} %")
    for name, errors in met_errors.items():
        print(f"{name:16} missing energy, width {with_error(width, errors)} GeV")


if __name__ == "__main__":
    main()
