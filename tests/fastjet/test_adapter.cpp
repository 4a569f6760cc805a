// to_pseudojets and the transformer.
#include <cmath>
#include <cstddef>
#include <limits>
#include <list>
#include <string>
#include <vector>

#include <fastjet/ClusterSequence.hh>

#include "labelled_event.hpp"
#include "puppi/fastjet.hpp"
#include "puppi/missing_energy.hpp"
#include "support/catch.hpp"

using fastjet::PseudoJet;
using puppi::Origin;
using puppi::Particle;
using namespace puppi::test;

namespace {

std::size_t position(const PseudoJet& jet) { return static_cast<std::size_t>(jet.user_index()); }

fastjet::JetDefinition anti_kt() { return {fastjet::antikt_algorithm, 0.4}; }

}  // namespace

TEST_CASE("the whole four-momentum is scaled") {
  const std::list<Particle> particles = {{1, 0, 0}, {10, 1.5, -2, 3}, {0, 9, 0}};
  const auto output = puppi::to_pseudojets(particles, {0, 0.25, 1});
  REQUIRE(output.size() == 1);
  CHECK(output[0].user_index() == 1);
  CHECK(output[0].pt() == Approx(2.5));
  CHECK(output[0].eta() == Approx(1.5));
  CHECK(output[0].phi_std() == Approx(-2));
  CHECK(output[0].m() == Approx(0.75));
}

TEST_CASE("a spacelike four-vector gains no energy on any route") {
  const puppi::CartesianParticle input{3, 4, 12, 12.5};
  const std::vector<PseudoJet> jets = {{input.px, input.py, input.pz, input.e}};
  const Particle polar = to_particle(input);
  REQUIRE(polar.mass == Approx(jets[0].m()));
  const auto transformer = transformer_for("paper", {});
  const auto definition = puppi::PuppiPlugin(transformer, 0, anti_kt()).jet_definition();
  for (const PseudoJet& output : {puppi::to_pseudojets(jets, {0.5}).at(0),
                                  puppi::to_pseudojets(std::vector{input}, {0.5}).at(0),
                                  puppi::to_pseudojets(std::vector{polar}, {0.5}).at(0),
                                  0.5 * transformer(jets, 0).at(0), 0.5 * definition(jets).at(0)}) {
    for (int i = 0; i < 4; ++i) CHECK_THAT(output[i], WithinRel(0.5 * jets[0][i], 1e-14));
  }
  // No four-vector has this mass.
  CHECK(to_cartesian(Particle{3, 0, 0, -4}).e == Approx(5));
}

TEST_CASE("each output is its input times its weight and none has weight 0") {
  const auto particles = sample_event(0, 80);
  const puppi::Result result = direct_result("paper", particles, 80);
  std::vector<double> ratios(particles.size());
  for (const PseudoJet& output : puppi::to_pseudojets(particles, result)) {
    REQUIRE(output.pt() > 0);
    ratios.at(position(output)) = output.pt() / particles[position(output)].pt;
  }
  CHECK_THAT(ratios, Catch::Matchers::Approx(result.weights).epsilon(1e-12));
}

TEST_CASE("the weights of a filtered list are refused") {
  const std::vector<Particle> particles = {{1, 0, 0}, {2, 0, 0}, {3, 0, 0}};
  CHECK_THROWS_WITH(puppi::to_pseudojets(particles, {1, 1}), ContainsSubstring("3 particles"));
}

TEST_CASE("no NaN or infinity reaches the clustering") {
  std::vector<Particle> particles = {{1, 0, 0}, {1, std::numeric_limits<double>::quiet_NaN(), 0}};
  CHECK(puppi::to_pseudojets(particles, {1, 0}).size() == 1);
  CHECK_THROWS_WITH(puppi::to_pseudojets(particles, {1, 1}), "particle 1: eta is NaN");
  CHECK_THROWS_WITH(transformer_for()(labelled(particles), 0), ContainsSubstring("particle 1"));
  particles[1].eta = 1e5;
  CHECK_THROWS_WITH(puppi::to_pseudojets(particles, {1, 1}), ContainsSubstring("particle 1: eta"));
}

TEST_CASE("a jet is the sum of its weighted constituents") {
  const auto particles = sample_event(1, 80, true);
  const puppi::Result result = direct_result("paper", particles, 80);
  const auto jets = anti_kt()(puppi::to_pseudojets(particles, result));
  REQUIRE(jets.size() > 2);
  for (const PseudoJet& jet : jets) {
    PseudoJet constituents(0, 0, 0, 0);
    PseudoJet inputs(0, 0, 0, 0);
    for (const PseudoJet& constituent : jet.constituents()) {
      const auto p = to_cartesian(particles.at(position(constituent)));
      constituents += constituent;
      inputs += result.weights[position(constituent)] * PseudoJet(p.px, p.py, p.pz, p.e);
    }
    for (int i = 0; i < 4; ++i) {
      CHECK_THAT(constituents[i], WithinAbs(jet[i], 1e-9));
      CHECK_THAT(inputs[i], WithinAbs(jet[i], 1e-9));
    }
  }
}

TEST_CASE("PseudoJets keep their user data but not their old clustering") {
  const auto jets = anti_kt()(labelled({{5, 0, 0}, {4, 0.1, 0}, {3, 0, 0.1}}));
  const std::vector<PseudoJet> inputs = jets.at(0).constituents();
  const std::vector<const PseudoJet*> pointers = {&inputs.at(0), &inputs.at(1), &inputs.at(2)};
  for (const auto& output :
       {puppi::to_pseudojets(inputs, {0, 0.5, 1}), puppi::to_pseudojets(pointers, {0, 0.5, 1})}) {
    REQUIRE(output.size() == 2);
    CHECK(output[0].pt() == Approx(inputs[1].pt() / 2));
    CHECK(output[0].user_index() == inputs[1].user_index());
    CHECK(output[0].user_info_ptr() == inputs[1].user_info_ptr());
    CHECK_FALSE(output[0].has_structure());
    CHECK(output[0].cluster_hist_index() == -1);
    CHECK(anti_kt()(output).at(0).constituents().size() == 2);
  }
  CHECK(puppi::missing_energy(inputs, {1, 1, 1}).sum_et == Approx(12));
}

TEST_CASE("the transformer gives the weighter's own weights") {
  const std::string name = GENERATE("paper", "cms_run3", "learned");
  auto particles = sample_event(2, 40, true);
  particles.push_back({30, 1, 1, 0, Origin::spectator, 13});
  particles.push_back({25, -2, 0.5, 0, Origin::unknown, 22});
  const auto inputs = labelled(particles);
  const auto transformer = transformer_for(name);

  const auto weights = transformer.weigh(inputs, 40).weights;
  CHECK_THAT(weights,
             Catch::Matchers::Approx(direct_result(name, particles, 40).weights).margin(1e-4));

  const auto output = transformer(inputs, 40);
  const auto expected = puppi::to_pseudojets(inputs, weights);
  REQUIRE(output.size() == expected.size());
  CHECK(output.size() < inputs.size());
  for (std::size_t i = 0; i < output.size(); ++i) REQUIRE(output[i] == expected[i]);
  CHECK_THAT(transformer.description(), ContainsSubstring("pileup tracks: is pileup"));
}

TEST_CASE("selectors are asked in order and may need the whole event") {
  puppi::OriginSelectors origins;
  origins.spectator = fastjet::SelectorNHardest(1);
  origins.leading = fastjet::SelectorPtMin(5);
  origins.pileup = fastjet::SelectorPtMin(2);
  puppi::CallOptions options;
  options.explain = true;
  const auto inputs = labelled({{6, 0, 0}, {3, 1, 0}, {9, 0, 2}, {1, 1, 2}, {0, 0, 0}});
  const auto found = transformer_for("paper", origins).weigh(inputs, 0, options).particles;
  CHECK(found.at(0).reason == puppi::Reason::leading_track);
  CHECK(found.at(1).reason == puppi::Reason::pileup_track);
  CHECK(found.at(2).reason == puppi::Reason::spectator);
  CHECK(found.at(3).reason == puppi::Reason::empty_cone);
  CHECK(transformer_for("paper", {})(inputs, 0).size() == 4);
}

TEST_CASE("ghosts pass through untouched and change nothing") {
  auto inputs = labelled(sample_event(3, 20));
  const auto transformer = transformer_for();
  auto expected = transformer(inputs, 20);
  for (int i = 0; i < 50; ++i) {
    inputs.push_back(fastjet::PtYPhiM(1e-100, 0.2 * i - 5, i % 6));
    expected.push_back(inputs.back());
  }
  const auto output = transformer(inputs, 20);
  REQUIRE(output.size() == expected.size());
  for (std::size_t i = 0; i < output.size(); ++i) REQUIRE(output[i] == expected[i]);
}

TEST_CASE("pileup tracks scaled by 1e-60 are still tracks but get a warning") {
  auto particles = sample_event(3, 20);
  for (Particle& particle : particles) {
    if (particle.origin == Origin::pileup) particle.pt *= 1e-60;
  }
  const CaughtWarnings caught;
  const puppi::Result result = transformer_for().weigh(labelled(particles), 20);
  CHECK_THAT(result.weights,
             Catch::Matchers::Approx(direct_result("paper", particles, 20).weights).margin(1e-4));
  CHECK(result.warnings.at(0) == puppi::Warning::no_pileup_tracks);
}

TEST_CASE("the pileup count is a number or a function or an estimate") {
  const auto particles = sample_event(4, 60);
  const auto inputs = labelled(particles);
  const auto transformer = transformer_for();
  const double estimate = puppi::estimate_pileup(particles);
  const auto expected = transformer.weigh(inputs, estimate).weights;
  CHECK(transformer.weigh(inputs, puppi::TrackCounting{}).weights == expected);
  CHECK(transformer.weigh(inputs, [&](const auto&) { return estimate; }).weights == expected);
  CHECK(transformer.weigh(inputs, 0).weights != expected);
  CHECK_THROWS_AS(transformer(inputs, -1), puppi::InputError);
}
