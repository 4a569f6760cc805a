// Weighting data as you hold them: your own particle type, or plain columns.
#include <cmath>
#include <cstddef>
#include <vector>

#include <puppi/learned.hpp>
#include <puppi/puppi.hpp>

#include "support/check.hpp"
#include "support/sample.hpp"

// [adaptor]
struct Candidate {
  double px, py, pz, energy;
  int charge, pdg_id;
  bool from_primary_vertex;
};

template <>
struct puppi::ParticleAdaptor<Candidate> {
  static CartesianParticle get(const Candidate& c) {  // or return a puppi::Particle
    const Origin track = c.from_primary_vertex ? Origin::leading : Origin::pileup;
    return {c.px, c.py, c.pz, c.energy, c.charge == 0 ? Origin::unknown : track, c.pdg_id};
  }
};
// [/adaptor]

namespace {

constexpr int n_pileup = 40;

bool agree(const puppi::Result& a, const puppi::Result& b) {
  for (std::size_t i = 0; i < a.weights.size(); ++i) {
    if (std::abs(a.weights[i] - b.weights.at(i)) > 1e-3) return false;
  }
  return a.weights.size() == b.weights.size();
}

void own_type(const puppi::PuppiWeighter& weighter, const std::vector<puppi::Particle>& particles) {
  std::vector<Candidate> candidates;
  for (const puppi::Particle& particle : particles) {
    const puppi::CartesianParticle p = to_cartesian(particle);
    candidates.push_back({p.px, p.py, p.pz, p.e, p.origin == puppi::Origin::unknown ? 0 : 1,
                          p.pdg_id, p.origin == puppi::Origin::leading});
  }
  EXAMPLE_CHECK(agree(weighter(candidates, n_pileup), weighter(particles, n_pileup)));
}

void columns(const puppi::PuppiWeighter& weighter, const std::vector<puppi::Particle>& particles) {
  std::vector<float> pt, eta, phi;
  std::vector<int> origin;
  for (const puppi::Particle& particle : particles) {
    pt.push_back(static_cast<float>(particle.pt));
    eta.push_back(static_cast<float>(particle.eta));
    phi.push_back(static_cast<float>(particle.phi));
    origin.push_back(static_cast<int>(particle.origin));
  }
  // [columns]
  // Columns of float or double; a mass and a PDG id column may follow.
  const auto result = weighter(puppi::columns(pt, eta, phi, origin), n_pileup);
  // [/columns]
  EXAMPLE_CHECK(agree(result, weighter(particles, n_pileup)));
}

void event_loop(const puppi::PuppiWeighter& weighter,
                const std::vector<std::vector<puppi::Particle>>& events) {
  double sum_et = 0;
  // [workspace]
  puppi::Workspace workspace;  // one per thread
  for (const auto& particles : events) {
    // The result lives in the workspace, until its next use.
    const puppi::Result& result = weighter(particles, n_pileup, workspace);
    sum_et += puppi::missing_energy(particles, result).sum_et;
  }
  // [/workspace]

  double without_workspace = 0;
  for (const auto& particles : events) {
    without_workspace += puppi::missing_energy(particles, weighter(particles, n_pileup)).sum_et;
  }
  EXAMPLE_CHECK(sum_et > 0 && std::abs(sum_et - without_workspace) < 1e-9);
}

void measurements(const std::vector<puppi::Particle>& particles) {
  std::vector<float> dz;
  for (const puppi::Particle& p : particles) {
    const float track_dz = p.origin == puppi::Origin::leading ? 0.001F : 3.0F;
    dz.push_back(p.origin == puppi::Origin::unknown ? std::nanf("") : track_dz);
  }
  // [measurements]
  puppi::CallOptions options;
  options.measurements.dz = dz;  // floats or doubles, with a value or a NaN for each particle
  const puppi::Result result = puppi::LearnedWeighter{}(particles, options);
  const puppi::MissingEnergy met = puppi::missing_energy(particles, result);  // from met_weights
  // [/measurements]
  EXAMPLE_CHECK(result.warnings.empty() && result.met_weights.size() == particles.size());
  EXAMPLE_CHECK(met.sum_et == puppi::missing_energy(particles, result.met_weights).sum_et);
}

}  // namespace

int main() {
  const example::Sample sample;
  const puppi::PuppiWeighter weighter{puppi::presets::paper()};
  own_type(weighter, sample.detected(0, n_pileup));
  columns(weighter, sample.detected(0, n_pileup));
  measurements(sample.detected(0, n_pileup));
  event_loop(weighter, {sample.detected(1, n_pileup), sample.detected(2, n_pileup)});
}
