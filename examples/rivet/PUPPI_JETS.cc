// A Rivet 4 analysis of events with pileup merged in: jets of weighted particles.
#include <cmath>
#include <cstddef>
#include <vector>

#include <Rivet/Analysis.hh>
#include <Rivet/Projections/FastJets.hh>
#include <Rivet/Projections/VisibleFinalState.hh>
#include <puppi/learned.hpp>

namespace Rivet {

// [weigh]
/// The particles that survive, each scaled by its weight. `z` is that of the leading vertex.
Particles remove_pileup(const puppi::LearnedWeighter& weighter, const Particles& all, double z) {
  std::vector<puppi::Particle> inputs;
  for (const Particle& p : all) {
    const bool is_track = p.isCharged() && p.abseta() < 2.5;
    const bool is_near = std::abs(p.origin().z() - z) < 1 * mm;
    const auto origin = is_near ? puppi::Origin::leading : puppi::Origin::pileup;
    inputs.push_back({p.pT() / GeV, p.eta(), p.phi(), p.mass() / GeV,
                      is_track ? origin : puppi::Origin::unknown, p.pid()});
  }
  const puppi::Result result = weighter(inputs);
  Particles kept;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (result.weights[i] == 0) continue;
    kept.push_back(Particle(all[i]).setMomentum(result.weights[i] * all[i].mom()));
  }
  return kept;
}
// [/weigh]

class PUPPI_JETS : public Analysis {
 public:
  RIVET_DEFAULT_ANALYSIS_CTOR(PUPPI_JETS);

  void init() override {
    declare(VisibleFinalState(Cuts::abseta < 5), "visible");
    book(jet_pt_, "jet_pt", 50, 0, 500);
  }

  void analyze(const Event& event) override {
    const Particles all = apply<VisibleFinalState>(event, "visible").particlesByPt();
    if (all.empty()) vetoEvent;
    const double z =
        all[0].origin().z();  // Take the hardest particle to be from the hard collision.
    // [cluster]
    FastJets finder(FinalState(), JetAlg::ANTIKT, 0.4);
    finder.calc(remove_pileup(weighter_, all, z));
    const Jets jets = finder.jetsByPt(Cuts::pT > 20 * GeV);
    // [/cluster]
    for (const Jet& jet : jets) {
      jet_pt_->fill(jet.pT() / GeV);
      const FourMomentum total = sum(jet.particles(), Kin::mom, FourMomentum());
      MSG_DEBUG("jet pT " << jet.pT() << ", of its particles " << total.pT());
    }
  }

 private:
  const puppi::LearnedWeighter weighter_;
  Histo1DPtr jet_pt_;
};

RIVET_DECLARE_PLUGIN(PUPPI_JETS);

}  // namespace Rivet
