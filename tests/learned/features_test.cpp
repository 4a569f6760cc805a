// The vector code against the plain statement of the features, and of the networks.
#include "puppi/learned/features.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "events.hpp"
#include "plain_measured.hpp"
#include "puppi/learned.hpp"
#include "puppi/learned/detail/judge.hpp"
#include "stored_events.hpp"
#include "support/catch.hpp"

using namespace puppi;
namespace learned = puppi::detail::learned;
using detail::Stage;

namespace {

struct FeaturesByIndex final : detail::FeatureSink {
  void begin(const detail::FeatureBlock& /*shared*/, std::size_t its_first,
             std::size_t its_end) override {
    first = its_first;
    end = its_end;
  }

  void add(detail::Indices targets, const detail::FeatureBlock& block) override {
    for (std::size_t k = 0; k < targets.size(); ++k) {
      for (std::size_t f = 0; f < detail::n_named_features; ++f) {
        rows[targets[k]].push_back(block.values[f][f >= first && f < end ? k : 0]);
      }
    }
  }

  void finish() override {}

  std::size_t first = 0;
  std::size_t end = 0;
  std::map<detail::Index, std::vector<double>> rows;
};

void check_equal(const std::vector<double>& fast, const learned::Features& plain, Stage stage) {
  for (std::size_t f = 0; f < detail::n_named_features; ++f) {
    if (!detail::is_known_at(stage, f, 4)) continue;
    const auto [name, scale] = detail::named_features[f];
    const std::string feature(name);
    CAPTURE(feature);
    CHECK_THAT(detail::compressed(fast[f], scale),
               WithinAbs(detail::compressed(plain.at(feature), scale), 2e-4));
  }
}

learned::Features joined(learned::Features some, learned::Features others) {
  some.merge(others);
  return some;
}

std::vector<double> logits_of(const detail::Network& network, const std::vector<double>& features) {
  std::vector<double> inputs;
  for (const detail::NetworkInput& input : network.inputs) {
    inputs.push_back(input(features[input.feature]));
  }
  return detail::evaluate(network.layers, inputs);
}

}  // namespace

TEST_CASE("the vector code computes the features and the weights as the plain code states them") {
  const auto* detector = GENERATE("particles", "particle_flow");
  const bool with_dz = GENERATE(false, true);
  test::Tracked tracked = test::tracked(1, 25, sim::detectors::by_name(detector));
  std::vector<Particle>& particles = tracked.particles;
  const std::vector<Particle> odd = {{1e-4, 0, 0}, {3, 11, 0}, {3, 7, 9}, {45, 1, 1, 0, {}, 22}};
  std::copy(odd.begin(), odd.end(), particles.rbegin());
  for (Particle& p : particles) {  // A dead patch.
    if (p.origin == Origin::unknown && p.eta > 3 && std::cos(p.phi) > 0.85) p.pt = 0;
  }
  const CallOptions options = with_dz ? tracked.options() : CallOptions{};
  const LearnedModel built_in = LearnedModel::built_in();
  const detail::ModelParameters& model = detail::data_of(built_in).parameters;

  for (const Simd simd : {Simd::portable, Simd::avx2, Simd::avx512, Simd::neon}) {
    if (!is_supported(simd)) continue;
    detail::Arena arena;
    const detail::Event event = detail::read_event(particles, BadParticles::error, arena, simd);
    const detail::MeasuredEvent measured(event, options.measurements, 4, arena);
    std::vector<float> shares;
    FeaturesByIndex tapped[3];
    for (const Stage stage : {Stage::tracks, Stage::first, Stage::second}) {
      shares.assign(particles.size(), 0);
      detail::Judge(model, event, measured, shares.data(), arena)
          .feed(stage, tapped[static_cast<int>(stage)]);
    }
    auto& [tracks, first, second] = tapped;
    std::vector<learned::Judged> judged;
    for (detail::Index i = 0; i < particles.size(); ++i) {
      judged.push_back({particles[i], measured.tracks.contains(i), shares[i]});
    }
    const learned::SortedEvent plain(judged, model.thresholds);
    const test::PlainMeasured plain_measured(particles, options.measurements);
    const auto weights =
        LearnedWeighter{built_in, {BadParticles::error, simd}}(particles, 25, options).weights;

    REQUIRE(first.rows.size() > 100);
    REQUIRE(first.rows.size() < plain.unknown.size());
    REQUIRE(second.rows.size() > 100);
    REQUIRE(tracks.rows.empty() != with_dz);
    for (const auto& [i, row] : tracks.rows) {
      const double share = detail::sigmoid(logits_of(model.of(Stage::tracks), row)[0]);
      CHECK_THAT(
          shares[i],
          WithinAbs(std::max<double>(share, measured.least_share(i)) * measured.interest(i), 1e-4));
    }
    std::size_t count = 0;
    for (detail::Index i = 0; i < particles.size(); i += 23) {
      const bool is_first = particles[i].origin == Origin::unknown && !judged[i].has_dz;
      if (!is_first || !learned::takes_part(particles[i]) || first.rows.count(i) == 1) continue;
      CHECK(shares[i] == 0);
      if (count++ % 5 == 0)
        CHECK(learned::prospect(learned::first_features(plain, particles[i])) < 1e-4);
    }
    for (const auto& [i, row] : first.rows) {
      learned::Features named;
      for (std::size_t f = 0; f < detail::candidate_features; ++f) {
        named[std::string(detail::named_features[f].name)] = row[f];
      }
      const double share = detail::sigmoid(logits_of(model.of(Stage::first), row)[0]);
      CHECK_THAT(shares[i], WithinAbs(share * learned::prospect(named), 1e-4));
      const double candidacy = learned::candidacy(shares[i], particles[i].pt, model.thresholds);
      REQUIRE((second.rows.count(i) == 1) == (candidacy > 0));
      if (count++ % 151 != 0) continue;
      check_equal(row,
                  joined(learned::first_features(plain, particles[i]), plain_measured.features(i)),
                  Stage::first);
    }
    for (const auto& [i, row] : second.rows) {
      CAPTURE(detector, with_dz, i);
      const double share = detail::sigmoid(logits_of(model.of(Stage::second), row)[0]);
      const double weight =
          learned::weight_of_share(share, shares[i], particles[i].pt, model.thresholds);
      if (particles[i].pt < learned::max_removed_pt)
        CHECK_THAT(weights[i], WithinAbs(weight, 1e-4));
      if (count++ % 47 != 0) continue;
      check_equal(row,
                  joined(learned::second_features(plain, judged[i]), plain_measured.features(i)),
                  Stage::second);
    }
  }
}

TEST_CASE("the 32 inputs from dz and times are as the plain code states them") {
  for (const test::StoredEvent& whole : test::stored_events()) {
    for (const test::View& view : test::views) {
      INFO(whole.name << ' ' << view.name);
      const test::StoredEvent stored = view.of(whole);
      const Measurements given = stored.options().measurements;
      const test::PlainMeasured plain(stored.particles, given);
      detail::Arena arena;
      const detail::Event event =
          detail::read_event(stored.particles, BadParticles::error, arena, Simd::portable);
      CHECK(detail::MeasuredEvent(event, given, 3, arena).shows_pileup() == plain.shows_pileup());
      const detail::MeasuredEvent measured(event, given, 4, arena);

      std::vector<detail::Index> near;
      std::vector<detail::Index> of_interest;
      detail::FeatureBlock block{};
      measured.write_vertex_features(block);
      for (detail::Index i = 0; i < stored.particles.size(); ++i) {
        CAPTURE(i);
        REQUIRE(measured.tracks.contains(i) == plain.is_track(i));
        if (plain.is_track(i)) {
          CHECK_THAT(measured.nearness(i), WithinAbs(plain.nearness(i), 1e-5));
          if (plain.nearness(i) > 0) near.push_back(i);
          CHECK_THAT(measured.interest(i), WithinAbs(plain.interest(i), 1e-4));
          CHECK_THAT(measured.least_share(i), WithinAbs(plain.least_share(i), 1e-3));
          if (plain.interest(i) > 0) of_interest.push_back(i);
        }
        // The plain code is slow, and the tracks at the limits come last.
        if (i % 11 != 0 && i + 100 < stored.particles.size()) continue;
        measured.write_features({&i, 1}, block);
        std::vector<double> row;
        for (const auto& lanes : block.values) row.push_back(lanes[0]);
        const learned::Features expected = plain.features(i);
        REQUIRE(expected.size() == 32);
        check_equal(row, expected, Stage::tracks);
      }
      const detail::Indices found = measured.near_tracks();
      CHECK(std::is_permutation(found.begin(), found.end(), near.begin(), near.end()));
      const detail::Indices all = measured.tracks_to_judge();
      CHECK(std::is_permutation(all.begin(), all.end(), of_interest.begin(), of_interest.end()));
    }
  }
}

TEST_CASE("the beam line counts tracks under a triangle") {
  detail::BeamLine line;
  for (const float dz : {0.0F, 0.1F, -0.3F}) line.add(dz, 1);
  CHECK(!detail::BeamLine::covers(40));
  line.finish();
  CHECK_THAT(line.count(0, 0.2F), WithinAbs(1.5, 1e-4));
  CHECK_THAT(line.count(-0.2F, 1), WithinAbs(0.8 + 0.7 + 0.9, 1e-4));
  CHECK_THAT(line.count(1.5F, 1), WithinAbs(0, 1e-4));
}

TEST_CASE("a dead patch is found in its direction, and an even event has none") {
  const auto missing = [](double dead_width) {
    learned::HoleFinder holes(0.3);
    for (int k = 0; k < 2000; ++k) {
      const double eta = -5 + k / 200.0;
      const double phi = std::remainder(2.39996 * k, 2 * detail::pi);
      if (eta > 1 && eta < 3 && std::abs(phi - 2) < dead_width / 2) continue;
      holes.add(static_cast<float>(eta), static_cast<float>(phi), 1);
    }
    return holes.missing();
  };
  CHECK(missing(0).scalar == 0);
  CHECK(missing(0.8).scalar > 30);
  CHECK_THAT(std::atan2(missing(0.8).y, missing(0.8).x), WithinAbs(2, 0.2));
}
