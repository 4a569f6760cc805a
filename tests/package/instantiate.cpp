// Uses every public template, since a template that is not used raises few of its warnings.
// headers.sh compiles this after all the headers.
#include <list>
#include <vector>

#include <puppi/learned.hpp>
#include <puppi/puppi.hpp>
#include <puppi/sim.hpp>

template <class Weighter, class Range>
double use_core(const Range& particles) {
  puppi::Workspace workspace;
  const puppi::Result& result = Weighter{}(particles, puppi::estimate_pileup(particles), workspace);
  puppi::RapidityCorrectionFit{puppi::presets::paper()}.add(particles);
#ifdef WITH_FASTJET
  const auto inputs = puppi::to_pseudojets(particles, result);
  puppi::jet_definition(Weighter{}, {}, 0,
                        {fastjet::antikt_algorithm, 0.4})(puppi::to_pseudojets(inputs, result));
#endif
  return puppi::missing_energy(particles, puppi::draw_interpretation(result, 1)).sum_et +
         puppi::isolation(puppi::Particle{}, particles, result).total() +
         puppi::sim::to_collision(particles).front().pt;
}

double use_everything(const std::vector<float>& column, const std::vector<short>& codes) {
  return use_core<puppi::PuppiWeighter>(std::vector<puppi::Particle>{}) +
         use_core<puppi::PuppiWeighter>(puppi::columns(column, column, column, codes)) +
         use_core<puppi::LearnedWeighter>(std::list<const puppi::CartesianParticle*>{}) +
         use_core<puppi::LearnedWeighter>(puppi::with_spectator_leptons(
             std::list<puppi::WithMeasurements<puppi::CartesianParticle>>{}));
}
