// root.hpp, run both as a macro and through ACLiC.
#include <cmath>
#include <string>
#include <vector>

#include "../../examples/support/check.hpp"
#include "event.hpp"
#include "puppi/root.hpp"

namespace {

using ROOT::RVecD, ROOT::RVecF, ROOT::RVecI;

template <class Call>
std::string error_of(const Call& call) {
  try {
    call();
  } catch (const puppi::InputError& error) {
    return error.what();
  }
  return "";
}

template <class Vector>
void check_four_vectors(const puppi::PuppiWeighter& weighter, const SoftEvent<double>& event) {
  std::vector<Vector> momenta;
  for (const puppi::Particle& p : event.particles) {
    const ROOT::Math::PtEtaPhiMVector momentum(p.pt, p.eta, p.phi, p.mass);
    momenta.emplace_back().SetPxPyPzE(momentum.Px(), momentum.Py(), momentum.Pz(), momentum.E());
  }
  const auto particles = puppi::root::with_origins(momenta, event.origin, event.pdg_id);
  EXAMPLE_CHECK(
      agree(puppi::root::weights(weighter, particles, 20), weighter(event.particles, 20).weights));
  EXAMPLE_CHECK(weighter(momenta, 20).weights.size() == momenta.size());
}

void check_origins() {
  const auto rules = puppi::origin_rules::cms_run3();
  const RVecF pt{1, 1, 1}, eta{0, 0, 0}, dz{-1, 0.01F, 3};
  const RVecI charge{0, 1, -1}, pdg_id{22, 211, 13};
  const RVecI by_quality =
      puppi::root::cms_origins(rules, pt, eta, charge, pdg_id, dz, RVecI{0, 7, 7});
  EXAMPLE_CHECK(All(by_quality == RVecI({0, 1, 0})));
  const RVecI by_from_pv =
      puppi::root::cms_origins(rules, pt, eta, charge, pdg_id, dz, {}, RVecF{3, 0, 3});
  EXAMPLE_CHECK(All(by_from_pv == RVecI({0, 2, 1})));
  EXAMPLE_CHECK(All(puppi::root::no_lepton_origins(by_from_pv, pdg_id) == RVecI({0, 2, 3})));
}

void check_faults(const puppi::PuppiWeighter& weighter, SoftEvent<double> event) {
  const auto weigh = [&] {
    return puppi::root::weights(weighter, event.pt, event.eta, event.phi, event.origin, 20);
  };
  static int warnings = 0;
  const auto handler = SetErrorHandler([](int, bool, const char*, const char* text) {
    warnings += std::string(text) == describe(puppi::Warning::momenta_in_mev);
  });
  event.pt *= 1000.0;
  weigh();
  weigh();
  SetErrorHandler(handler);
  EXAMPLE_CHECK(warnings == 1);

  event.origin[5] = 4;
  EXAMPLE_CHECK(error_of(weigh).find("particle 5: origin") == 0);
  event.phi.pop_back();
  EXAMPLE_CHECK(error_of(weigh) == "phi has 599 entries, but pt has 600");
  EXAMPLE_CHECK(puppi::root::weights(weighter, RVecF{}, RVecF{}, RVecF{}, RVecI{}, 0).empty());
}

// Gives back what it is given.
struct Echo {
  puppi::Result operator()(const std::vector<puppi::Particle>& /*particles*/, double /*n_pileup*/,
                           const puppi::CallOptions& options) const {
    const puppi::Measurements& given = options.measurements;
    puppi::Result result{{given.dz.begin(), given.dz.end()}};
    if (options.with_met_weights) result.met_weights = {given.dt.begin(), given.dt.end()};
    return result;
  }
};

void check_measurements() {
  const RVecF pt{1, 2}, dz{0.5F, 0.25F};
  const RVecD dt{1, 0};
  const RVecI codes{1, 2};
  const auto both =
      puppi::root::both_weights(Echo{}, pt, pt, pt, codes, 0, {}, {}, {{"dt", dt}, {"dz", dz}});
  EXAMPLE_CHECK(All(both.weights == dz) && All(both.met_weights == dt));
  const auto callable = puppi::root::weights_from<float>(Echo{}, "dz_error", "dz");
  EXAMPLE_CHECK(All(callable(pt, pt, pt, codes, 0, pt, codes, pt, dz) == dz));
  EXAMPLE_CHECK(error_of([&] {
                  puppi::root::weights(puppi::PuppiWeighter{}, pt, pt, pt, codes, 0, pt, codes,
                                       {{"dz", RVecF{1}}});
                }) == "dz has 1 entries, but there are 2 particles");
}

}  // namespace

void bridge() {
  const puppi::PuppiWeighter weighter{puppi::presets::cms_run3()};
  const SoftEvent<double> event(0, 600);
  const RVecD weights = puppi::root::weights(weighter, event.particles, 20);
  EXAMPLE_CHECK(Sum(weights > 0 && weights < 1) > 10);

  check_four_vectors<TLorentzVector>(weighter, event);
  check_four_vectors<ROOT::Math::PtEtaPhiMVector>(weighter, event);
  check_four_vectors<ROOT::Math::PtEtaPhiEVector>(weighter, event);
  check_four_vectors<ROOT::Math::XYZTVector>(weighter, event);
  check_origins();
  check_measurements();
  check_faults(weighter, event);

  const puppi::LearnedWeighter learned;
  EXAMPLE_CHECK(agree(puppi::root::weights(learned, event.pt, event.eta, event.phi, event.origin,
                                           20, event.mass, event.pdg_id),
                      learned(event.particles, 20).weights));
}
