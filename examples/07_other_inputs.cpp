// Inputs other than particle-flow candidates with vertices: heavy ions, and clusters plus tracks.
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <vector>

#include <puppi/fastjet.hpp>
#include <puppi/puppi.hpp>
#include <puppi/sim.hpp>

#include "support/check.hpp"
#include "support/jets.hpp"
#include "support/sample.hpp"

namespace {

constexpr double radius = 0.4;

/// Every particle, charged or not, in 0.1 x 0.1 cells.
std::vector<puppi::Particle> calorimeter(const std::vector<puppi::sim::TrueParticle>& truth) {
  puppi::sim::DetectorConfig config;
  config.tracker_max_abs_eta = 0;
  return puppi::sim::Detector{config}(truth).particles;
}

void report(const char* name, const example::Residuals& raw, const example::Residuals& weighted) {
  std::printf("%s: error of jet pT %+.1f +- %.1f GeV as it is, %+.1f +- %.1f GeV with PUPPI\n",
              name, raw.mean(), raw.rms(), weighted.mean(), weighted.rms());
  EXAMPLE_CHECK(std::abs(weighted.mean()) < raw.mean() / 5 && weighted.rms() < raw.rms());
}

// A pile of soft collisions with no vertex information stands in for the underlying event.
void heavy_ions(const example::Sample& sample) {
  // [heavy_ions]
  puppi::Config config = puppi::without_vertices(puppi::presets::paper());
  for (puppi::Region& region : config.regions) region.pt_cut = 7;  // GeV; tune it per centrality
  // alpha leaves out a cell's own pT, so amid so much background a narrow jet needs protection.
  config.protection.hard_neutrals = true;
  config.protection.ramp_start_pt = 10;
  config.protection.ramp_end_pt = 20;
  const puppi::PuppiWeighter weighter{config};
  // [/heavy_ions]

  example::Residuals raw;
  example::Residuals weighted;
  for (std::size_t event = 0; event < sample.size(); ++event) {
    const auto truth =
        example::central_dijets(example::cluster(calorimeter(sample.truth(event, 0)), radius));
    const auto cells = calorimeter(sample.truth(event, 200));
    example::compare_pt(truth, example::cluster(cells, radius), raw);
    example::compare_pt(truth, example::cluster(cells, weighter(cells, 0), radius), weighted);
  }
  report("heavy ions", raw, weighted);
}

void clusters_and_tracks(const example::Sample& sample) {
  constexpr int n_pileup = 80;
  example::Residuals raw;
  example::Residuals weighted;
  for (std::size_t event = 0; event < sample.size(); ++event) {
    const std::vector<puppi::Particle> clusters = calorimeter(sample.truth(event, n_pileup));
    std::vector<puppi::Particle> tracks;
    for (const puppi::Particle& particle : sample.detected(event, n_pileup)) {
      if (particle.origin != puppi::Origin::unknown) tracks.push_back(particle);
    }

    // [clusters]
    puppi::Config config = puppi::for_clusters_and_tracks(puppi::presets::paper());
    config.regions[0].pt_cut_per_pileup *= 5;  // central clusters now hold the charged pileup too
    const puppi::PuppiWeighter weighter{config};

    std::vector<puppi::Particle> inputs = clusters;  // all unknown
    inputs.insert(inputs.end(), tracks.begin(), tracks.end());
    const puppi::Result result = weighter(inputs, n_pileup);  // every track gets weight 0
    // [/clusters]

    for (std::size_t i = clusters.size(); i < inputs.size(); ++i) {
      EXAMPLE_CHECK(result.weights[i] == 0);
    }
    const auto truth =
        example::central_dijets(example::cluster(calorimeter(sample.truth(event, 0)), radius));
    example::compare_pt(truth, example::cluster(clusters, radius), raw);
    example::compare_pt(truth, example::cluster(inputs, result, radius), weighted);
  }
  report("clusters and tracks", raw, weighted);
}

}  // namespace

int main() {
  const example::Sample sample;
  heavy_ions(sample);
  clusters_and_tracks(sample);
}
