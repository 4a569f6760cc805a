// The numbered models against what their releases gave. See data/README.md.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <fstream>
#include <iterator>
#include <map>
#include <sstream>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "puppi/learned.hpp"
#include "stored_events.hpp"
#include "support/catch.hpp"

using namespace puppi;

namespace {

// By the names of the event, the view and the weighter.
using ReleasedWeights =
    std::map<std::tuple<std::string, std::string, std::string>, std::vector<double>>;

ReleasedWeights released_weights(const std::string& model) {
  std::ifstream file(test::source_path("tests/learned/data/" + model + ".txt"));
  ReleasedWeights weights;
  for (std::string event, view, name, line; file >> event >> view >> name;) {
    std::getline(file, line);
    std::istringstream numbers(line);
    weights[{event, view, name}].assign(std::istream_iterator<double>(numbers), {});
  }
  return weights;
}

void check_released(const std::vector<double>& weights, const std::vector<double>& released) {
  REQUIRE(weights.size() == released.size());
  REQUIRE(std::all_of(weights.begin(), weights.end(),
                      [](const double& weight) { return detail::is_finite(weight); }));
  const auto error = [&](std::size_t i) { return std::abs(weights[i] - released[i]); };
  std::size_t worst = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (error(i) > error(worst)) worst = i;
  }
  CAPTURE(worst);
  CHECK_THAT(weights[worst], WithinAbs(released[worst], 1e-4));
}

}  // namespace

TEST_CASE("a numbered model gives the weights of its release, whatever was measured") {
  const std::string model = GENERATE("learned_v3", "learned_v4");
  const ReleasedWeights released = released_weights(model);
  const std::vector<test::StoredEvent> events = test::stored_events();
  REQUIRE(events.size() == 10);
  REQUIRE(released.size() == 2 * events.size() * test::views.size());
  for (const Simd simd : {Simd::portable, Simd::avx2, Simd::avx512, Simd::neon}) {
    if (!is_supported(simd)) continue;
    for (const std::string& name : {model, model + "_met"}) {
      const auto weighter = LearnedWeighter::by_name(name, {BadParticles::error, simd});
      for (const test::StoredEvent& whole : events) {
        for (const test::View& view : test::views) {
          INFO(whole.name << ' ' << view.name << ' ' << name << " on " << to_string(simd));
          const test::StoredEvent event = view.of(whole);
          check_released(weighter(event.particles, 0, event.options()).weights,
                         released.at({event.name, view.name, name}));
        }
      }
    }
  }
}

// The reader refuses a text that does not match its checksum, so these hold each model's file too.
TEST_CASE("each name gives its released model and its purpose") {
  const std::string v1 = "45064ecb";
  const std::string v2 = "fe79af97";
  const std::string v3 = "9e9f2936";
  const std::string v4 = "1db091bd";
  CHECK(LearnedModel::built_in_v1().checksum() == v1);
  CHECK(LearnedModel::built_in_v2().checksum() == v2);
  CHECK(LearnedModel::built_in_v3().checksum() == v3);
  CHECK(LearnedModel::parse(LearnedModel::built_in_v3().text()).checksum() == v3);
  CHECK(LearnedModel::parse(LearnedModel::built_in_v4().text()).checksum() == v4);

  const std::string newest = LearnedModel::built_in().checksum();
  const LearnedPurpose jets = LearnedPurpose::jets;
  const LearnedPurpose met = LearnedPurpose::missing_energy;
  const std::map<std::string_view, std::tuple<std::string, LearnedPurpose>> expected = {
      {"learned", {newest, jets}},   {"learned_met", {newest, met}}, {"learned_v1", {v1, jets}},
      {"learned_v2", {v2, jets}},    {"learned_v2_met", {v2, met}},  {"learned_v3", {v3, jets}},
      {"learned_v3_met", {v3, met}}, {"learned_v4", {v4, jets}},     {"learned_v4_met", {v4, met}}};
  REQUIRE(learned_names.size() == expected.size());
  for (const std::string_view name : learned_names) {
    INFO(name);
    const auto& [checksum, purpose] = expected.at(name);
    CHECK(LearnedWeighter::by_name(name).model().checksum() == checksum);
    CHECK(LearnedWeighter::by_name(name).config().purpose == purpose);
    const LearnedConfig for_met{BadParticles::error, Simd::automatic, met};
    CHECK(LearnedWeighter::by_name(name, for_met).config().purpose == met);
  }
}
