// The weights of a whole event.
#pragma once

#include <algorithm>
#include <cstddef>

#include "puppi/call_options.hpp"
#include "puppi/detail/input/checks.hpp"
#include "puppi/detail/input/event.hpp"
#include "puppi/detail/input/select.hpp"
#include "puppi/detail/settings/plan.hpp"
#include "puppi/detail/steps/weigh.hpp"
#include "puppi/detail/weights/explain.hpp"
#include "puppi/detail/weights/lost_deposits.hpp"
#include "puppi/detail/weights/pipeline.hpp"
#include "puppi/result.hpp"

namespace puppi::detail {

/// The unknown particles of a region whose weights depend on their alphas. One below the pT cut
/// fails it at any weight, and keeps only what protection gives it, which is set here.
inline ParticleSet undecided(const Event& event, Band band, const Cuts& cuts, Arena& arena,
                             double* weights) {
  const Protection& protection = cuts.protection;
  const double protected_pt =
      std::min(protection.photons ? protection.photon_min_pt : unbounded,
               protection.hard_neutrals ? protection.ramp_start_pt : unbounded);
  ParticleSet hard =
      choose(event, event.of(Origin::unknown), std::min(cuts.pt_cut, protected_pt), band, arena);
  if (protected_pt > event.max_pt) return hard;
  hard.for_each([&](Index i) {
    const Particle& p = event.particles[i];
    if (p.pt < protected_pt) return;
    weights[i] = cuts(0, p);
    if (p.pt < cuts.pt_cut || weights[i] == 1) hard.remove(i);
  });
  return hard;
}

/// Sets the unknown particles' weights after the cuts.
inline void weigh_unknown(const Plan& plan, const Event& event, double n_pileup,
                          Span<Chi2Term> extra_chi2, Arena& arena, Result& result) {
  const Arena::Scope scope(arena);
  const std::size_t regions = plan.regions.size();
  const auto cuts_of = [&](std::size_t r) {
    return Cuts(plan.config, plan.config.regions[r], n_pileup);
  };
  double* const weights = result.weights.data();
  auto* const targets = arena.take<ParticleSet>(regions);
  for (std::size_t r = 0; r < regions; ++r) {
    targets[r] = undecided(event, plan.regions[r].band, cuts_of(r), arena, weights);
  }
  Pipeline pipeline(plan, event, targets, Wanted::weights, extra_chi2, arena);
  for (std::size_t r = 0; r < regions; ++r) {
    if (targets[r].empty()) continue;
    const Cuts cuts = cuts_of(r);
    pipeline.remove_hopeless(r, cuts, targets[r]);
    targets[r].for_each([&](Index i) { weights[i] = pipeline.outcome(r, i, cuts).after_cuts; });
    result.regions[r] = pipeline.diagnostics(r);
  }
}

PUPPI_DETAIL_COMPILED_ONCE void weigh_event(const Plan& plan, const Event& event, double n_pileup,
                                            const CallOptions& options, Arena& arena,
                                            Result& result) {
  const Config& config = plan.config;
  check_extra_chi2(options.extra_chi2, event.particles.size());
  result.regions.resize(config.regions.size());
  weigh_unknown(plan, event, n_pileup, options.extra_chi2, arena, result);

  // In MeV every particle looks hard, and one cause is enough.
  const bool in_mev = !result.warnings.empty() && result.warnings[0] == Warning::momenta_in_mev;
  if (!in_mev && !config.invert && has_lost_deposit(plan, event, result.weights.data(), arena)) {
    add_warning(Warning::hard_deposit_removed, result.warnings);
  }

  for (const Origin origin : all_origins) {
    const bool already_right = origin == Origin::unknown ? !config.keep_or_drop && !config.invert
                                                         : output_weight(config, origin) == 0;
    if (already_right) continue;
    event.of(origin).for_each([&](Index i) {
      if (!plan.region_of(event.particles[i].eta)) return;
      result.weights[i] = output_weight(config, origin, result.weights[i]);
    });
  }
  if (options.explain) explain_event(plan, event, n_pileup, options.extra_chi2, arena, result);
}

}  // namespace puppi::detail
