// The quality of jets and of missing energy. How well it is calibrated is tested from Python.
#include "puppi/learned/quality.hpp"

#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "events.hpp"
#include "puppi/learned.hpp"
#include "puppi/weighter.hpp"
#include "support/catch.hpp"

using namespace puppi;

namespace {

using Members = std::vector<int>;

const std::vector<Particle> few = {{1, 1, 1, 0, Origin::pileup},
                                   {20, 2.5, 0},
                                   {40, 2.5, 0, 0, Origin::leading},
                                   {8, -0.5, detail::pi / 4},
                                   {30, 3.5, detail::pi, 0, Origin::spectator}};

// Every share is a half. A jet's logit is its jet_abs_eta, the cuts on that are 3, 2 and 1, its
// error is e GeV, and the missing energy's factors are 1, next to 0, and e.
LearnedWeighter plain_weighter(LearnedPurpose purpose = LearnedPurpose::jets) {
  return LearnedWeighter{
      LearnedModel::load(test::source_path("tests/learned/data/version_4.model")),
      {BadParticles::error, Simd::automatic, purpose}};
}

Members cone_about(const std::vector<Particle>& particles, double eta, double phi) {
  Members members;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    const double turn = std::remainder(particles[i].phi - phi, 2 * detail::pi);
    if (std::hypot(particles[i].eta - eta, turn) < 0.4) members.push_back(static_cast<int>(i));
  }
  return members;
}

}  // namespace

TEST_CASE("a version 4 file's networks give a jet's probability, error and working points") {
  const Result result = plain_weighter()(few, 1);  // It outlives its weighter and its model.
  const auto [probability, error, loose, medium, tight] = jet_quality(Members{0, 1}, result);
  CHECK_THAT(probability, WithinAbs(detail::sigmoid(2.5), 1e-4));
  CHECK_THAT(error, WithinRel(std::exp(1.0), 1e-6));
  CHECK((loose && !medium && !tight));
  CHECK(jet_quality(Members{3}, result).passes_tight);
  CHECK_FALSE(jet_quality(Members{4}, result).passes_loose);
  CHECK(jet_quality(Members{1, 2, 4}, result).passes_tight);  // It is above 50 GeV.
  CHECK(jet_quality(Members{0}, result).pileup_probability == 1);
  CHECK_THROWS_WITH(jet_quality(Members{-1}, result), ContainsSubstring("the index -1"));
  CHECK_THROWS_WITH(jet_quality(Members{5}, result), ContainsSubstring("has 5 particles"));
}

TEST_CASE("the covariance sums each particle's doubt along its direction") {
  const auto purpose = GENERATE(LearnedPurpose::jets, LearnedPurpose::missing_energy);
  const Result result = plain_weighter(purpose)(few, 1);
  const auto [xx, xy, yy, significance] = missing_energy_quality(result);
  const double round = std::exp(1.0) + 0.01;
  CHECK_THAT(xx, WithinRel(100 + 8 + round, 1e-6));
  CHECK_THAT(xy, WithinRel(8, 1e-6));
  CHECK_THAT(yy, WithinRel(8 + round, 1e-6));
  const auto [x, y, sum_et] = missing_energy(few, result);
  CHECK_THAT(significance,
             WithinRel((yy * x * x - 2 * xy * x * y + xx * y * y) / (xx * yy - xy * xy), 1e-9));
}

TEST_CASE("a rotation and a mirroring change no quality") {
  std::vector<Particle> particles = test::detected(2, 100, sim::detectors::phase2_card()).particles;
  const Result before = LearnedWeighter{}(particles, 100);
  std::vector<Members> jets;
  for (const Particle& p : particles) {
    if (p.pt > 8 && p.origin != Origin::pileup) jets.push_back(cone_about(particles, p.eta, p.phi));
  }
  for (Particle& p : particles)
    p = {p.pt, -p.eta, p.phi + detail::pi / 2, p.mass, p.origin, p.pdg_id};
  const Result after = LearnedWeighter{}(particles, 100);
  REQUIRE(jets.size() > 3);
  for (const Members& jet : jets) {
    const JetQuality expected = jet_quality(jet, before);
    CHECK_THAT(jet_quality(jet, after).pileup_probability,
               WithinAbs(expected.pileup_probability, 1e-3));
    CHECK_THAT(jet_quality(jet, after).pt_error, WithinRel(expected.pt_error, 1e-3));
  }
  const MissingEnergyQuality expected = missing_energy_quality(before);
  CHECK_THAT(missing_energy_quality(after).cov_yy, WithinRel(expected.cov_xx, 1e-3));
  CHECK_THAT(missing_energy_quality(after).significance, WithinRel(expected.significance, 1e-2));
}

TEST_CASE("without pileup no jet is a fake, and extreme values give a finite quality") {
  const Result clean = LearnedWeighter{}(std::vector<Particle>(few.begin() + 1, few.end()), 0);
  CHECK(jet_quality(Members{0}, clean).pileup_probability == 0);
  CHECK(jet_quality(Members{0}, clean).pt_error == 0.1);
  CHECK(missing_energy_quality(LearnedWeighter{}(std::vector<Particle>{}, 0)).significance == 0);
  for (const double scale : {1e-300, 1e30, 1e100}) {
    for (const auto field : {&Particle::pt, &Particle::eta, &Particle::phi}) {
      std::vector<Particle> particles = few;
      for (Particle& p : particles) p.*field *= scale;
      const Result result = LearnedWeighter{}(particles, 1);
      const JetQuality jet = jet_quality(Members{1, 2, 3}, result);
      CHECK(detail::is_finite(jet.pileup_probability + jet.pt_error +
                              missing_energy_quality(result).significance));
    }
  }
}

TEST_CASE("a preset and an older model say that they tell no quality, also in a used workspace") {
  Workspace workspace;
  const auto check_has_none = [&](const auto& weighter) {
    REQUIRE(has_quality(LearnedWeighter{}(few, 1, workspace)));
    const Result& result = weighter(few, 1, workspace);
    CHECK_FALSE(has_quality(result));
    CHECK_THROWS_WITH(jet_quality(Members{1}, result), ContainsSubstring("learned_v4"));
    CHECK_THROWS_WITH(missing_energy_quality(result), ContainsSubstring("tells no quality"));
  };
  check_has_none(PuppiWeighter{});
  check_has_none(LearnedWeighter::by_name("learned_v3"));
  CHECK_THROWS_WITH(jet_quality(Members{1}, LearnedWeighter::by_name("learned_met")(few, 1)),
                    ContainsSubstring("without _met"));
}
