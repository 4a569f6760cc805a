"""Weights, jets, configurations, diagnostics and vertexing, in a few lines each.

Usage: python 03_tour.py
"""

import tempfile
from pathlib import Path

import awkward as ak
import fastjet
import numpy as np
from sample_events import simulate

import puppi

# [one-event]
pt = [1.0, 1.0, 1.0, 10.0, 2.0]
eta = [0.5, 0.5, 0.5, 0.5, 0.5]
phi = [0.0625, 0.125, 0.25, 0.0, -0.0625]
origin = [2, 2, 2, 1, 0]  # 0 unknown, 1 leading, 2 pileup, 3 spectator

w = puppi.weights(pt, eta, phi, origin, n_pileup=1)  # 0, 0, 0, 1, 0.683
# [/one-event]
assert np.allclose(w, [0, 0, 0, 1, 0.683], atol=1e-3)

events = simulate(n_events=4, mean_pileup=40)
particles, n_pileup = events.particles, events.n_pileup

# [many-events]
w = puppi.weights(particles, n_pileup=n_pileup, preset="cms_run3", threads=2)
missing = puppi.missing_energy(particles, weights=w)
# [/many-events]
assert ak.all(missing.sum_et < puppi.missing_energy(particles, weights=1).sum_et)

# [one-call]
jets = puppi.jets(particles, preset="learned", radius=0.4, min_pt=20)
real_jets = jets[jets.passes_medium]
# [/one-call]
assert ak.count(real_jets.pt) > 0

# [jets]
inputs = puppi.weighted_particles(particles, preset="learned")
anti_kt = fastjet.JetDefinition(fastjet.antikt_algorithm, 0.4)
jets = fastjet.ClusterSequence(inputs, anti_kt).inclusive_jets(min_pt=20)
# [/jets]
assert ak.all(ak.isclose(inputs.pt, inputs.weight * particles.pt[inputs.index]))
print("hardest jet's pT:", ak.max(jets.pt, axis=1).to_list())

# [both-weights]
w, w_met = puppi.weights(particles, preset="learned", with_met_weights=True)
inputs = puppi.weighted_particles(particles, w)
missing = puppi.missing_energy(particles, weights=w_met)
# [/both-weights]
assert ak.all(w_met == puppi.weights(particles, preset="learned_met"))

events["missing"] = missing
quiet_events = events[events.missing.pt < 50]
angles = missing.deltaphi(jets)  # From the missing energy to each jet.
assert ak.all(ak.num(angles) == ak.num(jets))
assert len(quiet_events) == ak.sum(missing.pt < 50)

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    # [config]
    config = puppi.presets.paper()
    config.regions[0].metric.cone_radius = 0.4
    config.regions[1].pt_cut = 0.5
    config.save(folder / "mine.toml")

    w = puppi.weights(particles, n_pileup=n_pileup, preset=puppi.Config.load(folder / "mine.toml"))
    # [/config]
assert ak.all(w == puppi.weights(particles, n_pileup=n_pileup, preset=config))

# [explain]
found = puppi.explain(particles, n_pileup=n_pileup)
lost_to_pt_cut = ak.sum(particles.pt[found.reason == puppi.Reason.below_pt_cut], axis=1)
central_median = found.median[:, 0]
# [/explain]
print("pT lost to the cut:", lost_to_pt_cut.to_numpy().round(1))
print("median of the central alpha:", central_median.to_numpy().round(2))

# [isolation]
muons = particles[abs(particles.pdg_id) == 13]
origin_of = puppi.no_lepton_origins(particles)
w = puppi.weights(particles, origin=origin_of, n_pileup=n_pileup)
relative = puppi.isolation(muons, particles, w, origin=origin_of, radius=0.3).relative
# [/isolation]
assert ak.all(ak.num(relative) == ak.num(muons))

dz = [0.01, 3.2, 0.15, -4.0, None]  # cm; the neutral particle has none
assigned = puppi.assign_origins(
    pt,
    eta,
    charge=[1, -1, 1, 1, 0],
    vertex=[0, 7, 1, 2, None],
    dz=dz,
    rules=puppi.origin_rules.cms_run3(),
)  # leading, pileup, leading (a split vertex), pileup, unknown
assert assigned.tolist() == [1, 2, 1, 2, 0]

# [measurements]
w = puppi.weights(pt, eta, phi, origin, preset="learned", dz=dz, dz_error=0.02)
# [/measurements]
assert np.all((w >= 0) & (w <= 1))

dt = [None, None, None, None, 0.01]  # ns from the leading vertex's time, where measured
timing = puppi.chi2_from_time(dt, resolution=0.03, beam_sigma=0.18)
w = puppi.weights(pt, eta, phi, origin, n_pileup=1, extra_chi2=timing)
print(f"in time with the leading vertex, the neutral's weight rises from 0.683 to {w[4]:.3f}")
assert w[4] > 0.7
