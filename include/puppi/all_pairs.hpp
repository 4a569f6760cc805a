// PUPPI in the plainest way, to read and to check against: every pair, in double precision.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "puppi/algorithm.hpp"
#include "puppi/config.hpp"
#include "puppi/detail/input/event.hpp"
#include "puppi/detail/settings/describe.hpp"
#include "puppi/detail/settings/plan.hpp"
#include "puppi/detail/steps/pairs.hpp"
#include "puppi/detail/steps/weigh.hpp"
#include "puppi/detail/weights/plain_weights.hpp"
#include "puppi/errors.hpp"
#include "puppi/presets.hpp"
#include "puppi/result.hpp"
#include "puppi/weighter_calls.hpp"

#if !defined(PUPPI_COMPILED)
#include "puppi/detail/settings/make_plan.hpp"
#endif

namespace puppi {
namespace detail {

/// Step 1. plain_weights.hpp goes on from here.
inline void sums_over_all_pairs(const Plan& plan, const Metric& metric, const Event& event,
                                const ParticleSet& targets, Arena& /*arena*/, double* logs) {
  const Span<Particle> particles = event.particles;
  std::vector<Direction> directions(particles.size());
  std::vector<std::size_t> neighbours;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    if (!takes_part(particles[i])) continue;
    directions[i] = direction_of(particles[i], metric, plan.config.eta_as_rapidity);
    if (is_neighbour(metric.neighbours, particles[i].origin)) neighbours.push_back(i);
  }
  targets.for_each([&](Index i) {
    double sum = 0;
    bool has_neighbours = false;
    for (const std::size_t j : neighbours) {
      const double delta_r = distance_in_cone(metric, directions[i], directions[j]);
      if (delta_r == 0) continue;
      sum += pair_term(metric, particles[j].pt, delta_r);
      has_neighbours = true;
    }
    if (has_neighbours && (!is_finite(sum) || sum < 1e-300)) {
      throw InputError(i, "alpha", "has terms beyond a double's range; PuppiWeighter sums those");
    }
    logs[i] = has_neighbours ? algorithm::alpha(sum) : empty_cone;
  });
}

}  // namespace detail

/// Called as a PuppiWeighter is, and gives its weights within 1e-4, but thousands of times more
/// slowly. It has no CallOptions::explain, and never warns of hard deposits.
class AllPairsWeighter : public detail::WeighterCalls<AllPairsWeighter> {
 public:
  AllPairsWeighter() : AllPairsWeighter(presets::paper()) {}

  /// Throws a ConfigError that names the field if the configuration is bad.
  explicit AllPairsWeighter(Config config) : plan_(detail::make_plan(std::move(config))) {}

  const Config& config() const { return plan_.config; }

  std::string description() const { return detail::describe(config()) + "; over all pairs"; }

 private:
  friend class detail::WeighterCalls<AllPairsWeighter>;

  static Simd simd() { return Simd::portable; }
  BadParticles bad_particle_rule() const { return config().bad_particles; }
  bool needs_pileup_tracks() const { return plan_.needs_pileup_tracks; }

  void weigh(const detail::Event& event, double n_pileup, const CallOptions& options,
             detail::Arena& arena, Result& result) const {
    if (options.explain) throw InputError("explain", "needs a PuppiWeighter");
    detail::check_extra_chi2(options.extra_chi2, event.particles.size());
    const detail::PlainWeights plain(plan_, event, detail::sums_over_all_pairs, arena);
    for (std::size_t r = 0; r < config().regions.size(); ++r) {
      result.regions.push_back(plain.diagnostics(r));
      const detail::Cuts cuts(config(), config().regions[r], n_pileup);
      for (detail::Index i = 0; i < event.particles.size(); ++i) {
        const Particle& p = event.particles[i];
        if (!detail::takes_part(p) || plan_.region_of(p.eta) != r) continue;
        const Chi2Term extra = options.extra_chi2.empty() ? Chi2Term{} : options.extra_chi2[i];
        const double after_cuts = plain.outcome(r, i, cuts, extra).after_cuts;
        result.weights[i] = detail::output_weight(config(), p.origin, after_cuts);
      }
    }
  }

  detail::Plan plan_;
};

}  // namespace puppi
