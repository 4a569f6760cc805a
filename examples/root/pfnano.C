// Recomputes the weights of a PFNano file that holds all candidates, and compares them with CMS's:
//   root 'pfnano.C("pfnano.root")'
// The checks hold for the test file of coffea, which was made with tune v11 and lacks fromPV.
#include <cstdio>
#include <string>

#include <ROOT/RDataFrame.hxx>

#include <puppi/root.hpp>

#include "../support/check.hpp"

const puppi::PuppiWeighter tune{puppi::presets::cms_run2_v11()};
const puppi::LearnedWeighter learned;

/// The share of the selected candidates that meet the condition.
double share(ROOT::RDF::RNode events, const std::string& selection, const std::string& condition) {
  auto mean =
      events.Define("meets", "(" + condition + ")[" + selection + "]").Mean<ROOT::RVecI>("meets");
  std::printf("%5.1f%%  %s, of %s\n", 100 * *mean, condition.c_str(), selection.c_str());
  return *mean;
}

double agreement(ROOT::RDF::RNode events, const std::string& origin, const std::string& stored) {
  std::printf("origins: %s\n", origin.c_str());
  return share(
      events.Define("w", "puppi::root::weights(tune, PFCands_pt, PFCands_eta, PFCands_phi, " +
                             origin + ", PV_npvsGood, PFCands_mass, pdgId)"),
      "charge == 0 && (w > 0 || " + stored + " > 0)", "abs(w - " + stored + ") < 0.02");
}

void pfnano(const char* path) {
  // [cms]
  ROOT::RDF::RNode events = ROOT::RDataFrame("Events", path);
  events = events.Define("origin",
                         "puppi::root::cms_origins(puppi::origin_rules::cms_run2_v11(), "
                         "PFCands_pt, PFCands_eta, PFCands_charge, PFCands_pdgId, PFCands_dz, "
                         "PFCands_pvAssocQuality)");
  // [/cms]

  // [both]
  events = events
               .Define("both", R"(puppi::root::both_weights(
                           learned, PFCands_pt, PFCands_eta, PFCands_phi, origin, PV_npvsGood,
                           PFCands_mass, PFCands_pdgId, {{"dz", PFCands_dz}}))")
               .Define("met", R"(puppi::missing_energy(
                           puppi::columns(PFCands_pt, PFCands_eta, PFCands_phi, origin),
                           both.met_weights).pt())");
  // [/both]
  const double shift = *events.Define("shift", "abs(met - RawPuppiMET_pt)").Mean("shift");
  std::printf("missing energy differs from CMS's by %.0f GeV on average\n", shift);
  EXAMPLE_CHECK(shift < 40);

  for (const std::string name : {"charge", "pdgId", "dz"}) {
    events = events.Alias(name, "PFCands_" + name);
  }
  // Tune v11 gives every track 0 or 1, so there the stored weight tells its origin.
  events = events.Define("stored", "(charge != 0) * (2 - (PFCands_puppiWeight > 0))");
  EXAMPLE_CHECK(share(events, "charge != 0", "origin == stored") > 0.96);
  EXAMPLE_CHECK(share(events, "charge != 0 && dz != -1", "origin == stored") > 0.99);
  EXAMPLE_CHECK(agreement(events, "origin", "PFCands_puppiWeight") > 0.85);
  EXAMPLE_CHECK(agreement(events, "stored", "PFCands_puppiWeight") > 0.995);
  EXAMPLE_CHECK(agreement(events, "puppi::root::no_lepton_origins(stored, pdgId)",
                          "PFCands_puppiWeightNoLep") > 0.995);
}
