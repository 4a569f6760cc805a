// The sample events that the tests of the learned weights share.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "examples/support/sample.hpp"
#include "puppi/call_options.hpp"
#include "puppi/sim.hpp"

namespace puppi::test {

inline const example::Sample& sample() {
  static const example::Sample events;
  return events;
}

inline sim::DetectedEvent detected(std::size_t event, std::size_t n_pileup,
                                   const sim::DetectorConfig& detector = {}) {
  return sim::Detector{detector}(sample().truth(event, n_pileup), event);
}

struct Tracked : sim::DetectedEvent {
  CallOptions options() const { return {false, {}, {dz, dz_error, dt, dt_error}}; }

  std::vector<double> dz{}, dz_error{}, dt{}, dt_error{};
};

// With a simple tracker and clock, and origins from a cut at three errors.
inline Tracked tracked(std::size_t index, std::size_t n_pileup,
                       const sim::DetectorConfig& detector) {
  const auto truth = sample().truth(index, n_pileup);
  Tracked event{sim::Detector{detector}(truth, index)};
  event.dz = event.dz_error = event.dt = event.dt_error =
      std::vector<double>(event.particles.size(), not_measured);
  detail::KeyedRandom random{index};
  for (std::size_t i = 0; i < event.particles.size(); ++i) {
    Particle& p = event.particles[i];
    if (p.origin == Origin::unknown) continue;
    const int vertex = truth[static_cast<std::size_t>(event.source[i])].vertex;
    detail::KeyedRandom place{index, static_cast<std::uint64_t>(vertex)};
    const double apart = vertex == 0 ? 0 : 1;
    event.dz_error[i] = 0.008 * std::pow(std::cosh(p.eta), 1.4) * std::hypot(0.2, 1 / p.pt);
    event.dz[i] = apart * 4.5 * place.gaussian() + event.dz_error[i] * random.gaussian();
    event.dt_error[i] = 0.04;
    event.dt[i] = apart * 0.18 * place.gaussian() + event.dt_error[i] * random.gaussian();
    p.origin = std::abs(event.dz[i]) < 3 * event.dz_error[i] ? Origin::leading : Origin::pileup;
  }
  return event;
}

}  // namespace puppi::test
