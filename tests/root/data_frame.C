// Both weighters in an RDataFrame on several threads. Each entry has its own event, so that a
// result shared between threads would show.
#include <vector>

#include <TROOT.h>
#include <ROOT/RDataFrame.hxx>

#include "../../examples/support/check.hpp"
#include "event.hpp"
#include "puppi/root.hpp"

void data_frame() {
  using Event = SoftEvent<float>;
  std::vector<Event> events;
  for (unsigned seed = 0; seed < 16; ++seed) events.emplace_back(seed, 600);

  ROOT::EnableImplicitMT(4);
  ROOT::RDF::RNode frame = ROOT::RDataFrame(events.size()).Define("n", [] { return 20; });
  const auto define = [&](const char* name, auto member) {
    frame = frame.Define(name, [&events, member](ULong64_t i) { return events[i].*member; },
                         {"rdfentry_"});
  };
  define("pt", &Event::pt);
  define("eta", &Event::eta);
  define("phi", &Event::phi);
  define("mass", &Event::mass);
  define("origin", &Event::origin);
  define("id", &Event::pdg_id);

  const puppi::PuppiWeighter classic{puppi::presets::cms_run3()};
  const puppi::LearnedWeighter learned;
  const ROOT::RDF::ColumnNames_t columns{"pt", "eta", "phi", "origin", "n", "mass", "id"};
  frame = frame.Define("classic", puppi::root::weights_from<float>(classic), columns)
              .Define("learned", puppi::root::weights_from<float>(learned), columns);
  const auto is_right = [&](ULong64_t i, const ROOT::RVecF& first, const ROOT::RVecF& second) {
    return agree(first, classic(events[i].particles, 20).weights) &&
           agree(second, learned(events[i].particles, 20).weights);
  };
  auto right = frame.Filter(is_right, {"rdfentry_", "classic", "learned"}).Count();
  EXAMPLE_CHECK(*right == events.size());

  // Two jets, of the first fifty particles and of the next fifty.
  const auto has_its_quality = [&](ULong64_t i) {
    const Event& e = events[i];
    const puppi::Result result =
        puppi::root::weigh(learned, e.pt, e.eta, e.phi, e.origin, 20, e.mass, e.pdg_id);
    const ROOT::RVecI links = ROOT::VecOps::Range(100);
    const auto quality = puppi::root::jets_quality(result, links, links / 50, 2);
    const ROOT::RVecI second = ROOT::VecOps::Range(50, 100);
    return quality.pt_error[1] == puppi::jet_quality(second, learned(e.particles, 20)).pt_error;
  };
  EXAMPLE_CHECK(*frame.Filter(has_its_quality, {"rdfentry_"}).Count() == events.size());

  // The mass stands in for a column of dz.
  auto measured = frame.Define("w", puppi::root::weights_from<float>(classic, "dz"),
                               {"pt", "eta", "phi", "origin", "n", "mass", "id", "mass"});
  EXAMPLE_CHECK(*measured.Filter("All(w == classic)").Count() == events.size());
  ROOT::DisableImplicitMT();
}
