// The plain statement of the algorithm: its equations, and the weighter that strings them together.
#include "puppi/algorithm.hpp"

#include <cmath>
#include <vector>

#include "all_pairs.hpp"
#include "puppi/all_pairs.hpp"
#include "random_inputs.hpp"
#include "support/catch.hpp"
#include "weigh.hpp"

namespace puppi::test {

TEST_CASE("the equations give independently worked values") {
  using namespace algorithm;
  CHECK(pair_term(10, 0.25, 1, 1) == 40);
  CHECK(pair_term(10, 0.25, 2, 2) == 1600);
  CHECK(pair_term(9, 0.25, 0.5, 3) == Approx(192));

  const std::vector<double> alphas = {1, 3, 4, 6, 7, 50};
  CHECK(median(alphas) == 5);
  CHECK(left_rms(alphas, 5) == Approx(std::sqrt((16 + 4 + 1) / 3.0)));
  CHECK(left_rms(alphas, 1) == 0);
  // From the last zero upwards there are five entries, and the third is 4.
  const PileupAlpha cms = cms_median_and_left_rms(std::vector<double>{-2, 0, 0, 1, 4, 6, 9});
  CHECK(cms.median == 4);
  CHECK(cms.sigma == Approx(std::sqrt((36 + 9 + 0) / 3.0)));
  // Half as many leading tracks as the sample has entries: the chi2's median, 0.4549.
  CHECK(corrected_for_low_pileup({5, 2}, 100, 50).median == Approx(5 - std::sqrt(0.4549364 * 2)));

  CHECK(chi2(4, {5, 2}) == 0);
  CHECK(chi2(9, {5, 2}) == 4);
  CHECK(weight(1) == Approx(one_sigma_weight));
  CHECK(after_pt_cut(0.5, 2, pt_cut(0.1, 0.01, 100)) == 0);
  CHECK(after_pt_cut(0.6, 2, pt_cut(0.1, 0.01, 100)) == 0.6);
  CHECK(protected_weight(110, 20, 200) == 0.5);
}

namespace {

struct RandomCall {
  explicit RandomCall(std::uint64_t seed) {
    RandomInputs random(seed);
    config = seed % 3 == 0 ? random.preset() : random.config();
    event = random.event(random.below(300));
    extra.resize(seed % 4 == 0 ? event.size() : 0);
    for (Chi2Term& term : extra) term = {random.uniform(0, 6), random.pick({1, 2})};
  }

  Config config;
  Particles event;
  std::vector<Chi2Term> extra;
};

}  // namespace

TEST_CASE("the plain weighter equals the oracle for any configuration") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    INFO("seed " << seed);
    const auto [config, event, extra] = RandomCall(seed);
    const Result plain = AllPairsWeighter{config}(event, 5, {false, extra});
    CHECK(max_difference(plain.weights, all_pairs_weights(config, event, 5, extra)) < 1e-9);
  }
}

TEST_CASE("the fast weighter equals the plain one for any configuration") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    INFO("seed " << seed);
    auto [config, event, extra] = RandomCall(seed);
    if (seed % 3 == 0) RandomInputs(seed).add_metrics(config);
    const Result plain = AllPairsWeighter{config}(event, 5, {false, extra});
    const Result fast = weigh(config, event, 5, {true, extra});
    CHECK(max_difference(plain.weights, fast.weights) < 1e-4);
    for (std::size_t r = 0; r < config.regions.size(); ++r) {
      CHECK(plain.regions[r].status == fast.regions[r].status);
      CHECK(plain.regions[r].sample_size == fast.regions[r].sample_size);
      CHECK_THAT(plain.regions[r].median, WithinAbs(fast.regions[r].median, 1e-4));
      CHECK_THAT(plain.regions[r].sigma, WithinAbs(fast.regions[r].sigma, 1e-4));
    }
  }
}

TEST_CASE("the plain weighter refuses what it cannot do") {
  const AllPairsWeighter plain{presets::cms_run3()};
  Particles event = one_sigma_event();
  CHECK_THROWS_WITH(plain(event, 1, {true}), ContainsSubstring("explain"));
  event[0].pt = 1e200;
  CHECK_THROWS_WITH(plain(event, 1), ContainsSubstring("beyond a double's range"));
}

}  // namespace puppi::test
