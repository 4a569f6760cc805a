// Likely mistakes get a warning, and right input gets none.
#include <algorithm>
#include <cmath>
#include <iterator>

#include "random_inputs.hpp"
#include "support/catch.hpp"
#include "tables.hpp"
#include "weigh.hpp"

namespace puppi::test {
namespace {

using Warnings = std::vector<Warning>;

// Pileup, and one leading track: no hard neutral, and nothing at phi = 2 to vouch for one.
Particles pileup_event(std::size_t size) {
  Particles event = RandomInputs(5).event(size);
  event.resize(size);
  for (Particle& p : event) {
    if (p.origin == Origin::leading) p.origin = Origin::pileup;
  }
  event.push_back({150, 0, 0, 0, Origin::leading});
  return event;
}

Warnings warnings_with(const Particles& added, const Config& config = presets::paper()) {
  Particles event = pileup_event(3000);
  event.insert(event.end(), added.begin(), added.end());
  return weigh(config, event, 30).warnings;
}

// Two events of Delphes's CMS card at 48 pileup, in its order: tracks, then neutrals.
Particles detector_event(const char* number = "0") {
  return read_events(source_path("tests/field/frame_n_event.csv")).at(number).particles;
}

Warnings mistakes_in(const Particles& event, double n_pileup) {
  Warnings found = weigh(presets::cms_run3(), event, n_pileup).warnings;
  found.erase(std::remove(found.begin(), found.end(), Warning::hard_deposit_removed), found.end());
  return found;
}

Particles joined(Particles first, const Particles& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

template <class Key>
Particles sorted_by(Particles event, Key key) {
  std::stable_sort(event.begin(), event.end(),
                   [&](const Particle& a, const Particle& b) { return key(a) < key(b); });
  return event;
}

template <class Keep>
Particles only(const Particles& event, Keep keep) {
  Particles kept;
  std::copy_if(event.begin(), event.end(), std::back_inserter(kept), keep);
  return kept;
}

}  // namespace

TEST_CASE("momenta in MeV get a warning") {
  for (Particles event : {pileup_event(3000), pileup_event(20), one_sigma_event()}) {
    CHECK(weigh(presets::paper(), event, 30).warnings.empty());
    for (Particle& p : event) p.pt *= 1000;
    CHECK(weigh(presets::paper(), event, 30).warnings == Warnings{Warning::momenta_in_mev});
    event.insert(event.end(), 20 * event.size(), {1e-100, 0, 1});
    CHECK(weigh(presets::paper(), event, 30).warnings == Warnings{Warning::momenta_in_mev});
  }
  const Particles heavy_resonance = {{3000, 0, 0, 0, Origin::spectator},
                                     {3000, 0, 3, 0, Origin::spectator}};
  CHECK(weigh(presets::paper(), heavy_resonance, 0).warnings.empty());
}

TEST_CASE("a busy event without pileup tracks gets a warning whatever count is given") {
  for (const Origin wrong : {Origin::unknown, Origin::leading, Origin::spectator}) {
    Particles event = pileup_event(2000);
    for (Particle& p : event) {
      if (p.origin == Origin::pileup) p.origin = wrong;
    }
    for (const double n_pileup : {0.0, 30.0}) {
      CHECK(weigh(presets::cms_run3(), event, n_pileup).warnings ==
            Warnings{Warning::no_pileup_tracks});
    }
    CHECK(weigh(without_vertices(presets::cms_run3()), event, 30).warnings.empty());
    event.push_back({1, 0, 0, 0, Origin::pileup});
    CHECK(weigh(presets::cms_run3(), event, 30).warnings == Warnings{Warning::no_pileup_tracks});
  }
}

TEST_CASE("one collision on its own gets no warning") {
  Particles event = RandomInputs(6).event(700);
  for (Particle& p : event) {
    if (p.origin == Origin::pileup) p.origin = Origin::leading;
  }
  CHECK(weigh(presets::paper(), event, 0).warnings.empty());
  CHECK(weigh(presets::paper(), event, 1).warnings.empty());
}

TEST_CASE("an event with few of its pileup tracks left gets a warning") {
  const auto events = read_events(source_path("tests/field/few_pileup_tracks.csv"));
  REQUIRE(events.size() == 3);
  for (const auto& [name, event] : events) {
    for (const double n_pileup : {0.0, 48.0}) {
      CHECK(mistakes_in(event.particles, n_pileup) == Warnings{Warning::no_pileup_tracks});
    }
  }
}

TEST_CASE("an event gets no warning for its order or its acceptance or its padding") {
  const Particles event = detector_event();
  const std::vector<Particles> variants = {
      event,
      sorted_by(event, [](const Particle& p) { return -p.pt; }),
      sorted_by(event, [](const Particle& p) { return p.eta; }),
      sorted_by(event, [](const Particle& p) { return p.eta > 0; }),
      sorted_by(event, [](const Particle& p) { return std::abs(p.eta) > 1.5; }),
      sorted_by(event, [](const Particle& p) { return p.pdg_id; }),
      sorted_by(event, [](const Particle& p) { return p.origin; }),
      only(event, [](const Particle& p) { return std::abs(p.eta) < 0.9; }),
      only(event, [](const Particle& p) { return p.origin != Origin::pileup || p.pt > 0.9; }),
      joined(event, Particles(2000))};
  for (std::size_t k = 0; k < variants.size(); ++k) {
    INFO("variant " << k);
    CHECK(mistakes_in(variants[k], 0).empty());
    CHECK(mistakes_in(variants[k], 48).empty());
  }
}

TEST_CASE("several events passed as one get a warning") {
  const Warnings several{Warning::several_events};
  CHECK(mistakes_in(joined(detector_event("0"), detector_event("1")), 48) == several);

  const auto by_pt = [](const char* number) {
    return sorted_by(detector_event(number), [](const Particle& p) { return -p.pt; });
  };
  CHECK(mistakes_in(joined(by_pt("0"), by_pt("1")), 0) == several);

  RandomInputs random(7);
  Particles many;
  for (int k = 0; k < 40; ++k) many = joined(many, random.event(100));
  CHECK(mistakes_in(sorted_by(many, [](const Particle& p) { return p.phi; }), 0) == several);
}

TEST_CASE("candidates that are already weighted get a warning") {
  Particles event = detector_event();
  const std::vector<double> weights = weigh(presets::cms_run3(), event, 48).weights;
  for (std::size_t i = 0; i < event.size(); ++i) event[i].pt *= weights[i];
  const Warnings weighted{Warning::already_weighted};
  CHECK(mistakes_in(event, 0) == weighted);
  const Particles survivors = only(event, [](const Particle& p) { return p.pt > 0; });
  CHECK(mistakes_in(survivors, 48) == weighted);
  CHECK(mistakes_in(survivors, 0).empty());
}

TEST_CASE("an event of only jets' constituents gets a warning") {
  const Particles event = detector_event();
  const Particles seeds = only(event, [](const Particle& p) { return p.pt > 10; });
  const Particles in_jets = only(event, [&](const Particle& p) {
    return std::any_of(seeds.begin(), seeds.end(), [&](const Particle& seed) {
      return std::hypot(p.eta - seed.eta, detail::phi_distance(p.phi, seed.phi)) < 0.4;
    });
  });
  for (const double n_pileup : {0.0, 48.0}) {
    CHECK(mistakes_in(in_jets, n_pileup) == Warnings{Warning::only_jet_constituents});
  }
}

TEST_CASE("a hard neutral deposit that is removed gets a warning") {
  const Warnings lost{Warning::hard_deposit_removed};
  const Particle photon{100, 1, 2, 0, Origin::unknown, 22};
  CHECK(warnings_with({photon}) == lost);
  CHECK(warnings_with({{100, 4, 2}}) == lost);
  CHECK(warnings_with({{15, 1, 2}}).empty());
  CHECK(warnings_with({photon, {60, 1.05, 2, 0, Origin::leading}}).empty());

  Config advised = presets::paper();
  advised.protection.photons = advised.protection.hard_neutrals = true;
  CHECK(warnings_with({photon}, advised).empty());

  // A jet without tracks, across the seam in phi, none of whose particles is hard on its own.
  Particles jet;
  for (int k = 0; k < 12; ++k) jet.push_back({8, 1 + 0.02 * k, k % 2 == 0 ? 3.1 : -3.1});
  CHECK(warnings_with(jet) == lost);
  for (int k = 0; k < 12; ++k) jet[static_cast<std::size_t>(k)].phi = 1 + 0.4 * k;
  CHECK(warnings_with(jet).empty());
}

}  // namespace puppi::test
