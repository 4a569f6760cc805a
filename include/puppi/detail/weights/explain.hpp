// The diagnostics. They come from a second pass over all particles, which leaves the weights alone.
#pragma once

#include <cstddef>
#include <vector>

#include "puppi/detail/input/event.hpp"
#include "puppi/detail/settings/plan.hpp"
#include "puppi/detail/weights/pipeline.hpp"
#include "puppi/result.hpp"

namespace puppi::detail {

inline Reason reason_in_region(const Config& config, const Cuts& cuts, const Particle& p,
                               const Outcome& outcome) {
  if (p.origin != Origin::unknown) {
    const bool output = config.output_tracks || p.origin == Origin::spectator;
    return output ? reason_by_origin(p) : Reason::track_not_output;
  }
  const double raw = outcome.raw.weight;
  if (outcome.after_cuts > 0) {
    const bool raised =
        algorithm::after_pt_cut(raw, p.pt, cuts.pt_cut) < protected_weight(cuts.protection, p);
    return raised ? Reason::protected_hard : Reason::weighted;
  }
  if (raw == 0) return outcome.alpha == empty_cone ? Reason::empty_cone : Reason::below_median;
  return raw < cuts.min_weight ? Reason::below_min_weight : Reason::below_pt_cut;
}

PUPPI_DETAIL_COLD inline void explain_event(const Plan& plan, const Event& event, double n_pileup,
                                            Span<Chi2Term> extra_chi2, Arena& arena,
                                            Result& result) {
  const Span<Particle> particles = event.particles;
  result.particles.resize(particles.size());
  ParticleSet all = event.no_particles(arena);
  for (std::size_t i = 0; i < particles.size(); ++i) {
    set_minus_infinity(result.particles[i].alpha);
    const bool present = takes_part(particles[i]);
    if (present) all.add(i);
    result.particles[i].reason = present ? Reason::outside_regions : reason_by_origin(particles[i]);
  }

  auto* const targets = arena.take<ParticleSet>(plan.regions.size());
  for (std::size_t r = 0; r < plan.regions.size(); ++r) {
    targets[r] = choose(event, all, 0, plan.regions[r].band, arena);
  }
  Pipeline pipeline(plan, event, targets, Wanted::reasons, extra_chi2, arena);
  for (std::size_t r = 0; r < plan.regions.size(); ++r) {
    const Cuts cuts(plan.config, plan.config.regions[r], n_pileup);
    targets[r].for_each([&](Index i) {
      const Outcome outcome = pipeline.outcome(r, i, cuts);
      ParticleDiagnostics& entry = result.particles[i];
      entry.has_neighbours = outcome.alpha != empty_cone;
      if (entry.has_neighbours) entry.alpha = outcome.alpha;
      entry.chi2 = outcome.raw.chi2;
      entry.ndf =
          static_cast<int>(metric_count(plan.config.regions[r])) + pipeline.extra_chi2(i).ndf;
      entry.raw_weight = outcome.raw.weight;
      entry.region = static_cast<int>(r);
      entry.reason = reason_in_region(plan.config, cuts, particles[i], outcome);
    });
    result.regions[r] = pipeline.diagnostics(r);
  }
}

}  // namespace puppi::detail
