#include "puppi/sim/overlay.hpp"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <set>
#include <vector>

#include "support/catch.hpp"

using namespace puppi::sim;

namespace {

const Collision hard = {{50, 0.1, 0.2, 0, 22, false, 0}};

/// Collision i is two opposite pions that carry i in their pT.
std::vector<Collision> numbered_pool(int size) {
  std::vector<Collision> pool;
  for (int i = 1; i <= size; ++i) {
    const double pt = i;
    pool.push_back({{pt, 1, 0.5, 0.14, 211, true, 0}, {pt, -1, -2.5, 0.14, -211, true, 0}});
  }
  return pool;
}

std::vector<double> collisions_in(const OverlaidEvent& event) {
  std::vector<double> numbers;
  for (std::size_t i = hard.size(); i < event.particles.size(); i += 2) {
    numbers.push_back(event.particles[i].pt);
  }
  return numbers;
}

}  // namespace

TEST_CASE("the hard collision comes first and each added one has its own vertex") {
  const Overlay overlay{numbered_pool(10), {3}};
  const OverlaidEvent event = overlay(hard, 0);
  std::vector<int> vertices;
  for (const TrueParticle& particle : event.particles) vertices.push_back(particle.vertex);
  CHECK(vertices == std::vector<int>{0, 1, 1, 2, 2, 3, 3});
  CHECK(event.n_pileup == 3);
  CHECK(event.particles[0].pt == 50);
  CHECK(event.particles[1].phi == 0.5);
  CHECK(overlay(event.particles, 1).particles.back().vertex == 6);
}

TEST_CASE("no collision is used twice until the overlay says so") {
  const bool poisson = GENERATE(false, true);
  const Overlay overlay{numbered_pool(100), {10, poisson}};
  std::set<double> seen;
  std::uint64_t index = 0;
  for (; !overlay(hard, index).pool_reused; ++index) {
    for (const double number : collisions_in(overlay(hard, index))) {
      REQUIRE(seen.insert(number).second);
    }
  }
  CHECK(seen.size() + overlay(hard, index).n_pileup > 100);
}

TEST_CASE("a reused collision is turned as a whole and repeats only if it must") {
  const Overlay overlay{numbered_pool(5)};
  const auto numbers = collisions_in(overlay(hard, 0, 5));
  CHECK(std::set<double>(numbers.begin(), numbers.end()).size() == 5);

  const OverlaidEvent event = overlay(hard, 0, 12);
  std::set<double> angles;
  for (std::size_t i = 1; i < event.particles.size(); i += 2) {
    angles.insert(event.particles[i].phi);
    CHECK(std::cos(event.particles[i].phi - event.particles[i + 1].phi) == Approx(std::cos(3.0)));
  }
  CHECK(angles.size() == 12);
  CHECK(event.pool_reused);
}

TEST_CASE("an event depends on the seed and its index alone") {
  const Overlay first{numbered_pool(40), {8, true, 5}};
  const Overlay second{numbered_pool(40), {8, true, 5}};
  const Overlay other_seed{numbered_pool(40), {8, true, 6}};
  for (const std::uint64_t index : {90u, 0u, 3u, 90u}) {
    CHECK(collisions_in(first(hard, index)) == collisions_in(second(hard, index)));
    CHECK(collisions_in(first(hard, index)) != collisions_in(other_seed(hard, index)));
  }
  // From a separate implementation of SplitMix64. A seed gives these on every platform.
  CHECK(collisions_in(first(hard, 90, 4)) == std::vector<double>{31, 20, 14, 37});
}

TEST_CASE("a Poisson count has its mean as its variance") {
  const double mean = GENERATE(0.3, 25.0, 900.0);
  const Overlay overlay{std::vector<Collision>(1), {mean, true}};
  constexpr std::uint64_t events = 1000;
  double sum = 0;
  double squares = 0;
  for (std::uint64_t i = 0; i < events; ++i) {
    const double deviation = static_cast<double>(overlay(hard, i).n_pileup) - mean;
    sum += deviation;
    squares += deviation * deviation;
  }
  CHECK_THAT(sum / events, WithinAbs(0, 4 * std::sqrt(mean / events)));
  CHECK_THAT(squares / events, WithinRel(mean, 0.25));
}

TEST_CASE("the overlay refuses what it cannot do") {
  CHECK_THROWS_WITH((Overlay{{}, {1}}), ContainsSubstring("pool"));
  CHECK_THROWS_WITH(Overlay{{}}(hard, 0, 1), ContainsSubstring("pool"));
  CHECK_THROWS_WITH((Overlay{numbered_pool(3), {2.5}}), ContainsSubstring("whole number"));
  CHECK_THROWS_AS((Overlay{numbered_pool(3), {-1}}), puppi::ConfigError);
  CHECK_THROWS_AS((Overlay{numbered_pool(3), {1e9, true}}), puppi::ConfigError);
  CHECK(Overlay{{}}(hard, 7).particles.size() == 1);
}
