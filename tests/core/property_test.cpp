// Seeded properties that hold for any event.
#include <algorithm>
#include <cmath>

#include "all_pairs.hpp"
#include "random_inputs.hpp"
#include "support/catch.hpp"
#include "weigh.hpp"

namespace puppi::test {

TEST_CASE("order and rotation and mirroring change nothing and weights lie from 0 to 1") {
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    INFO("seed " << seed);
    RandomInputs random(seed);
    const Config config = seed % 2 == 0 ? random.preset() : random.config();
    Particles event = random.event(random.below(1200));
    auto weights = weigh(config, event, 10).weights;
    CHECK(std::all_of(weights.begin(), weights.end(), [](double w) { return w >= 0 && w <= 1; }));
    const auto change = [&] { return max_difference(weigh(config, event, 10).weights, weights); };

    for (std::size_t i = event.size() - 1; i > 0; --i) {
      const std::size_t j = random.below(i + 1);
      std::swap(event[i], event[j]);
      std::swap(weights[i], weights[j]);
    }
    CHECK(change() < 1e-5);
    const double angle = random.uniform(-100, 100);
    for (Particle& p : event) p.phi += angle;
    CHECK(change() < 2e-5);
    for (Particle& p : event) p.eta = -p.eta;
    CHECK(change() < 2e-5);
  }
}

TEST_CASE("every path equals the all-pairs evaluation for the presets") {
  RandomInputs random(100);
  for (const std::string_view name : presets::names) {
    for (const std::size_t size : {0U, 30U, 300U, 2500U}) {
      INFO(name << " with " << size);
      CHECK(all_pairs_difference(presets::by_name(name), random.event(size), 5) < 1e-4);
    }
  }
}

TEST_CASE("every path equals the all-pairs evaluation for any configuration") {
  for (std::uint64_t seed = 200; seed < 280; ++seed) {
    INFO("seed " << seed);
    RandomInputs random(seed);
    const Config config = random.config();
    const Particles event = random.event(random.below(400), seed % 3 != 0);
    std::vector<Chi2Term> extra(seed % 4 == 0 ? event.size() : 0);
    for (Chi2Term& term : extra) {
      if (random.chance(0.7)) term = {random.uniform(0, 6), random.pick({1, 2, 3})};
    }
    CHECK(all_pairs_difference(config, event, 5, extra) < 1e-4);
  }
}

TEST_CASE("cone membership is decided as in double precision") {
  RandomInputs random(300);
  for (const std::string_view name : presets::names) {
    const Config config = presets::by_name(name);
    const Metric& metric = config.regions[0].metric;
    for (int trial = 0; trial < 300; ++trial) {
      const bool outer = trial % 2 == 0;
      const double offset = random.pick({-1.0, 1.0}) * std::pow(10.0, random.uniform(-13, -5));
      const double distance = offset + (outer ? metric.cone_radius + metric.edge_tolerance
                                              : metric.min_distance - metric.edge_tolerance);
      const double angle = random.uniform(0, 6.3);
      const Particle track{1, random.uniform(-1, 1), random.uniform(-3.2, 3.2), outer ? 2.0 : 0.0,
                           Origin::leading};
      const double y = metric.cone_in_rapidity ? rapidity(track) : track.eta;
      const Particle neutral{1, y + distance * std::cos(angle),
                             track.phi + distance * std::sin(angle)};
      for (const Config& path : on_every_path(config)) {
        INFO(name << " trial " << trial);
        CHECK(explain(path, {neutral, track}, 0).particles[0].has_neighbours ==
              (outer == (offset < 0)));
      }
    }
  }
}

TEST_CASE("cells a whole cone apart are placed as in double precision") {
  RandomInputs random(400);
  Particles event = random.event(1500, false);
  for (Particle& p : event) {
    p.eta = std::round(p.eta * 10) / 10;
    p.phi = std::round(p.phi * 3) / 10;
  }
  for (const std::string_view name : presets::names) {
    CHECK(all_pairs_difference(presets::by_name(name), event, 1) < 1e-4);
  }
}

TEST_CASE("a weight within rounding of its cut falls on the side that double precision gives") {
  RandomInputs random(500);
  const Particles event = random.event(800);
  Config config = presets::paper();
  config.min_weight = 0;
  for (Region& region : config.regions) region.pt_cut = region.pt_cut_per_pileup = 0;
  const std::vector<double> exact = all_pairs_weights(config, event, 0);
  int tried = 0;
  for (std::size_t i = 0; i < event.size() && tried < 20; ++i) {
    if (exact[i] < 0.2 || exact[i] > 0.8) continue;
    ++tried;
    for (const double offset : {-1e-11, 1e-11}) {
      config.min_weight = exact[i] + offset;
      CHECK((weigh(config, event, 0).weights[i] > 0) == (offset < 0));
    }
  }
  CHECK(tried == 20);
}

TEST_CASE("neutrals at the very spot of the only pileup track tie with the median") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    RandomInputs random(seed);
    Particles particles(40, {5, 0, 0});
    particles.push_back({1, 0, 0, 0, Origin::pileup});
    for (int i = 0; i < 20; ++i) {
      particles.push_back({random.uniform(1, 9), random.uniform(-0.2, 0.2),
                           random.uniform(0.05, 0.2), 0, Origin::leading});
    }
    CAPTURE(seed);
    CHECK(weigh(presets::paper(), particles, 1).weights[0] == 0);
  }
}

TEST_CASE("pileup tracks that nearly tie at the median are counted as in double precision") {
  for (const double gap : {1e-12, 1e-10, 1e-8, -1e-12, -1e-10, -1e-8}) {
    Particles event = one_sigma_event();
    event.push_back({1, 0.5, -0.125 + gap, 0, Origin::pileup});
    CHECK(all_pairs_difference(presets::paper(), event, 1) < 1e-4);
    CHECK(all_pairs_difference(presets::cms_run3(), event, 1) < 1e-4);
  }
}

}  // namespace puppi::test
