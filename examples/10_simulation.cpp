// From generated collisions to a weighter's input: pileup overlay and the toy detector.
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <vector>

#include <puppi/sim.hpp>

#include "support/check.hpp"
#include "support/sample.hpp"

int main() {
  const auto pileup_collisions = example::read_collisions("minbias.pu14");
  const puppi::sim::Collision hard = example::read_collisions("dijet.pu14").front();
  const std::uint64_t event_index = 0;

  // [simulate]
  puppi::sim::OverlayConfig pileup;
  pileup.n_pileup = 60;
  pileup.poisson = true;
  const puppi::sim::Overlay overlay{pileup_collisions, pileup};

  puppi::sim::DetectorConfig settings = puppi::sim::detectors::imperfect();
  settings.tracker_max_abs_eta = 4;
  const puppi::sim::Detector detector{settings};

  const auto overlaid = overlay(hard, event_index);
  const auto detected = detector(overlaid.particles, event_index);
  // A weighter takes detected.particles and overlaid.n_pileup.
  // [/simulate]

  double leading_pt = 0;
  for (std::size_t i = 0; i < detected.particles.size(); ++i) {
    leading_pt += detected.leading_fraction[i] * detected.particles[i].pt;
  }
  double alone_pt = 0;
  for (const puppi::Particle& p : detector(hard, event_index).particles) alone_pt += p.pt;
  std::printf("%zu pileup collisions, %zu inputs, %.1f GeV from the leading vertex\n",
              overlaid.n_pileup, detected.particles.size(), leading_pt);
  EXAMPLE_CHECK(leading_pt > 0.999 * alone_pt && leading_pt < 1.001 * alone_pt);
}
