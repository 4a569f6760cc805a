// Editing a configuration, asking for the reasons behind the weights, and meeting errors.
#include <algorithm>
#include <cstddef>
#include <iostream>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include <puppi/puppi.hpp>

#include "support/check.hpp"
#include "support/sample.hpp"

namespace {

constexpr int n_pileup = 80;

std::ptrdiff_t dropped(const puppi::Result& result) {
  return std::count(result.weights.begin(), result.weights.end(), 0.0);
}

void edit(const std::vector<puppi::Particle>& particles) {
  // [edit]
  puppi::Config config = puppi::presets::paper();
  config.regions[0].metric.cone_radius = 0.4;
  for (puppi::Region& region : config.regions) region.pt_cut_per_pileup *= 2;
  const puppi::PuppiWeighter weighter{config};  // throws ConfigError if a field is bad
  // [/edit]
  std::cout << weighter.description() << '\n';
  EXAMPLE_CHECK(dropped(weighter(particles, n_pileup)) >
                dropped(puppi::PuppiWeighter{}(particles, n_pileup)));
}

void two_metrics(const std::vector<puppi::Particle>& particles) {
  // [metrics]
  puppi::Config config = puppi::presets::paper();
  puppi::Region& forward = config.regions[1];
  puppi::FurtherMetric pt_in_cone{forward.metric, forward.calibration};
  pt_in_cone.metric.distance_power = 0;
  pt_in_cone.metric.form = puppi::MetricForm::sum_with_self;
  pt_in_cone.combination = puppi::Combination::multiply_weights;
  forward.further_metrics.push_back(pt_in_cone);
  // [/metrics]
  EXAMPLE_CHECK(dropped(puppi::PuppiWeighter{config}(particles, n_pileup)) >
                dropped(puppi::PuppiWeighter{}(particles, n_pileup)));
}

void explain(const std::vector<puppi::Particle>& particles) {
  const puppi::PuppiWeighter weighter;
  // [explain]
  puppi::CallOptions options;
  options.explain = true;
  const puppi::Result result = weighter(particles, n_pileup, options);

  for (const puppi::RegionDiagnostics& region : result.regions) {
    std::cout << "median " << region.median << ", sigma " << region.sigma << ", from "
              << region.sample_size << " tracks\n";
  }
  std::map<std::string, int> reasons;  // each particle also has its alpha and chi2
  for (const auto& particle : result.particles) ++reasons[to_string(particle.reason)];
  // [/explain]

  for (const auto& [reason, count] : reasons) std::cout << reason << ": " << count << '\n';
  EXAMPLE_CHECK(result.weights == weighter(particles, n_pileup).weights);
  EXAMPLE_CHECK(result.regions.at(0).sigma > 0 && reasons.at("empty_cone") > 0);
}

void errors(std::vector<puppi::Particle> particles) {
  std::string message;
  // [errors]
  particles[7].eta = std::numeric_limits<double>::quiet_NaN();
  try {
    puppi::PuppiWeighter{}(particles, n_pileup);
  } catch (const puppi::InputError& error) {
    message = error.what();  // names particle 7 and eta, as do error.index() and error.field()
  }

  puppi::Config config = puppi::presets::paper();
  config.bad_particles = puppi::BadParticles::drop;
  const auto result = puppi::PuppiWeighter{config}(particles, n_pileup);  // bad_particles is 1
  // [/errors]
  std::cout << message << '\n';
  EXAMPLE_CHECK(message.rfind("particle 7: eta", 0) == 0);
  EXAMPLE_CHECK(result.bad_particles == 1 && result.weights[7] == 0);
}

}  // namespace

int main() {
  const std::vector<puppi::Particle> particles = example::Sample{}.detected(0, n_pileup);
  edit(particles);
  two_metrics(particles);
  explain(particles);
  errors(particles);
}
