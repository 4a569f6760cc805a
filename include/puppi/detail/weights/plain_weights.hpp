// Steps 2 and 3 with no shortcut, in double precision, given a way to do the cone sums.
// AllPairsWeighter always goes this way, and PuppiWeighter for metrics that its fast code lacks.
#pragma once

#include <algorithm>
#include <cstddef>

#include "puppi/call_options.hpp"
#include "puppi/config.hpp"
#include "puppi/detail/input/event.hpp"
#include "puppi/detail/settings/plan.hpp"
#include "puppi/detail/steps/calibrate.hpp"
#include "puppi/detail/steps/pairs.hpp"
#include "puppi/detail/steps/weigh.hpp"
#include "puppi/result.hpp"

namespace puppi::detail {

class PlainWeights {
 public:
  /// Sets each target's entry of `logs` to the logarithm of its cone sum, or to empty_cone.
  using ConeSums = void (*)(const Plan& plan, const Metric& metric, const Event& event,
                            const ParticleSet& targets, Arena& arena, double* logs);

  PUPPI_DETAIL_COLD PlainWeights(const Plan& plan, const Event& event, ConeSums sums, Arena& arena)
      : plan_(plan), event_(event), regions_(arena.take<Measured*>(plan.regions.size())) {
    const std::size_t size = event.particles.size();
    for (std::size_t r = 0; r < plan.regions.size(); ++r) {
      const Region& region = plan.config.regions[r];
      const std::size_t metrics = metric_count(region);
      regions_[r] = arena.take<Measured>(metrics);
      // As in Delphes and CMSSW, the tracks that one metric lists stay listed for the later ones.
      List leading{arena.take<double>(metrics * size)};
      for (std::size_t k = 0; k < metrics; ++k) {
        regions_[r][k] = measure(plan.regions[r], metric_at(region, k), sums, leading, arena);
      }
    }
  }

  /// Of the region's first metric.
  RegionDiagnostics diagnostics(std::size_t r) const { return regions_[r][0].pileup; }

  /// Of a particle in region r. Its alpha is that of the first metric.
  PUPPI_DETAIL_COLD Outcome outcome(std::size_t r, Index i, const Cuts& cuts,
                                    const Chi2Term& extra) const {
    const Particle& p = event_.particles[i];
    const Region& region = plan_.config.regions[r];
    const RapidityFactor f = rapidity_factor(plan_.config, region, p);
    const RegionDiagnostics first = scaled(diagnostics(r), f.median, f.sigma);
    RawWeight raw = raw_weight(alpha(i, 0), first, extra);
    if (!region.further_metrics.empty()) {
      Evidence evidence(extra);
      for (std::size_t k = 0; k < metric_count(region); ++k) {
        evidence.add(alpha(i, k), k == 0 ? first : regions_[r][k].pileup,
                     metric_at(region, k).combination);
      }
      raw = evidence.weight();
    }
    return {alpha(i, 0), raw, cuts(raw.weight, p)};
  }

 private:
  /// One metric of one region.
  struct Measured {
    double* alphas = nullptr;
    RegionDiagnostics pileup;
  };

  struct List {
    double* values;
    std::size_t size = 0;

    void add(double value) { values[size++] = value; }
  };

  double summed_eta(const Particle& p) const {
    return plan_.config.eta_as_rapidity ? eta_from_rapidity(p) : p.eta;
  }

  /// In metric k of the particle's region. Delphes's rule may move it to another one.
  PUPPI_DETAIL_COLD double alpha(Index i, std::size_t k) const {
    const auto r = plan_.region_of(summed_eta(event_.particles[i]));
    return r && k < metric_count(plan_.config.regions[*r]) ? regions_[*r][k].alphas[i] : empty_cone;
  }

  PUPPI_DETAIL_COLD Measured measure(const RegionPlan& region, const FurtherMetric& entry,
                                     ConeSums sums, List& leading, Arena& arena) const {
    const Span<Particle> particles = event_.particles;
    const Calibration& settings = entry.calibration;
    auto* const alphas = arena.take<double>(particles.size());
    const Arena::Scope scope(arena);

    ParticleSet targets = event_.no_particles(arena);
    ParticleSet within_cuts = event_.no_particles(arena);
    for (std::size_t i = 0; i < particles.size(); ++i) {
      if (!takes_part(particles[i])) continue;
      const double eta = summed_eta(particles[i]);
      if (particles[i].pt >= settings.min_pt && region.sample_band(settings).contains(eta)) {
        within_cuts.add(i);
      }
      if (within_cuts.contains(i) || region.band.contains(eta)) targets.add(i);
    }
    sums(plan_, entry.metric, event_, targets, arena, alphas);

    List sample{arena.take<double>(particles.size())};
    targets.for_each([&](Index i) {
      const Particle& p = particles[i];
      alphas[i] = in_form(entry.metric, alphas[i], p.pt);
      if (!within_cuts.contains(i)) return;
      if (is_sampled(settings.sample, p.origin)) sample.add(alphas[i]);
      if (settings.low_pileup_correction && p.origin == Origin::leading) leading.add(alphas[i]);
    });
    RegionDiagnostics pileup = calibrate(settings.median_rule, sample.values, sample.size);
    std::size_t like_pileup = 0;
    for (const double alpha : Span(leading.values, leading.size)) {
      if (is_like_pileup(settings.median_rule, alpha, pileup.median)) ++like_pileup;
    }
    pileup = corrected_for_low_pileup(pileup, like_pileup);
    return {alphas, scaled(pileup, settings.median_scale, settings.sigma_scale)};
  }

  const Plan& plan_;
  const Event& event_;
  Measured** regions_;
};

}  // namespace puppi::detail
