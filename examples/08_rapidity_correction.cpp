// Deriving f(y) from minimum-bias events, and checking it on others.
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <vector>

#include <puppi/puppi.hpp>
#include <puppi/sim.hpp>

#include "support/check.hpp"
#include "support/sample.hpp"

namespace {

constexpr int n_pileup = 80;
using Events = std::vector<std::vector<puppi::Particle>>;

Events minimum_bias(const example::Sample& sample, std::size_t first, std::size_t last) {
  Events events;
  for (std::size_t number = first; number < last; ++number) {
    events.push_back(puppi::sim::Detector{}(sample.minimum_bias(number, n_pileup)).particles);
  }
  return events;
}

/// One half, if the calibration suits this band.
double share_above_median(const puppi::Config& config, const Events& events, double min_abs_eta) {
  const puppi::PuppiWeighter weighter{config};
  puppi::CallOptions options;
  options.explain = true;
  double all = 0;
  double above = 0;
  for (const auto& particles : events) {
    const puppi::Result result = weighter(particles, n_pileup, options);
    for (std::size_t i = 0; i < particles.size(); ++i) {
      const double abs_eta = std::abs(particles[i].eta);
      if (abs_eta < min_abs_eta || abs_eta >= min_abs_eta + 0.5) continue;
      ++all;
      if (result.particles[i].raw_weight > 0) ++above;
    }
  }
  return above / all;
}

}  // namespace

int main() {
  const example::Sample sample;
  const Events minimum_bias_events = minimum_bias(sample, 0, 20);

  // [fit]
  puppi::RapidityCorrectionFit fit{puppi::presets::paper()};
  for (const auto& particles : minimum_bias_events) fit.add(particles);
  const puppi::Config config = fit.config();  // with each region's rapidity_correction filled in
  // [/fit]

  for (const puppi::RapidityFactor& f : config.regions[1].rapidity_correction) {
    std::printf("|y| = %.2f: median x %.3f, sigma x %.3f\n", f.abs_rapidity, f.median, f.sigma);
  }
  const Events others = minimum_bias(sample, 20, 30);
  for (const double eta : {2.5, 3.5, 4.5}) {
    const double before = share_above_median(puppi::presets::paper(), others, eta);
    const double after = share_above_median(config, others, eta);
    std::printf("|eta| from %.1f to %.1f: %.0f%% of pileup is above the median, %.0f%% with f(y)\n",
                eta, eta + 0.5, 100 * before, 100 * after);
    EXAMPLE_CHECK(std::abs(after - 0.5) < 0.05 && std::abs(after - 0.5) < std::abs(before - 0.5));
  }
}
