// Seeded events and configurations, the same with every standard library.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <random>
#include <vector>

#include "puppi/particle.hpp"
#include "puppi/presets.hpp"

namespace puppi::test {

class RandomInputs {
 public:
  explicit RandomInputs(std::uint64_t seed) : engine_(seed) {}

  double uniform(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }
  bool chance(double probability) { return uniform(0, 1) < probability; }
  std::size_t below(std::size_t count) { return engine_() % count; }
  template <class T>
  T pick(std::initializer_list<T> options) {
    return options.begin()[below(options.size())];
  }

  // Soft particles over |eta| < 5, and four jets, one of them across the seam in phi.
  std::vector<Particle> event(std::size_t soft, bool massive = true) {
    std::vector<Particle> particles;
    const auto add = [&](double pt, double eta, double phi, Origin track) {
      const bool tracked = std::abs(eta) < 2.5 && chance(0.6);
      const double mass = massive ? pick({0.0, 0.14, 0.14, 0.49, 0.94, -0.002}) : 0;
      particles.push_back(
          {pt, eta, phi, mass, tracked ? track : Origin::unknown, pick({0, 22, 130})});
    };
    for (std::size_t i = 0; i < soft; ++i) {
      const double pt = 0.01 - 0.7 * std::log(uniform(1e-9, 1));
      const double eta = uniform(-5, 5);
      const double phi = uniform(-3.1416, 3.1416);
      add(pt, eta, phi, chance(0.02) ? Origin::leading : Origin::pileup);
    }
    for (int jet = 0; jet < 4; ++jet) {
      const double eta = jet == 1 ? uniform(2.4, 4.5) : uniform(-2.6, 2.6);
      const double phi = jet == 0 ? 3.14 : uniform(-3, 3);
      for (int i = 0; i < 20; ++i) {
        const double pt = std::exp(uniform(-1, 4));
        const double radius = std::exp(uniform(-5, -0.5));
        const double angle = uniform(0, 6.3);
        add(pt, eta + radius * std::cos(angle), phi + radius * std::sin(angle), Origin::leading);
      }
    }
    particles.push_back({30, uniform(-2, 2), 0.5, 0.1, Origin::spectator, 13});
    return particles;
  }

  Config preset() { return presets::by_name(presets::names[below(presets::names.size())]); }

  // A preset with any of its options changed.
  Config config() {
    Config config = preset();
    for (Region& region : config.regions) {
      if (chance(0.6)) region.metric = metric();
      if (chance(0.5)) region.calibration = calibration();
      if (chance(0.5)) region.pt_cut = region.pt_cut_per_pileup = 0;
      if (chance(0.2)) region.rapidity_correction = {{1, 1, 1}, {3, 0.9, 1.2}, {4, 0.7, 1.1}};
    }
    config.region_edge = pick({RegionEdge::inner, RegionEdge::outer});
    config.min_weight = pick({0.0, 0.01, 0.1, 0.5});
    config.protection.photons = chance(0.5);
    config.protection.hard_neutrals = chance(0.5);
    config.output_tracks = chance(0.9);
    config.keep_or_drop = chance(0.1);
    config.invert = chance(0.1);
    config.eta_as_rapidity = chance(0.2);
    if (chance(0.2)) config.regions[0].pileup_power = 0.7;
    return config;
  }

  void add_metrics(Config& config) {
    for (Region& region : config.regions) {
      for (std::size_t more = below(3); more > 0; --more) {
        region.further_metrics.push_back(
            {metric(), calibration(),
             pick({Combination::add_chi2, Combination::multiply_weights})});
        region.further_metrics.back().metric.form =
            pick({MetricForm::logarithm, MetricForm::sum, MetricForm::sum_with_self});
      }
    }
  }

 private:
  Metric metric() {
    return {pick({Neighbours::leading_tracks, Neighbours::all, Neighbours::unknown_only}),
            pick({0.05, 0.2, 0.3, 0.4, 0.8, 1.5, 2.0, 4.0}),
            pick({1e-5, 0.001, 0.01, 0.02, 0.04}),
            pick({-1.0, 0.5, 1.0, 1.0, 2.0, 2.0, 3.0}),
            pick({0.0, 0.5, 1.0, 1.0, 2.0, 2.0, 3.0}) + (chance(0.5) ? 0 : 1),
            chance(0.5),
            chance(0.5),
            pick({0.0, 1e-6})};
  }

  Calibration calibration() {
    return {pick({Sample::pileup_tracks, Sample::all_particles}),
            pick({0.0, 0.5, 2.0}),
            pick({4.5, unbounded}),
            chance(0.3),
            pick({MedianRule::paper, MedianRule::cms}),
            chance(0.5),
            pick({1.0, 0.8}),
            pick({1.0, 1.3})};
  }

  std::mt19937_64 engine_;
};

}  // namespace puppi::test
