// cms.hpp, and the tunes of origin_rules. The expected origins follow CMSSW's PuppiProducer.cc.
#include <cmath>
#include <tuple>
#include <vector>

#include "puppi/cms.hpp"
#include "puppi/presets.hpp"
#include "puppi/weighter.hpp"
#include "support/catch.hpp"

namespace puppi::test {
namespace {

constexpr int absent = CmsCandidate::not_stored;

// The structured binding stops compiling when a field is added, so none can go unpinned.
auto every_field(const OriginRules& rules) {
  const auto& [split, split_dz, hard_pt, nearest_pt, min_eta, max_dz, marks_pileup, from_aod] =
      rules;
  CHECK_FALSE(from_aod);
  return std::tuple{split, split_dz, hard_pt, nearest_pt, min_eta, max_dz, marks_pileup};
}

Origin with_from_pv(const char* tune, double pt, double eta, double dz, int from_pv,
                    int vertex = absent) {
  return cms_origin({pt, eta, 1, 211, dz, absent, from_pv, vertex}, origin_rules::by_name(tune));
}

Origin with_quality(double dz, int quality, int vertex = absent, int pdg_id = 211) {
  return cms_origin({1, 0, -1, pdg_id, dz, quality, absent, vertex}, origin_rules::cms_run3());
}

}  // namespace

TEST_CASE("the origin rules of every tune are pinned") {
  const auto fields = [](const char* name) { return every_field(origin_rules::by_name(name)); };
  CHECK(fields("cms_run2_v11") == std::tuple{0, 0.2, unbounded, unbounded, 0.0, 0.3, true});
  CHECK(fields("cms_run2_v15") == std::tuple{2, 0.2, 20.0, unbounded, 2.4, 0.3, true});
  CHECK(fields("cms_run3_2022") == std::tuple{2, 0.2, 20.0, unbounded, 2.4, 0.3, false});
  CHECK(fields("cms_run3") == std::tuple{2, 0.2, 20.0, 4.0, 2.4, 0.3, false});
  CHECK(fields("cms_phase2") == std::tuple{2, 0.2, 20.0, 4.0, 4.0, 0.1, false});
  CHECK_THROWS_WITH(origin_rules::by_name("paper"), ContainsSubstring("is not one of: cms_run3"));
}

TEST_CASE("fromPV decides for a track in a fit") {
  CHECK(with_from_pv("cms_run3", 1, 0, 5, 3) == Origin::leading);
  CHECK(with_from_pv("cms_run3", 500, 0, 0.1, 0) == Origin::pileup);
  CHECK(with_from_pv("cms_run3", 1, 0, 0.1, 0, 2) == Origin::leading);
  CHECK(with_from_pv("cms_run3", 1, 0, 0.1, 0, 3) == Origin::pileup);
  CHECK(with_from_pv("cms_run3", 1, 0, absent, 0, 2) == Origin::pileup);
  CHECK(with_from_pv("cms_run2_v11", 1, 0, 0.1, 0, 1) == Origin::pileup);
}

TEST_CASE("the tunes differ for a track in no fit") {
  CHECK(with_from_pv("cms_run2_v11", 3, 2.45, 0.5, 1) == Origin::pileup);
  CHECK(with_from_pv("cms_run2_v15", 3, 2.45, 0.5, 1) == Origin::pileup);
  CHECK(with_from_pv("cms_run3", 3, 2.45, 0.5, 1) == Origin::unknown);

  CHECK(with_from_pv("cms_run2_v11", 5, 1, 0.1, 2) == Origin::leading);
  CHECK(with_from_pv("cms_run2_v15", 5, 1, 0.1, 2) == Origin::unknown);
  CHECK(with_from_pv("cms_run3", 5, 1, 0.1, 2) == Origin::leading);
  CHECK(with_from_pv("cms_run3", 5, 1, 0.1, 1) == Origin::unknown);

  CHECK(with_from_pv("cms_run2_v11", 21, 1, 5, 1) == Origin::pileup);
  CHECK(with_from_pv("cms_run2_v15", 21, 1, 5, 1) == Origin::leading);
}

TEST_CASE("a track without dz is near the leading vertex only if it was assigned to it") {
  CHECK(with_from_pv("cms_run2_v11", 0.4, 0, absent, 2) == Origin::leading);
  CHECK(with_from_pv("cms_run2_v11", 0.4, 0, absent, 1) == Origin::pileup);
  CHECK(cms_origin({0.4, 0, 1, -11, absent, 1, 2}, {}) == Origin::pileup);
  CHECK(with_quality(absent, 7) == Origin::pileup);
  CHECK(with_quality(absent, 7, 0) == Origin::leading);
}

TEST_CASE("pvAssocQuality stands in for fromPV") {
  CHECK(with_quality(0.09, 7) == Origin::leading);
  CHECK(with_quality(-0.11, 7) == Origin::pileup);
  CHECK(with_quality(0.5, 7, 0) == Origin::leading);
  CHECK(with_quality(0.01, 7, 9) == Origin::pileup);
  // A loose member of the leading fit counts as in no fit, and so does a lepton of any other fit.
  CHECK(with_quality(0.01, 6) == Origin::unknown);
  CHECK(with_quality(3, 6) == Origin::pileup);
  CHECK(with_quality(3, 7, absent, -13) == Origin::unknown);
  CHECK(with_quality(3, 5) == Origin::unknown);
}

TEST_CASE("from AOD every track that a fit used goes with that fit") {
  OriginRules rules = origin_rules::cms_run2_v15();
  const std::vector<CmsCandidate> candidates = {
      {1, 0, 1, 211, 0.01, 6, 2},      // loosely in the leading vertex's fit
      {1, 0, 1, 211, 3, 7, 1},         // in the fit of a vertex of few tracks
      {1, 0, 1, -13, 3, 7, 2},         // a muon in another fit
      {1, 0, 1, -13, 0.01, 6, 2, 5},   // the same, close by
      {1, 0, 1, 211, 0.01, 5, 2, 0}};  // in no fit
  CHECK(cms_origins(candidates, rules) == std::vector(5, Origin::unknown));
  rules.from_aod = true;
  CHECK(cms_origins(candidates, rules) == std::vector{Origin::leading, Origin::pileup,
                                                      Origin::pileup, Origin::pileup,
                                                      Origin::unknown});
}

TEST_CASE("a track of zero pT may have any dz") {
  CHECK(assign_origin({0, 0, no_vertex, not_a_number}) == Origin::unknown);
}

TEST_CASE("Run 2 protects a lone hard photon only in missing energy") {
  const std::vector<Particle> event = {{5, 0, 0, 0, Origin::pileup, 211},
                                       {30, 1, 2, 0, Origin::unknown, 22}};
  const auto weight = [&](const char* name) {
    return PuppiWeighter{presets::by_name(name)}(event, 20).weights[1];
  };
  CHECK(std::abs(weight("cms_run2_v11") - 30.0 / 200) < 1e-6);
  CHECK(std::abs(weight("cms_run2_v15") - 10.0 / 180) < 1e-6);
  CHECK(weight("cms_run2_v11_met") == 1);
  CHECK(weight("cms_run2_v15_met") == 1);
  CHECK(weight("cms_run3_2022") == 1);
}

TEST_CASE("a neutral candidate needs no column and a bad track is named") {
  std::vector<CmsCandidate> candidates = {{5, 0, 0, 22}, {5, 0, 1, 211, 0.01, 7}};
  CHECK(cms_origins(candidates, {}) == std::vector{Origin::unknown, Origin::leading});
  candidates[1].dz = not_a_number;
  CHECK(cms_origins(candidates, {})[1] == Origin::pileup);  // As if it were not stored.
  candidates[1].from_pv = 7;
  CHECK_THROWS_WITH(cms_origins(candidates, {}), "particle 1: from_pv must be 0 to 3, but is 7");
  candidates[0].charge = 1;
  CHECK_THROWS_WITH(cms_origins(candidates, {}),
                    ContainsSubstring("0: pv_assoc_quality or from_pv"));
}

TEST_CASE("the no-lepton origins make spectators of electrons and muons from any vertex") {
  const std::vector<Particle> particles = {{5, 0, 0, 0, Origin::pileup, -13},
                                           {6, 0, 0, 0, Origin::unknown, 11},
                                           {7, 0, 0, 0, Origin::leading, 211},
                                           {8, 0, 0, 0, Origin::unknown, 22}};
  std::vector<Origin> origins;
  for (const Particle& p : with_spectator_leptons(particles)) origins.push_back(p.origin);
  CHECK(origins ==
        std::vector{Origin::spectator, Origin::spectator, Origin::leading, Origin::unknown});
}

}  // namespace puppi::test
