#include "labelled_event.hpp"

#include <fastjet/Selector.hh>

#include "puppi/learned.hpp"
#include "puppi/presets.hpp"
#include "puppi/weighter.hpp"
#include "support/sample.hpp"

namespace puppi::test {
namespace {

class HasOrigin : public fastjet::SelectorWorker {
 public:
  explicit HasOrigin(Origin origin) : origin_(origin) {}
  bool pass(const fastjet::PseudoJet& jet) const override {
    return jet.user_info<Label>().origin == origin_;
  }
  std::string description() const override { return std::string("is ") + to_string(origin_); }

 private:
  Origin origin_;
};

}  // namespace

std::vector<fastjet::PseudoJet> labelled(const std::vector<Particle>& particles) {
  std::vector<fastjet::PseudoJet> jets;
  for (const Particle& particle : particles) {
    const CartesianParticle p = to_cartesian(particle);
    auto* label = new Label;
    label->origin = particle.origin;
    label->pdg_id = particle.pdg_id;
    jets.emplace_back(p.px, p.py, p.pz, p.e);
    jets.back().set_user_info(label);
    jets.back().set_user_index(999 + static_cast<int>(jets.size()));
  }
  return jets;
}

std::vector<Particle> sample_event(std::size_t number, std::size_t n_pileup, bool with_masses) {
  static const example::Sample sample;
  if (!with_masses) return sample.detected(number, n_pileup);
  return sim::Detector{sim::detectors::particles()}(sample.truth(number, n_pileup)).particles;
}

OriginSelectors label_selectors() {
  OriginSelectors origins;
  origins.leading = fastjet::Selector(new HasOrigin(Origin::leading));
  origins.pileup = fastjet::Selector(new HasOrigin(Origin::pileup));
  origins.spectator = fastjet::Selector(new HasOrigin(Origin::spectator));
  origins.pdg_id = [](const fastjet::PseudoJet& jet) { return jet.user_info<Label>().pdg_id; };
  return origins;
}

Result direct_result(const std::string& weighter, const std::vector<Particle>& particles,
                     double n_pileup) {
  if (weighter == "learned") return LearnedWeighter{}(particles, n_pileup);
  return PuppiWeighter{presets::by_name(weighter)}(particles, n_pileup);
}

PuppiTransformer transformer_for(const std::string& weighter, const OriginSelectors& origins) {
  if (weighter == "learned") return {LearnedWeighter{}, origins};
  return {PuppiWeighter{presets::by_name(weighter)}, origins};
}

}  // namespace puppi::test
