// The plugin against the two-step route: the transformer, and then the inner definition.
#include <cstddef>
#include <string>
#include <vector>

#include <fastjet/ClusterSequence.hh>
#include <fastjet/ClusterSequenceArea.hh>
#include <fastjet/tools/Filter.hh>
#include <fastjet/tools/Pruner.hh>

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

TEST_CASE("constituents lead back to the inputs with every kind of area") {
  const auto type =
      GENERATE(fastjet::active_area, fastjet::active_area_explicit_ghosts, fastjet::passive_area,
               fastjet::one_ghost_passive_area, fastjet::voronoi_area);
  const auto inputs = labelled(sample_event(7, 5, true));
  const PuppiPlugin plugin(transformer_for(), 5, {fastjet::kt_algorithm, 0.7});
  const auto area = type == fastjet::voronoi_area
                        ? fastjet::AreaDefinition(fastjet::VoronoiAreaSpec(1))
                        : fastjet::AreaDefinition(type, fastjet::GhostedAreaSpec(4, 1, 0.8));
  const ClusterSequenceArea sequence(inputs, plugin.jet_definition(), area);
  CHECK(plugin.exclusive_sequence_meaningful());
  CHECK(PuppiPlugin::result(sequence).weights == transformer_for().weigh(inputs, 5).weights);

  const auto jets = sorted_by_pt(sequence.inclusive_jets(1));
  std::vector<int> jet_of_input(inputs.size(), -1);
  for (std::size_t i = 0; i < jets.size(); ++i) {
    std::vector<PseudoJet> ghosts;
    std::vector<PseudoJet> particles;
    fastjet::SelectorIsPureGhost().sift(jets[i].constituents(), ghosts, particles);
    require_weights_match(particles, inputs);
    for (const PseudoJet& particle : particles) {
      jet_of_input.at(static_cast<std::size_t>(particle.user_index() - 1000)) = static_cast<int>(i);
    }
    for (const PseudoJet& ghost : ghosts) {
      REQUIRE(PuppiPlugin::weight(ghost) == 1);
      REQUIRE_THROWS_WITH(PuppiPlugin::input_index(ghost), ContainsSubstring("ghost"));
    }
  }
  CHECK(PuppiPlugin::particle_jet_indices(sequence, jets) == jet_of_input);

  const PseudoJet trimmed = fastjet::Filter(0.2, fastjet::SelectorPtFractionMin(0.05))(jets.at(0));
  CHECK_THROWS_WITH(PuppiPlugin::weight(trimmed.constituents().at(0)),
                    ContainsSubstring("user_index"));
  CHECK_THROWS_WITH(PuppiPlugin::particle_jet_indices(sequence, {trimmed}),
                    ContainsSubstring("another sequence"));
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
      PuppiPlugin(transformer_for(), 1, {fastjet::kt_algorithm, 0.4}).jet_definition();
  const auto type = GENERATE(fastjet::active_area, fastjet::passive_area);
  const ClusterSequence plain(inputs, outer);
  const ClusterSequenceArea with_area(inputs, outer, {type, fastjet::GhostedAreaSpec(1, 2, 0.1)});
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

  CHECK_THROWS_AS(PuppiPlugin(transformer_for(), 2, JetDefinition()), puppi::ConfigError);
  CHECK_THROWS_WITH(PuppiPlugin(transformer_for(), 2, &plugin), ContainsSubstring("twice"));

  const JetDefinition outer = plugin.jet_definition();
  const PseudoJet jet = outer(inputs).at(0);
  const auto names_inner = ContainsSubstring("inner JetDefinition");
  CHECK_THROWS_WITH(fastjet::Pruner(outer, 0.1, 0.5)(jet), names_inner);
  CHECK_THROWS_WITH(fastjet::Filter(outer, fastjet::SelectorIdentity())(jet), names_inner);
  CHECK_THROWS_WITH(ClusterSequenceArea(jet.constituents(), outer, area), names_inner);
}

TEST_CASE("the outer definition's recombiner can be replaced or lent, but never silently") {
  const auto inputs = labelled(sample_event(9, 2, true));
  const JetDefinition inner(fastjet::antikt_algorithm, 0.4, fastjet::pt_scheme);
  const auto make = [&] { return PuppiPlugin(transformer_for(), 2, inner).jet_definition(); };
  const auto names_inner = ContainsSubstring("inner JetDefinition");

  const JetDefinition::DefaultRecombiner on_the_stack(fastjet::WTA_pt_scheme);
  JetDefinition outer = make();
  outer.set_recombiner(&on_the_stack);
  CHECK_THROWS_WITH(outer(inputs), names_inner);
  for (const auto scheme : {fastjet::E_scheme, fastjet::pt2_scheme}) {
    outer.set_recombination_scheme(scheme);
    CHECK_THROWS_WITH(outer(inputs), names_inner);
  }

  JetDefinition borrower(fastjet::kt_algorithm, 1, fastjet::E_scheme, fastjet::N3Dumb);
  borrower.set_recombiner(make());
  CHECK(fastjet::have_same_momentum(join(inputs[0], inputs[1], *borrower.recombiner()),
                                    join(inputs[0], inputs[1], *inner.recombiner())));
  CHECK_THROWS_WITH(borrower(labelled({{1, 0, 0, 0.5}, {2, 0, 0.1, 0.5}})), names_inner);
}

TEST_CASE("the constituents of a plain clustering, alive or not, may be weighted") {
  const JetDefinition inner(fastjet::antikt_algorithm, 0.4);
  const JetDefinition outer = PuppiPlugin(transformer_for(), 2, inner).jet_definition();
  const fastjet::GhostedAreaSpec ghosts(1, 1, 0.5);
  std::vector<PseudoJet> inputs;
  std::vector<PseudoJet> expected;
  {
    const fastjet::ClusterSequenceActiveArea plain(labelled(sample_event(9, 2)), inner, ghosts);
    inputs = join(plain.inclusive_jets()).constituents();
    expected = inner(transformer_for()(inputs, 2));
    require_same_jets(outer(inputs), expected);
  }
  require_same_jets(outer(inputs), expected);
}

TEST_CASE("measurements reach the weighter and both sets of weights come back") {
  // Its weights are what it is given.
  struct Echo {
    static std::string description() { return "echoes"; }
    puppi::Result operator()(const std::vector<puppi::CartesianParticle>& /*particles*/,
                             double /*n_pileup*/, const puppi::CallOptions& options) const {
      const puppi::Measurements& given = options.measurements;
      puppi::Result result{{given.dz.begin(), given.dz.end()}};
      if (options.with_met_weights) result.met_weights = {given.dt.begin(), given.dt.end()};
      return result;
    }
  };
  using Weights = std::vector<double>;
  auto inputs =
      labelled({{2, 0, 0, 0, puppi::Origin::pileup}, {4, 0.1, 0, 0, puppi::Origin::leading}});
  inputs.push_back(fastjet::PtYPhiM(1e-100, 3, 0));
  puppi::OriginSelectors origins = label_selectors();
  origins.measurements["dz"] = [](const PseudoJet& p) {
    return p.user_info<Label>().origin == puppi::Origin::pileup ? 0.25 : 0.5;
  };
  origins.measurements["dt"] = [](const PseudoJet& p) { return p.px() == 2 ? 1 : 0; };
  puppi::CallOptions options;
  options.with_met_weights = true;

  const JetDefinition anti_kt(fastjet::antikt_algorithm, 0.4);
  const ClusterSequence sequence(inputs,
                                 puppi::jet_definition(Echo{}, origins, 0, anti_kt, options));
  const puppi::Result& result = PuppiPlugin::result(sequence);
  CHECK(result.weights == Weights{0.25, 0.5, 1});
  CHECK(result.met_weights == Weights{1, 0, 1});
  CHECK(puppi::missing_energy(inputs, result).sum_et == Approx(2));
  // A track of either origin counts with its own weight.
  const PseudoJet jet = sequence.inclusive_jets(1).at(0);
  CHECK(jet.pt() == Approx(2.5));
  require_weights_match(jet.constituents(), inputs);

  options.measurements.dz = Weights{1, 0, 0};
  CHECK(puppi::PuppiTransformer(Echo{}, origins).weigh(inputs, 0, options).weights ==
        Weights{1, 0, 1});
  CHECK_THROWS_WITH(puppi::jet_definition(Echo{}, origins, 0, anti_kt, options),
                    ContainsSubstring("OriginSelectors::measurements"));
  origins.measurements["dzErr"] = origins.measurements["dz"];
  CHECK_THROWS_WITH(puppi::PuppiTransformer(Echo{}, origins),
                    ContainsSubstring("'dzErr' is not one of: dz dz_error"));
}

TEST_CASE("each warning reaches FastJet once per event") {
  struct Suspicious {
    std::string description() const { return "warns"; }
    puppi::Result operator()(const std::vector<puppi::CartesianParticle>& particles, double,
                             const puppi::CallOptions&) const {
      puppi::Result result{std::vector<double>(particles.size(), 1)};
      result.warnings = {puppi::all_warnings.begin(), puppi::all_warnings.end()};
      return result;
    }
  };
  // Its lines read "3 times: text".
  const auto times = [](puppi::Warning warning) {
    const std::string summary = "\n" + fastjet::LimitedWarning::summary();
    const std::size_t found = summary.find(describe(warning));
    return found == std::string::npos ? 0 : std::stoi(summary.substr(summary.rfind('\n', found)));
  };
  const CaughtWarnings quiet;
  const auto inputs = labelled({{5, 0, 0}});
  const puppi::PuppiTransformer transformer(Suspicious{}, {});
  const PuppiPlugin plugin(transformer, 0, {fastjet::antikt_algorithm, 0.4});
  for (const puppi::Warning warning : puppi::all_warnings) {
    const int before = times(warning);
    transformer(inputs, 0);
    CHECK(times(warning) == before + 1);
    const ClusterSequenceArea sequence(inputs, plugin.jet_definition(),
                                       fastjet::GhostedAreaSpec(1, 3, 0.5));
    CHECK(times(warning) == before + 2);
  }
}

TEST_CASE("a jet has one quality from the adapter, the transformer and the plugin") {
  const std::vector<puppi::Particle> particles = sample_event(5, n_pileup, true);
  const auto inputs = labelled(particles);  // Their user_index is not their position.
  const auto transformer = transformer_for("learned");
  const puppi::Result direct = direct_result("learned", particles, n_pileup);
  const puppi::Result transformed = transformer.weigh(inputs, n_pileup);
  for (const JetDefinition& inner :
       {JetDefinition(fastjet::antikt_algorithm, 0.4), JetDefinition(fastjet::kt_algorithm, 1.0)}) {
    const ClusterSequence by_adapter(puppi::to_pseudojets(particles, direct), inner);
    const ClusterSequence by_transformer(puppi::to_pseudojets(inputs, transformed), inner);
    const ClusterSequenceArea by_plugin(
        inputs, PuppiPlugin(transformer, n_pileup, inner).jet_definition(),
        fastjet::AreaDefinition(fastjet::active_area_explicit_ghosts,
                                fastjet::GhostedAreaSpec(5, 1, 0.1)));
    const auto expected = sorted_by_pt(by_adapter.inclusive_jets(2));
    const auto from_transformer = sorted_by_pt(by_transformer.inclusive_jets(2));
    const auto from_plugin = sorted_by_pt(by_plugin.inclusive_jets(2));
    REQUIRE(expected.size() >= 2);  // It is a dijet.
    for (std::size_t j = 0; j < expected.size(); ++j) {
      const puppi::JetQuality quality = puppi::jet_quality(expected[j], direct);
      for (const puppi::JetQuality& other :
           {puppi::jet_quality(from_transformer.at(j), transformed),
            PuppiPlugin::quality(from_plugin.at(j))}) {
        CHECK(other.pileup_probability == Approx(quality.pileup_probability).margin(1e-3));
        CHECK(other.pt_error == Approx(quality.pt_error).epsilon(1e-3));
      }
    }
    const PseudoJet filtered = fastjet::Filter(0.2, fastjet::SelectorNHardest(2))(expected[0]);
    CHECK(puppi::jet_quality(filtered, direct).pileup_probability < 0.1);
    const puppi::Result other = direct_result("learned", sample_event(6, n_pileup, true), n_pileup);
    CHECK_THROWS_WITH(puppi::jet_quality(expected[0], other),
                      ContainsSubstring("keeps no particle"));
  }
  CHECK_THROWS_WITH(puppi::jet_quality(inputs[0], direct), ContainsSubstring("no constituents"));
}
