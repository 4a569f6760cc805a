"""Plot the jets of a PFNano file with and without PUPPI, with coffea.

Usage: python 06_coffea_quickstart.py [FILE.root]

Without a file it writes one from simulated events, as sample.root. The plot is jets.png.
"""

import sys
from pathlib import Path

# [imports]
import awkward as ak
import fastjet
import hist
import matplotlib.pyplot as plt
from coffea.nanoevents import NanoEventsFactory, PFNanoAODSchema

import puppi

# [/imports]

if len(sys.argv) > 1:
    path = sys.argv[1]
else:
    from sample_events import simulate, write_pfnano

    path = "sample.root"
    write_pfnano(Path(path), simulate(n_events=40, mean_pileup=60, detector="particles"))

# [weights]
PFNanoAODSchema.warn_missing_crossrefs = False
events = NanoEventsFactory.from_root({path: "Events"}, schemaclass=PFNanoAODSchema).events()
particles = events.PFCands

origin = puppi.cms_origins(particles, rules="cms_run3")
w = puppi.weights(particles, origin=origin, preset="learned")
# [/weights]

# [jets]
anti_kt = fastjet.JetDefinition(fastjet.antikt_algorithm, 0.4)
methods = {"All particles": 1, "CHS": origin != puppi.Origin.pileup, "PUPPI": w}
for name, weights in methods.items():
    inputs = puppi.weighted_particles(particles, weights)
    jets = fastjet.ClusterSequence(inputs, anti_kt).inclusive_jets(min_pt=20)
    spectrum = hist.Hist.new.Reg(9, 20, 200, label="Jet $p_T$ [GeV]").Double()
    spectrum.fill(ak.flatten(jets.pt)).plot(label=name, flow="none")
    print(f"{name}: {ak.mean(ak.num(jets)):.1f} jets per event")

plt.yscale("log")
plt.ylabel("Jets per 20 GeV")
plt.legend()
plt.savefig("jets.png")
# [/jets]
