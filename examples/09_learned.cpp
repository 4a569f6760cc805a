// The learned weights beside the paper's, and a model from a file.
#include <cstddef>
#include <cstdio>
#include <fstream>
#include <iostream>
#include <vector>

#include <puppi/fastjet.hpp>
#include <puppi/learned.hpp>
#include <puppi/puppi.hpp>

#include "support/check.hpp"
#include "support/jets.hpp"
#include "support/sample.hpp"

int main() {
  const example::Sample sample;
  const std::size_t n_pileup = 80;
  example::Residuals paper_errors;
  example::Residuals learned_errors;

  for (std::size_t event = 0; event < sample.size(); ++event) {
    const std::vector<puppi::Particle> particles = sample.detected(event, n_pileup);
    // [learned]
    const puppi::LearnedWeighter weighter{};
    const puppi::Result result = weighter(particles, n_pileup);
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
