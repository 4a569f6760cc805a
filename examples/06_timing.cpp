// Two uses of a timing layer: a chi2 term beside alpha's, and a veto on what is out of time.
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <random>
#include <vector>

#include <puppi/fastjet.hpp>
#include <puppi/puppi.hpp>
#include <puppi/sim.hpp>

#include "support/check.hpp"
#include "support/jets.hpp"
#include "support/sample.hpp"

namespace {

constexpr int n_pileup = 140;
constexpr double radius = 0.4;
constexpr double beam_sigma = 0.18;  // ns
constexpr double resolution = 0.03;  // ns

struct TimedEvent {
  std::vector<puppi::Particle> particles;
  std::vector<double> times;
  double vertex_time = 0;
};

TimedEvent measure(const std::vector<puppi::sim::TrueParticle>& truth, std::mt19937& engine) {
  std::normal_distribution<double> gaussian;
  std::vector<double> vertex_times(n_pileup + 1);
  for (double& time : vertex_times) time = beam_sigma * gaussian(engine);

  const auto detected = puppi::sim::Detector{puppi::sim::detectors::particles()}(truth);
  TimedEvent event{detected.particles, {}, vertex_times[0]};
  for (const std::ptrdiff_t source : detected.source) {
    const auto vertex = static_cast<std::size_t>(truth[static_cast<std::size_t>(source)].vertex);
    event.times.push_back(vertex_times[vertex] + resolution * gaussian(engine));
  }
  return event;
}

puppi::Result weigh_with_timing(const puppi::PuppiWeighter& weighter, const TimedEvent& event) {
  // [timing]
  const puppi::BeamSpread beam{beam_sigma, event.vertex_time};
  std::vector<puppi::Chi2Term> terms;  // one per particle; Chi2Term{} where there is no time
  for (const double time : event.times) {
    terms.push_back(puppi::chi2_from_time(time - event.vertex_time, resolution, beam));
  }
  puppi::CallOptions options;
  options.extra_chi2 = terms;
  return weighter(event.particles, n_pileup, options);
  // [/timing]
}

// A term only adds evidence for the leading vertex, so it cannot remove the pileup inside a jet,
// where alpha is already large. A time far from the vertex's is as good as a pileup track.
void veto_out_of_time(TimedEvent& event) {
  // [veto]
  for (std::size_t i = 0; i < event.particles.size(); ++i) {
    const bool out_of_time = std::abs(event.times[i] - event.vertex_time) > 2.5 * resolution;
    puppi::Origin& origin = event.particles[i].origin;
    if (origin == puppi::Origin::unknown && out_of_time) origin = puppi::Origin::pileup;
  }
  // [/veto]
}

void print(const char* name, const example::Residuals& errors) {
  std::printf("%-16s%+6.1f%6.1f\n", name, errors.mean(), errors.rms());
}

}  // namespace

int main() {
  const example::Sample sample;
  const puppi::PuppiWeighter weighter{puppi::presets::paper()};
  std::mt19937 engine(1);
  example::Residuals untimed, term, veto, both;

  for (std::size_t number = 0; number < 2 * sample.size(); ++number) {
    const auto hard = measure(sample.truth(number, 0), engine).particles;
    const auto truth = example::central_dijets(example::cluster(hard, radius));
    TimedEvent event = measure(sample.truth(number, n_pileup), engine);
    const auto compare = [&](const puppi::Result& result, example::Residuals& errors) {
      example::compare_pt(truth, example::cluster(event.particles, result, radius), errors);
    };
    compare(weighter(event.particles, n_pileup), untimed);
    compare(weigh_with_timing(weighter, event), term);
    veto_out_of_time(event);
    compare(weighter(event.particles, n_pileup), veto);
    compare(weigh_with_timing(weighter, event), both);
  }

  std::printf("Error of the pT of %d jets, in GeV\n%22s%6s\n", untimed.count(), "mean", "RMS");
  print("no timing", untimed);
  print("term", term);
  print("veto", veto);
  print("term and veto", both);
  EXAMPLE_CHECK(both.rms() < 0.85 * untimed.rms() && std::abs(both.mean()) < untimed.mean());
}
