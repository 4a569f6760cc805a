// Stands in for your experiment's software: its particle class, and its reader of events.
#pragma once

#include <cmath>
#include <cstddef>
#include <random>
#include <vector>

#include "../support/sample.hpp"

// [candidate]
struct Candidate {
  float pt, eta, phi, mass;
  int pdg_id;
  bool is_track, from_primary_vertex;
  bool is_prompt;      // A lepton or a photon that your analysis has selected.
  float dz, dz_error;  // cm from the primary vertex, and 0 for a neutral.
};
// [/candidate]

/// The sample dijets at 80 pileup, with a smeared dz for each track, and a muon of 40 GeV added.
inline std::vector<std::vector<Candidate>> read_events() {
  const example::Sample sample;
  const puppi::sim::Detector detector{puppi::sim::detectors::particle_flow()};
  std::vector<std::vector<Candidate>> events(sample.size());
  for (std::size_t number = 0; number < events.size(); ++number) {
    std::mt19937 random(static_cast<unsigned>(number));
    std::normal_distribution<float> gaussian;
    std::vector<float> vertex_dz(81);
    for (std::size_t v = 1; v < vertex_dz.size(); ++v) vertex_dz[v] = 5 * gaussian(random);

    const auto truth = sample.truth(number, vertex_dz.size() - 1);
    const puppi::sim::DetectedEvent seen = detector(truth, number);
    for (std::size_t i = 0; i < seen.particles.size(); ++i) {
      const puppi::Particle& p = seen.particles[i];
      Candidate& c = events[number].emplace_back();
      c.pt = static_cast<float>(p.pt);
      c.eta = static_cast<float>(p.eta);
      c.phi = static_cast<float>(p.phi);
      c.mass = static_cast<float>(p.mass);
      c.pdg_id = p.pdg_id;
      c.is_track = p.origin != puppi::Origin::unknown;
      if (!c.is_track) continue;
      const int vertex = truth[static_cast<std::size_t>(seen.source[i])].vertex;
      c.dz_error = 0.01F * std::cosh(c.eta) * std::hypot(0.2F, 1 / c.pt);
      c.dz = vertex_dz[static_cast<std::size_t>(vertex)] + c.dz_error * gaussian(random);
      c.from_primary_vertex = std::abs(c.dz) < 3 * c.dz_error;
    }
    events[number].push_back({40, 0.5, 1, 0.106F, 13, true, true, true, 0, 0.002F});
  }
  return events;
}
