"""The README's Python. Run it from the top of the checkout."""

# [first]
import fastjet

import puppi

events = puppi.read("examples/root/delphes.root")  # or PFNano, HepMC, a table, ...
particles = puppi.weighted_particles(events, preset="learned")
anti_kt = fastjet.JetDefinition(fastjet.antikt_algorithm, 0.4)
jets = fastjet.ClusterSequence(particles, anti_kt).inclusive_jets(min_pt=20)
# [/first]

with_pileup = puppi.weighted_particles(events, 1 + 0 * events.particles.pt)
all_jets = fastjet.ClusterSequence(with_pileup, anti_kt).inclusive_jets(min_pt=20)
counts = [sum(len(event) for event in found) for found in (jets, all_jets)]
print("{} jets, and {} without the weights".format(*counts))
assert 0 < counts[0] < counts[1] / 2
