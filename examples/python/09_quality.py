"""A jet veto that fakes do not trip, and a cut on the significance of missing energy."""

import awkward as ak
from sample_events import simulate

import puppi

events = simulate(n_events=40, mean_pileup=200, detector="phase2_card")  # Dijets.

# [veto]
jets = puppi.jets(events, preset="learned", radius=0.4, min_pt=25)
extra = jets[:, 2:]  # Those beyond the hardest two.
survives = ak.num(extra[extra.passes_medium]) == 0
# [/veto]
print(f"{ak.sum(survives)} events pass the veto, and {ak.sum(ak.num(extra) == 0)} a plain one")
assert ak.sum(survives) >= ak.sum(ak.num(extra) == 0)
assert ak.mean(jets.pileup_probability[jets.pt > 80]) < 0.01

# [significance]
missing = puppi.missing_energy(events, preset="learned")
is_significant = missing.significance > 9.2  # Pileup alone seldom passes this.
# [/significance]
print(f"{ak.sum(is_significant)} of {len(events)} events have significant missing energy")
assert 0 < ak.mean(is_significant) < 0.7
