#include <cmath>
#include <initializer_list>
#include <vector>

#include "puppi/presets.hpp"
#include "puppi/rapidity_correction.hpp"
#include "support/catch.hpp"

using puppi::Origin;

namespace {

// Lone pairs 0.1 apart, so that both particles of a pair have the alpha that is asked for.
void add_pairs(std::vector<puppi::Particle>& event, double eta, Origin origin,
               std::initializer_list<double> alphas) {
  double phi = 0;
  for (const double alpha : alphas) {
    event.push_back({0.1 * std::exp(alpha), eta, phi, 0, origin});
    event.push_back({0.1 * std::exp(alpha), eta, phi + 0.1, 0, origin});
    phi += 1;
  }
}

std::vector<puppi::Particle> event_of_pairs() {
  std::vector<puppi::Particle> event;
  add_pairs(event, 0, Origin::pileup, {3, 4, 5});                // Median 4, sigma 1.
  add_pairs(event, 3.1, Origin::unknown, {2.5, 3, 7});           // Median 3, sigma 0.5.
  add_pairs(event, -4.1, Origin::unknown, {-1, 1, 2, 2, 6, 7});  // Median 2, sigma sqrt(5).
  add_pairs(event, 4.9, Origin::unknown, {2});                   // Too few.
  return event;
}

}  // namespace

TEST_CASE("the factors carry the tracks' median and sigma to each rapidity") {
  puppi::Config config = puppi::presets::paper();
  config.regions[1].rapidity_correction = {{3, 9, 9}};
  puppi::RapidityCorrectionFit fit{config, {0.25, 6}};
  fit.add(event_of_pairs());

  const puppi::Config corrected = fit.config();
  CHECK(corrected.regions[0].rapidity_correction.empty());
  const auto& points = corrected.regions[1].rapidity_correction;
  REQUIRE(points.size() == 2);
  CHECK(points[0].abs_rapidity == Approx(3.1));
  CHECK(points[0].median == Approx(0.75).epsilon(1e-4));
  CHECK(points[0].sigma == Approx(0.5).epsilon(1e-4));
  CHECK(points[1].abs_rapidity == Approx(4.1));
  CHECK(points[1].median == Approx(0.5).epsilon(1e-4));
  CHECK(points[1].sigma == Approx(std::sqrt(5.0)).epsilon(1e-4));

  // The pair of alpha = 6 at |y| = 4.1 lies 4 / sqrt(5) corrected sigmas above the median.
  const puppi::Result result = puppi::PuppiWeighter{corrected}(event_of_pairs(), 0);
  CHECK_THAT(result.weights[20], WithinAbs(0.926362, 1e-4));
}

TEST_CASE("a rapidity correction is not made up from too few events") {
  puppi::RapidityCorrectionFit fit{puppi::presets::paper()};
  fit.add(event_of_pairs());
  CHECK_THROWS_WITH(fit.config(), ContainsSubstring("min_particles"));
  CHECK_THROWS_WITH((puppi::RapidityCorrectionFit{puppi::presets::paper(), {0}}),
                    ContainsSubstring("width"));
}
