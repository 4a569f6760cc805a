// The plugin against the two-step route: the transformer, and then the inner definition.
#include <cstddef>
#include <string>
#include <vector>

#include <fastjet/ClusterSequence.hh>
#include <fastjet/ClusterSequenceArea.hh>
#include <fastjet/tools/Filter.hh>

#include "labelled_event.hpp"
#include "puppi/fastjet.hpp"
#include "support/catch.hpp"

using fastjet::ClusterSequence;
using fastjet::ClusterSequenceArea;
using fastjet::JetDefinition;
using fastjet::PseudoJet;
using puppi::PuppiPlugin;
using namespace puppi::test;

namespace {

constexpr std::size_t n_pileup = 30;

void require_same(const std::vector<PseudoJet>& jets, const std::vector<PseudoJet>& expected) {
  REQUIRE(jets.size() == expected.size());
  for (std::size_t i = 0; i < jets.size(); ++i) {
    REQUIRE(fastjet::have_same_momentum(jets[i], expected[i]));
    REQUIRE(jets[i].user_index() == expected[i].user_index());
    REQUIRE(jets[i].user_info_ptr() == expected[i].user_info_ptr());
  }
}

void require_same_jets(const std::vector<PseudoJet>& jets, const std::vector<PseudoJet>& expected) {
  REQUIRE_FALSE(jets.empty());
  require_same(jets, expected);
  for (std::size_t i = 0; i < jets.size(); ++i) {
    require_same(jets[i].constituents(), expected[i].constituents());
  }
}

void require_weights_match(const std::vector<PseudoJet>& constituents,
                           const std::vector<PseudoJet>& inputs) {
  for (const PseudoJet& constituent : constituents) {
    const PseudoJet& input = inputs.at(PuppiPlugin::input_index(constituent));
    REQUIRE(constituent.user_index() == input.user_index());
    REQUIRE(constituent.pt() == Approx(PuppiPlugin::weight(constituent) * input.pt()));
  }
}

// Makes one jet of the first two particles, leaves the rest unclustered, and has extras.
struct FirstPair : JetDefinition::Plugin {
  struct Note : ClusterSequence::Extras {};
  std::string description() const override { return "first pair"; }
  double R() const override { return 1; }
  void run_clustering(ClusterSequence& sequence) const override {
    int pair = 0;
    sequence.plugin_record_ij_recombination(0, 1, 0, pair);
    sequence.plugin_record_iB_recombination(pair, 0);
    sequence.plugin_associate_extras(new Note);
  }
};

}  // namespace

TEST_CASE("the plugin's jets equal the two-step route's") {
  const std::string name = GENERATE("paper", "learned");
  const auto inputs = labelled(sample_event(5, n_pileup, true));
  const auto transformer = transformer_for(name);
  const auto survivors = transformer(inputs, n_pileup);
  for (const JetDefinition& inner :
       {JetDefinition(fastjet::antikt_algorithm, 0.4), JetDefinition(fastjet::kt_algorithm, 0.7),
        JetDefinition(fastjet::cambridge_algorithm, 1.0, fastjet::pt_scheme),
        JetDefinition(fastjet::genkt_algorithm, 0.5, 0.5, fastjet::WTA_pt_scheme),
        JetDefinition(fastjet::ee_kt_algorithm)}) {
    INFO(inner.description());
    const PuppiPlugin plugin(transformer, n_pileup, inner);
    const ClusterSequence expected(survivors, inner);
    for (const JetDefinition& outer : {plugin.jet_definition(), JetDefinition(&plugin)}) {
      const ClusterSequence sequence(inputs, outer);
      require_same_jets(sequence.inclusive_jets(), expected.inclusive_jets());
      CHECK(outer.R() == inner.R());
      CHECK(outer.is_spherical() == inner.is_spherical());
      CHECK_THAT(outer.description(), ContainsSubstring(inner.description()));
      CHECK_THAT(outer.description(), ContainsSubstring(transformer.description()));
    }
  }
}

TEST_CASE("exclusive jets and subjets and trimming work on the plugin's jets") {
  const auto inputs = labelled(sample_event(6, n_pileup));
  const JetDefinition kt(fastjet::kt_algorithm, 1.0);
  const PuppiPlugin plugin(transformer_for(), n_pileup, kt);
  const ClusterSequence sequence(inputs, plugin.jet_definition());
  const ClusterSequence expected(transformer_for()(inputs, n_pileup), kt);

  CHECK(plugin.exclusive_sequence_meaningful());
  require_same_jets(sequence.exclusive_jets(3), expected.exclusive_jets(3));
  require_same_jets(sequence.exclusive_jets(25.0), expected.exclusive_jets(25.0));
  require_same_jets(sequence.exclusive_jets_up_to(99999), expected.exclusive_jets_up_to(99999));
  CHECK(sequence.exclusive_dmerge(2) == expected.exclusive_dmerge(2));

  const PseudoJet jet = sorted_by_pt(sequence.inclusive_jets()).at(0);
  const PseudoJet twin = sorted_by_pt(expected.inclusive_jets()).at(0);
  require_same_jets(jet.exclusive_subjets(2), twin.exclusive_subjets(2));
  const fastjet::Filter trim(0.2, fastjet::SelectorPtFractionMin(0.05));
  require_same_jets({trim(jet)}, {trim(twin)});
  CHECK(trim(jet).pt() < jet.pt());
  CHECK_THROWS_WITH(PuppiPlugin::weight(trim(jet).constituents().at(0)),
                    ContainsSubstring("user_index"));
}

TEST_CASE("every kind of area equals the two-step route's") {
  const auto type =
      GENERATE(fastjet::active_area, fastjet::active_area_explicit_ghosts, fastjet::passive_area,
               fastjet::one_ghost_passive_area, fastjet::voronoi_area);
  const JetDefinition inner =
      GENERATE(JetDefinition(fastjet::antikt_algorithm, 0.7),
               JetDefinition(fastjet::kt_algorithm, 0.7, fastjet::pt_scheme));
  INFO(inner.description() << ", area type " << type);
  const auto inputs = labelled(sample_event(7, 5, true));
  const auto transformer = transformer_for();
  const JetDefinition outer = PuppiPlugin(transformer, 5, inner).jet_definition();

  // For kt, FastJet takes Voronoi cells for the passive area, which a plugin gets ghost by ghost.
  const bool by_ghost =
      type == fastjet::one_ghost_passive_area ||
      (type == fastjet::passive_area && inner.jet_algorithm() == fastjet::kt_algorithm);
  const int repeat = type == fastjet::active_area ? 3 : 1;
  fastjet::GhostedAreaSpec ghosts(by_ghost ? 1.5 : 4, repeat, by_ghost ? 0.8 : 0.05);
  const auto area = [&](fastjet::AreaType kind) {
    ghosts.set_random_status({12345, 67890});
    if (kind == fastjet::voronoi_area) return fastjet::AreaDefinition(fastjet::VoronoiAreaSpec(1));
    return fastjet::AreaDefinition(kind, ghosts);
  };
  const ClusterSequenceArea sequence(inputs, outer, area(type));
  const ClusterSequenceArea expected(transformer(inputs, 5), inner,
                                     area(by_ghost ? fastjet::one_ghost_passive_area : type));

  const auto jets = sorted_by_pt(sequence.inclusive_jets());
  const auto twins = sorted_by_pt(expected.inclusive_jets());
  require_same_jets(jets, twins);
  double total_area = 0;
  for (std::size_t i = 0; i < jets.size(); ++i) {
    REQUIRE(jets[i].area() == Approx(twins[i].area()));
    REQUIRE(jets[i].area_4vector().px() == Approx(twins[i].area_4vector().px()));
    REQUIRE(jets[i].is_pure_ghost() == twins[i].is_pure_ghost());
    total_area += jets[i].area();
  }
  CHECK(total_area > 1);
  CHECK(PuppiPlugin::result(sequence).weights == transformer.weigh(inputs, 5).weights);

  auto constituents = jets.at(0).constituents();
  if (type == fastjet::active_area_explicit_ghosts) {
    const PseudoJet ghost = fastjet::SelectorIsPureGhost()(constituents).at(0);
    CHECK(PuppiPlugin::weight(ghost) == 1);
    CHECK_THROWS_WITH(PuppiPlugin::input_index(ghost), ContainsSubstring("ghost"));
    constituents = (!fastjet::SelectorIsPureGhost())(constituents);
  }
  require_weights_match(constituents, inputs);

  const fastjet::Filter trim(0.2, fastjet::SelectorPtFractionMin(0.05));
  require_same_jets({trim(jets[0])}, {trim(twins[0])});
  if (inner.jet_algorithm() == fastjet::kt_algorithm) {
    require_same_jets(sequence.exclusive_jets(2), expected.exclusive_jets(2));
  }
}

TEST_CASE("ghosts placed by a selector keep their area") {
  const auto inputs = labelled(sample_event(7, 5));
  const JetDefinition outer =
      PuppiPlugin(transformer_for(), 5, {fastjet::antikt_algorithm, 0.4}).jet_definition();
  const fastjet::GhostedAreaSpec ghosts(
      fastjet::SelectorAbsRapMax(2) && fastjet::SelectorPhiRange(0, 1), 1, 0.05);
  const ClusterSequenceArea sequence(inputs, outer, {fastjet::active_area_explicit_ghosts, ghosts});
  CHECK(sequence.jets().at(sequence.n_particles() - 1).area() ==
        Approx(ghosts.actual_ghost_area()));
}

TEST_CASE("the weights outlive the definition in a sequence that its jets own") {
  const auto inputs = labelled(sample_event(8, n_pileup));
  std::vector<PseudoJet> jets =
      PuppiPlugin(transformer_for(), n_pileup, {fastjet::antikt_algorithm, 0.4})
          .jet_definition()(inputs);
  CHECK(PuppiPlugin::result(*jets.at(0).validated_cs()).weights ==
        transformer_for().weigh(inputs, n_pileup).weights);
  require_weights_match(jets[0].constituents(), inputs);
  CHECK_THROWS_WITH(PuppiPlugin::weight(jets[0]), ContainsSubstring("several particles"));
  CHECK_THROWS_WITH(PuppiPlugin::weight(inputs[0]), ContainsSubstring("no ClusterSequence"));

  // Only the inputs hold their user_info once the jets, and so the sequence, are gone.
  jets.clear();
  for (const PseudoJet& input : inputs) REQUIRE(input.user_info_shared_ptr().use_count() == 1);
}

TEST_CASE("the pileup count is read anew for each event") {
  const auto inputs = labelled(sample_event(9, n_pileup));
  double count = 0;
  const PuppiPlugin plugin(transformer_for(), [&](const auto&) { return count; },
                           {fastjet::antikt_algorithm, 0.4});
  const JetDefinition outer = plugin.jet_definition();
  const unsigned with_low_cut = ClusterSequence(inputs, outer).n_particles();
  count = 200;
  CHECK(ClusterSequence(inputs, outer).n_particles() < with_low_cut);
}

TEST_CASE("the inner definition may be a plugin") {
  const auto inputs = labelled(sample_event(9, n_pileup));
  const FirstPair first_pair;
  const PuppiPlugin plugin(transformer_for(), n_pileup, &first_pair);
  const ClusterSequence sequence(inputs, plugin.jet_definition());
  const ClusterSequence expected(transformer_for()(inputs, n_pileup), &first_pair);
  require_same_jets(sequence.inclusive_jets(), expected.inclusive_jets());
  require_same(sequence.unclustered_particles(), expected.unclustered_particles());
  CHECK(dynamic_cast<const FirstPair::Note*>(PuppiPlugin::inner_extras(sequence)) != nullptr);
  CHECK_FALSE(plugin.exclusive_sequence_meaningful());
}

TEST_CASE("events with no input or no survivor have no jets") {
  const auto inputs =
      labelled(std::vector<puppi::Particle>(GENERATE(0U, 2U), {1, 0, 0, 0, puppi::Origin::pileup}));
  const JetDefinition outer =
      PuppiPlugin(transformer_for(), 1, {fastjet::antikt_algorithm, 0.4}).jet_definition();
  const ClusterSequence plain(inputs, outer);
  const ClusterSequenceArea with_area(inputs, outer,
                                      {fastjet::active_area, fastjet::GhostedAreaSpec(1, 2, 0.1)});
  CHECK(plain.inclusive_jets().empty());
  CHECK(with_area.inclusive_jets().empty());
  CHECK(PuppiPlugin::result(plain).weights.size() == inputs.size());
  CHECK(PuppiPlugin::result(with_area).weights.size() == inputs.size());
}

TEST_CASE("what the plugin cannot do it refuses clearly") {
  const auto inputs = labelled(sample_event(9, 2));
  const PuppiPlugin plugin(transformer_for(), 2, {fastjet::antikt_algorithm, 0.4});
  const fastjet::AreaDefinition area(fastjet::active_area, fastjet::GhostedAreaSpec(1, 1, 0.1));
  CHECK_THROWS_WITH(ClusterSequenceArea(inputs, JetDefinition(&plugin), area),
                    ContainsSubstring("plugin.jet_definition()"));

  JetDefinition outer = plugin.jet_definition();
  outer.set_recombination_scheme(fastjet::pt_scheme);
  CHECK_THROWS_WITH(ClusterSequence(inputs, outer), ContainsSubstring("inner JetDefinition"));
  CHECK_THROWS_AS(PuppiPlugin(transformer_for(), 2, JetDefinition()), puppi::ConfigError);
}
