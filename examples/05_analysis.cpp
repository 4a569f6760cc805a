// Around the weights: origins from vertexing, a pileup count, missing energy, isolation, and
// interpretations of one event.
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <vector>

#include <puppi/fastjet.hpp>
#include <puppi/puppi.hpp>

#include "support/check.hpp"
#include "support/jets.hpp"
#include "support/sample.hpp"

namespace {

constexpr int n_pileup = 80;

void origins() {
  using puppi::Origin;
  // [origins]
  const std::vector<puppi::Track> tracks = {
      {5.0, 0.1, 0, 0.01},                // pT, eta, vertex, dz in cm from vertex 0
      {0.7, 1.0, 4, 3.02},                // in the fit of vertex 4
      {1.2, 2.6, puppi::no_vertex, 2.9},  // in no fit
  };
  const puppi::OriginRules rules = puppi::origin_rules::cms_run3();
  const auto usual = puppi::assign_origins(tracks, rules);  // leading, pileup, unknown

  const puppi::LeadingVertex fourth{4, 3.0};  // its index, and its own dz from vertex 0
  const auto other = puppi::assign_origins(tracks, rules, fourth);  // pileup, leading, leading
  // [/origins]
  EXAMPLE_CHECK((usual == std::vector{Origin::leading, Origin::pileup, Origin::unknown}));
  EXAMPLE_CHECK((other == std::vector{Origin::pileup, Origin::leading, Origin::leading}));
}

void cms_origin() {
  puppi::CmsCandidate candidate{3.0, 2.45, -1, -211};  // pT, eta, charge, PDG id
  candidate.dz = 0.5;
  candidate.pv_assoc_quality = 1;
  candidate.from_pv = 1;
  const auto run2 = puppi::cms_origin(candidate, puppi::origin_rules::cms_run2_v15());  // pileup
  const auto run3 = puppi::cms_origin(candidate, puppi::origin_rules::cms_run3());      // unknown
  EXAMPLE_CHECK(run2 == puppi::Origin::pileup && run3 == puppi::Origin::unknown);
}

void pileup_count(const puppi::PuppiWeighter& weighter,
                  const std::vector<puppi::Particle>& particles) {
  // [estimate]
  const double estimate = puppi::estimate_pileup(particles);
  const puppi::Result result = weighter(particles, estimate);
  // [/estimate]
  std::cout << "pileup: " << n_pileup << " collisions, estimated as " << estimate << '\n';
  EXAMPLE_CHECK(std::abs(estimate - n_pileup) < 3 * 1.1 * std::sqrt(n_pileup));
  EXAMPLE_CHECK(result.weights.size() == particles.size());
}

void muon_and_missing_energy(const puppi::PuppiWeighter& weighter,
                             std::vector<puppi::Particle> particles, double quiet_phi) {
  const puppi::Particle muon{40, 0.5, quiet_phi, 0.106, puppi::Origin::spectator, 13};
  particles.push_back(muon);
  const puppi::Result result = weighter(particles, n_pileup);

  const puppi::MissingEnergy missing = puppi::missing_energy(particles, result);
  const puppi::Isolation isolation = puppi::isolation(muon, particles, result);
  std::cout << "missing ET " << missing.pt() << " GeV, sum ET " << missing.sum_et
            << " GeV, relative isolation " << isolation.relative << '\n';

  const std::vector<double> unweighted(particles.size(), 1);
  EXAMPLE_CHECK(isolation.relative < 0.15);
  EXAMPLE_CHECK(puppi::isolation(muon, particles, unweighted).relative > 0.15);
  EXAMPLE_CHECK(missing.sum_et < puppi::missing_energy(particles, unweighted).sum_et / 3);
  // Nothing balances the muon in this event.
  EXAMPLE_CHECK(std::cos(missing.phi() - muon.phi) < 0);
}

void interpretations(const puppi::PuppiWeighter& weighter,
                     const std::vector<puppi::Particle>& particles, std::uint64_t event_number) {
  const fastjet::JetDefinition anti_kt(fastjet::antikt_algorithm, 0.7);
  const puppi::Result result = weighter(particles, n_pileup);
  // [interpretations]
  std::vector<double> masses;
  for (std::uint64_t draw = 0; draw < 100; ++draw) {
    const std::vector<double> kept = puppi::draw_interpretation(result, event_number, draw);
    masses.push_back(anti_kt(puppi::to_pseudojets(particles, kept)).at(0).m());
  }
  // [/interpretations]

  const double rescaled = anti_kt(puppi::to_pseudojets(particles, result)).at(0).m();
  example::Residuals spread;
  for (const double mass : masses) spread.add(mass - rescaled);
  std::cout << "jet mass " << rescaled << " GeV; its interpretations spread by " << spread.rms()
            << " GeV\n";
  EXAMPLE_CHECK(spread.rms() > 0 && std::abs(spread.mean()) < spread.rms());
}

}  // namespace

int main() {
  const example::Sample sample;
  const puppi::PuppiWeighter weighter{puppi::presets::paper()};
  const std::vector<puppi::Particle> particles = sample.detected(0, n_pileup);
  const double jet_phi = example::cluster(sample.detected(0, 0), 0.7).at(0).phi();

  origins();
  cms_origin();
  pileup_count(weighter, particles);
  muon_and_missing_energy(weighter, particles, jet_phi + fastjet::pi / 2);
  interpretations(weighter, particles, 0);
}
