// Any finite event under any configuration: every path must give the all-pairs weights.
#include <fuzzer/FuzzedDataProvider.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "core/all_pairs.hpp"
#include "core/random_inputs.hpp"
#include "core/weigh.hpp"

namespace puppi::test {
namespace {

// Mostly a step from the particle before, so that cones fill, and often a step onto an edge.
double next_coordinate(FuzzedDataProvider& bytes, double previous) {
  const double size = bytes.PickValueInArray({0.0, 1e-9, 0.01, 0.02, 0.02, 0.1, 0.1, 0.2, 0.3, 0.4,
                                              0.4, 2.5, 3.141592653589793, 12.0, 1e5, 1e300});
  const double fraction = bytes.ConsumeIntegral<std::int8_t>() / 64.0;
  return bytes.ConsumeIntegralInRange(0, 7) == 0 ? size * fraction : previous + size * fraction;
}

Particles read_particles(FuzzedDataProvider& bytes, RandomInputs& random) {
  Particles particles;
  Particle p;
  while (bytes.remaining_bytes() > 0 && particles.size() < 100) {
    p.pt =
        random.uniform(0.5, 1.5) * bytes.PickValueInArray({1.0, 1.0, 1.0, 5.0, 5.0, 30.0, 0.1, 1e-4,
                                                           0.0, 1e-9, 1e9, 1e-60, 1e30, 1e300});
    p.eta = next_coordinate(bytes, p.eta);
    p.phi = next_coordinate(bytes, p.phi);
    p.mass = bytes.PickValueInArray({0.0, 0.0, 0.14, -0.94, 2.0, 1e4, 1e-200, 1e200});
    p.origin = static_cast<Origin>(bytes.ConsumeIntegralInRange(0, 3));
    p.pdg_id = random.pick({0, 22});
    particles.push_back(p);
  }
  return particles;
}

Particles nudged(Particles particles, RandomInputs& random) {
  for (Particle& p : particles) {
    p.pt *= 1 + random.uniform(-1e-12, 1e-12);
    p.phi += random.uniform(-1e-12, 1e-12);
    if (p.mass != 0) p.eta *= 1 + random.uniform(-1e-15, 1e-15);
  }
  return particles;
}

struct Ties {
  bool exact = false;
  bool in_last_bits = false;
};

Ties ties_among_alphas(const Config& config, const Particles& particles) {
  Ties ties;
  const auto all = explain(config, particles, 1).particles;
  for (auto a = all.begin(); a != all.end(); ++a) {
    for (auto b = all.begin(); b != a; ++b) {
      if (!a->has_neighbours || !b->has_neighbours) continue;
      if (std::abs(a->alpha - b->alpha) > 1e-15 * std::abs(a->alpha)) continue;
      (a->alpha == b->alpha ? ties.exact : ties.in_last_bits) = true;
    }
  }
  return ties;
}

// At a tie the algorithm itself jumps, and two correct evaluations may differ. If the library alone
// rounds two alphas to the same value, the two must agree after every nudge.
bool hinges_on_rounding(const Config& config, const Particles& particles, RandomInputs& random) {
  const Ties ties = ties_among_alphas(config, particles);
  if (ties.in_last_bits) return true;
  const auto weights = all_pairs_weights(config, particles, 1);
  bool tie_in_library = ties.exact;
  for (int trial = 0; trial < 20; ++trial) {
    const Particles near = nudged(particles, random);
    if (max_difference(all_pairs_weights(config, near, 1), weights) > 5e-5) return true;
    tie_in_library = tie_in_library && all_pairs_difference(config, near, 1) <= 1e-4;
  }
  return tie_in_library;
}

}  // namespace
}  // namespace puppi::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace puppi::test;
  FuzzedDataProvider bytes(data, size);
  RandomInputs random(bytes.ConsumeIntegral<std::uint16_t>());
  const puppi::Config config = bytes.ConsumeBool() ? random.preset() : random.config();
  const Particles particles = read_particles(bytes, random);
  const double difference = all_pairs_difference(config, particles, 1);
  if (difference > 1 || (difference > 1e-4 && !hinges_on_rounding(config, particles, random))) {
    std::fprintf(stderr, "the weights are %g from the all-pairs ones\n", difference);
    std::abort();
  }
  return 0;
}
