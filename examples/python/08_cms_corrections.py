"""Corrections from puppi-study recommend, applied by coffea's own factory."""

from pathlib import Path

import awkward as ak
import fastjet
from coffea.jetmet_tools import CorrectedJetsFactory, CorrectionLibJECStack

import puppi

DATA = Path(__file__).resolve().parents[1] / "data"
events = puppi.read(DATA / "pfnano.root")
inputs = puppi.weighted_particles(events.particles, preset="learned_v4")
anti_kt = fastjet.JetDefinition(fastjet.antikt_algorithm, 0.4)
raw = fastjet.ClusterSequence(inputs, anti_kt).inclusive_jets(min_pt=20)
path = str(DATA / "jet_jerc.json.gz")

# [factory]
stack = CorrectionLibJECStack.from_file(path, "learned_v4", "MC", "AK4PFPuppi")
names = {"JetPt": "pt", "JetEta": "eta", "JetMass": "mass", "JetA": "area", "Rho": "rho"}
names |= {"ptRaw": "pt_raw", "massRaw": "mass_raw", "ptGenJet": "pt_gen"}
fields = {"pt": raw.pt, "eta": raw.eta, "mass": raw.mass, "pt_raw": raw.pt, "mass_raw": raw.mass}
fields |= {"area": 0.5, "rho": 0.0}  # CMS's form asks for these two, and they change nothing.
jets = CorrectedJetsFactory(stack.blank_name_map | names, stack).build(ak.zip(fields))
# [/factory]

factors = ak.flatten(jets.pt / raw.pt)
print("Factors:", *(f"{factor:.3f}" for factor in factors))
assert len(factors) > 0
assert ak.all((factors > 0.9) & (factors < 1.3) & (factors != 1))
