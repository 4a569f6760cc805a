// The whole chain on the sample in data/: overlay, toy detector, PUPPI, anti-kt.
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <vector>

#include <puppi/fastjet.hpp>
#include <puppi/puppi.hpp>

#include "support/check.hpp"
#include "support/jets.hpp"
#include "support/sample.hpp"

namespace {

constexpr int n_pileup = 80;
constexpr double radius = 0.4;
constexpr std::size_t events_shown = 10;

/// Against the same jet without pileup.
struct Errors {
  example::Residuals pt;
  example::Residuals mass;

  void add(const fastjet::PseudoJet& jet, const fastjet::PseudoJet& truth) {
    pt.add(jet.pt() - truth.pt());
    mass.add(jet.m() - truth.m());
  }
};

void print_heading() {
  std::printf("\nPythia dijets at 14 TeV with %d pileup collisions, in the paper's toy detector.\n",
              n_pileup);
  std::printf("The leading anti-kt jet (R = %.1f) of each event, in GeV:\n\n", radius);
  std::printf("%6s%18s%18s%18s\n%6s", "", "no pileup", "with pileup", "with PUPPI", "event");
  for (int column = 0; column < 3; ++column) std::printf("%10s%8s", "pT", "mass");
  std::printf("\n");
}

void print_row(std::size_t event, const std::array<fastjet::PseudoJet, 3>& jets) {
  std::printf("%6zu", event);
  for (const fastjet::PseudoJet& jet : jets) std::printf("%10.1f%8.1f", jet.pt(), jet.m());
  std::printf("\n");
}

void print_summary(const Errors& raw, const Errors& corrected) {
  std::printf("\nDifference from no pileup, over all %d events:\n", raw.pt.count());
  std::printf("%6s%18s%+10.1f%+8.1f%+10.1f%+8.1f\n", "mean", "", raw.pt.mean(), raw.mass.mean(),
              corrected.pt.mean(), corrected.mass.mean());
  std::printf("%6s%18s%10.1f%8.1f%10.1f%8.1f\n", "RMS", "", raw.pt.rms(), raw.mass.rms(),
              corrected.pt.rms(), corrected.mass.rms());
  std::printf(
      "\nThese are the paper's printed pT cuts, which leave an offset: docs/study.md shows\n"
      "how to fit them to a detector.\n");
}

}  // namespace

int main() {
  const example::Sample sample;
  const puppi::PuppiWeighter weighter{puppi::presets::paper()};
  fastjet::ClusterSequence::print_banner();
  print_heading();

  Errors raw;
  Errors corrected;
  for (std::size_t event = 0; event < sample.size(); ++event) {
    const fastjet::PseudoJet truth = example::cluster(sample.detected(event, 0), radius).at(0);
    const std::vector<puppi::Particle> particles = sample.detected(event, n_pileup);
    const puppi::Result result = weighter(particles, n_pileup);

    const auto with_pileup = example::match(truth, example::cluster(particles, radius));
    const auto with_puppi = example::match(truth, example::cluster(particles, result, radius));
    raw.add(with_pileup, truth);
    corrected.add(with_puppi, truth);
    if (event < events_shown) print_row(event, {truth, with_pileup, with_puppi});
  }
  print_summary(raw, corrected);

  EXAMPLE_CHECK(std::abs(corrected.pt.mean()) < raw.pt.mean() / 3);
  EXAMPLE_CHECK(std::abs(corrected.mass.mean()) < raw.mass.mean() / 3);
  EXAMPLE_CHECK(corrected.pt.rms() < raw.pt.rms() && corrected.mass.rms() < raw.mass.rms());
}
