// The learned weights beside the paper's, with dz, the jets' quality, and a model from a file.
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <fstream>
#include <iostream>
#include <random>
#include <vector>

#include <puppi/fastjet.hpp>
#include <puppi/learned.hpp>
#include <puppi/puppi.hpp>

#include "support/check.hpp"
#include "support/jets.hpp"
#include "support/sample.hpp"

namespace {

/// No track has an origin here: the weights find the leading ones from dz alone.
void weigh_by_dz(const example::Sample& sample, std::size_t n_pileup) {
  const auto truth = sample.truth(0, n_pileup);
  const puppi::sim::DetectedEvent seen = puppi::sim::Detector{}(truth);
  std::vector<puppi::Particle> particles = seen.particles;
  std::vector<double> dz(particles.size(), std::nan(""));
  std::vector<double> dz_error = dz;
  std::mt19937 random{1};
  std::normal_distribution<double> gaussian;
  std::vector<double> vertex_z = {0};
  while (vertex_z.size() <= n_pileup) vertex_z.push_back(4 * gaussian(random));
  for (std::size_t i = 0; i < particles.size(); ++i) {
    if (particles[i].origin == puppi::Origin::unknown) continue;
    const int vertex = truth[static_cast<std::size_t>(seen.source[i])].vertex;
    dz_error[i] = 0.002 + 0.008 * std::cosh(particles[i].eta) / particles[i].pt;
    dz[i] = vertex_z[static_cast<std::size_t>(vertex)] + dz_error[i] * gaussian(random);
    particles[i].origin = puppi::Origin::unknown;
  }

  const puppi::LearnedWeighter weighter{};
  puppi::CallOptions options;
  options.measurements.dz = dz;  // one for each particle, in cm; NaN where there is none
  options.measurements.dz_error = dz_error;
  const puppi::Result result = weighter(particles, options);

  double leading_pt = 0;
  double misplaced_pt = 0;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    if (std::isnan(dz[i])) continue;
    leading_pt += seen.leading_fraction[i] * particles[i].pt;
    misplaced_pt += std::abs(result.weights[i] - seen.leading_fraction[i]) * particles[i].pt;
  }
  std::cout << "Of " << leading_pt << " GeV in leading tracks, " << misplaced_pt << " misplaced\n";
  EXAMPLE_CHECK(misplaced_pt < 0.2 * leading_pt);
  EXAMPLE_CHECK(result.met_weights.size() == particles.size());
}

void print_quality(const std::vector<puppi::Particle>& particles) {
  const fastjet::JetDefinition anti_kt(fastjet::antikt_algorithm, 0.4);
  // [quality]
  const puppi::Result result = puppi::LearnedWeighter{}(particles);
  const fastjet::ClusterSequence sequence(puppi::to_pseudojets(particles, result), anti_kt);
  for (const fastjet::PseudoJet& jet : sequence.inclusive_jets(20)) {
    const puppi::JetQuality quality = puppi::jet_quality(jet, result);
    std::cout << jet.pt() << " +- " << quality.pt_error << " GeV, and pileup with a chance of "
              << quality.pileup_probability << '\n';
  }
  const puppi::MissingEnergyQuality of_missing = puppi::missing_energy_quality(result);
  std::cout << "Significance of the missing energy: " << of_missing.significance << '\n';
  // [/quality]
  EXAMPLE_CHECK(of_missing.cov_xx > 4 && of_missing.cov_xx < 900);
}

}  // namespace

int main() {
  const example::Sample sample;
  const std::size_t n_pileup = 80;
  example::Residuals paper_errors;
  example::Residuals learned_errors;

  for (std::size_t event = 0; event < sample.size(); ++event) {
    const std::vector<puppi::Particle> particles = sample.detected(event, n_pileup);
    // [learned]
    const puppi::LearnedWeighter weighter{};
    const puppi::Result result = weighter(particles);
    const std::vector<fastjet::PseudoJet> inputs = puppi::to_pseudojets(particles, result);
    // [/learned]

    const auto truth = example::central_dijets(example::cluster(sample.detected(event, 0), 0.7));
    const fastjet::JetDefinition anti_kt(fastjet::antikt_algorithm, 0.7);
    example::compare_pt(truth, anti_kt(inputs), learned_errors);
    const puppi::Result paper = puppi::PuppiWeighter{}(particles, n_pileup);
    example::compare_pt(truth, example::cluster(particles, paper, 0.7), paper_errors);
  }
  std::cout << "RMS of the error in jet pT: paper " << paper_errors.rms() << " GeV, learned "
            << learned_errors.rms() << " GeV\n";
  EXAMPLE_CHECK(learned_errors.rms() < 0.8 * paper_errors.rms());

  weigh_by_dz(sample, n_pileup);
  print_quality(sample.detected(0, n_pileup));

  // `python -m puppi.train -o my.model` writes such a file.
  std::ofstream("my.model") << puppi::LearnedModel::built_in().text();
  // [own_model]
  const puppi::LearnedWeighter own{puppi::LearnedModel::load("my.model")};
  // [/own_model]
  std::remove("my.model");
  std::cout << own.description() << '\n';
  const auto particles = sample.detected(0, n_pileup);
  EXAMPLE_CHECK(own(particles, n_pileup).weights ==
                puppi::LearnedWeighter{}(particles, n_pileup).weights);
}
