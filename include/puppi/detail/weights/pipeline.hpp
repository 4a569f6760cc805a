// The stages in order, for chosen particles of one event: the cone sums, the calibration, and
// then each weight, from ever more exact input until it is certain.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "puppi/call_options.hpp"
#include "puppi/config.hpp"
#include "puppi/detail/calibration/calibrator.hpp"
#include "puppi/detail/cones/alphas.hpp"
#include "puppi/detail/input/eta_as_rapidity.hpp"
#include "puppi/detail/input/select.hpp"
#include "puppi/detail/settings/plan.hpp"
#include "puppi/detail/steps/weigh.hpp"
#include "puppi/detail/weights/plain_weights.hpp"
#include "puppi/result.hpp"

namespace puppi::detail {

/// Whether every region is calibrated and every outcome is whole, or only `after_cuts` matters.
enum class Wanted { weights, reasons };

class Pipeline {
 public:
  /// `targets` has a set for each region. It does only the sums that those need.
  PUPPI_DETAIL_OUT_OF_LINE Pipeline(const Plan& plan, const Event& event,
                                    const ParticleSet* targets, Wanted wanted,
                                    Span<Chi2Term> extra_chi2, Arena& arena)
      : plan_(plan),
        event_(event),
        wanted_(wanted),
        extra_chi2_(extra_chi2),
        arena_(arena),
        regions_(arena.take<RegionWork>(plan.regions.size())) {
    const std::size_t count = plan.regions.size();
    for (std::size_t r = 0; r < count; ++r) regions_[r].summed = event.no_particles(arena);
    if (plan.config.eta_as_rapidity) event_ = with_eta_as_rapidity(event, arena);
    if (plan.is_plain) {
      plain_.emplace(plan, event_, sums_on_grid, arena);
      return;
    }

    for (std::size_t r = 0; r < count; ++r) {
      if (wanted == Wanted::weights && targets[r].empty()) continue;
      request_sums(r, targets[r]);
      request_sample(plan.regions[r].calibration_owner);
    }
    for (std::size_t r = 0; r < count; ++r) {
      RegionWork& work = regions_[r];
      if (work.is_summed) {
        work.alphas.emplace(plan.config.regions[r].metric, plan.regions[r].accuracy, event_,
                            work.summed, arena);
      }
      if (work.sample) set_calibration(r, calibrator(r).quick());
    }
  }

  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  Chi2Term extra_chi2(Index i) const { return extra_chi2_.empty() ? Chi2Term{} : extra_chi2_[i]; }

  /// For a region with targets, or any if the reasons are wanted.
  RegionDiagnostics diagnostics(std::size_t r) const {
    return plain_ ? plain_->diagnostics(r) : regions_[r].calibration.middle();
  }

  /// Takes out of a region's targets those that fail the pT cut even with alpha rounded up to the
  /// next third of a sigma. Most do, and this spares them the weight's formula.
  void remove_hopeless(std::size_t r, const Cuts& cuts, ParticleSet& targets) {
    const RegionDiagnostics pileup = regions_[r].extremes.lenient;
    const bool varies = !plan_.config.regions[r].rapidity_correction.empty();
    if (plain_ || varies || !extra_chi2_.empty() || event_.given_y || pileup.sigma < 1e-6) return;
    constexpr int steps = 8;
    const double step = pileup.sigma / 3;
    double highest_weight[steps + 1];
    for (int k = 0; k <= steps; ++k) {
      highest_weight[k] = k < steps ? raw_weight(pileup.median + k * step, pileup, {}).weight : 1;
    }
    const Alphas& alphas = *metric_of(r).alphas;
    targets.keep_if([&](Index i) {
      const double above = (alphas.upper_bound(i) - pileup.median) * (1 / step);
      const auto k = static_cast<int>(std::min<double>(std::max(above + 1, 0.0), steps));
      return cuts.may_pass(highest_weight[k], event_.particles[i].pt);
    });
  }

  /// Of a target of region r.
  PUPPI_DETAIL_OUT_OF_LINE Outcome outcome(std::size_t r, Index i, const Cuts& cuts) {
    if (plain_) return plain_->outcome(r, i, cuts, extra_chi2(i));
    Alphas* const alphas = alphas_for(r, i);
    Interval alpha = alphas ? alphas->bounds(i) : Interval{empty_cone, empty_cone};
    const std::size_t owner = plan_.regions[r].calibration_owner;
    for (Outcome outcome;;) {
      if (evaluate(r, i, alpha, cuts, outcome)) return outcome;
      if (alpha.low != alpha.high) {
        alpha.low = alpha.high = alphas->exact(i);
      } else if (!regions_[owner].calibration.is_exact) {
        set_calibration(owner, calibrator(owner).exact());
      } else {
        return outcome;
      }
    }
  }

 private:
  /// Regions that share a metric or a calibration use the sums and the sample of its owner.
  struct RegionWork {
    bool is_summed = false;
    ParticleSet summed;
    std::optional<Alphas> alphas;
    std::optional<CalibrationSample> sample;
    CalibrationBounds calibration;  ///< With the region's own scale factors.
    Extremes extremes;
  };

  PUPPI_DETAIL_COLD static void sums_on_grid(const Plan& /*plan*/, const Metric& metric,
                                             const Event& event, const ParticleSet& targets,
                                             Arena& arena, double* logs) {
    const Accuracy in_double_precision;
    Alphas alphas(metric, in_double_precision, event, targets, arena);
    targets.for_each([&](Index i) { logs[i] = alphas.exact(i); });
  }

  RegionWork& metric_of(std::size_t r) { return regions_[plan_.regions[r].metric_owner]; }

  /// The region whose metric gives the alpha of a particle in region r. Delphes's rule may move it.
  std::optional<std::size_t> summed_in(std::size_t r, Index i) const {
    return event_.given_y ? plan_.region_of(event_.eta(i)) : r;
  }

  Alphas* alphas_for(std::size_t r, Index i) {
    const auto region = summed_in(r, i);
    return region ? &*metric_of(*region).alphas : nullptr;
  }

  void request_sums(std::size_t r, const ParticleSet& targets) {
    if (!event_.given_y) return metric_of(r).summed.add(targets);
    targets.for_each([&](Index i) {
      const auto region = summed_in(r, i);
      if (!region) return;
      metric_of(*region).summed.add(i);
      metric_of(*region).is_summed = true;
    });
  }

  void request_sample(std::size_t r) {
    if (regions_[r].sample) return;
    const Calibration& settings = plan_.config.regions[r].calibration;
    const auto within_cuts = [&](const ParticleSet& set) {
      return choose(event_, set, settings.min_pt, plan_.regions[r].sample_band(settings), arena_);
    };
    const CalibrationSample sample{
        within_cuts(by_origin(event_, is_sampled, settings.sample, arena_)),
        settings.low_pileup_correction ? within_cuts(event_.of(Origin::leading))
                                       : event_.no_particles(arena_)};
    regions_[r].sample = sample;
    metric_of(r).summed.add(sample.pileup);
    metric_of(r).summed.add(sample.leading);
    metric_of(r).is_summed = true;
  }

  Calibrator calibrator(std::size_t r) {
    return {plan_.config.regions[r].calibration.median_rule, *regions_[r].sample,
            *metric_of(r).alphas, event_, arena_};
  }

  /// For every region that shares it.
  PUPPI_DETAIL_OUT_OF_LINE void set_calibration(std::size_t owner,
                                                const CalibrationBounds& bounds) {
    for (std::size_t r = owner; r < plan_.regions.size(); ++r) {
      if (plan_.regions[r].calibration_owner != owner) continue;
      const Calibration& settings = plan_.config.regions[r].calibration;
      regions_[r].calibration = bounds.scaled_by(settings.median_scale, settings.sigma_scale);
      regions_[r].extremes = regions_[r].calibration.extremes();
    }
  }

  PUPPI_DETAIL_OUT_OF_LINE Extremes extremes_at(std::size_t r, const Particle& p) const {
    const RapidityFactor f = rapidity_factor(plan_.config, plan_.config.regions[r], p);
    return regions_[r].calibration.scaled_by(f.median, f.sigma).extremes();
  }

  /// Works the weight out for the most and the least favourable input, so it needs to know nothing
  /// of the formula. Returns whether the two agree well enough.
  PUPPI_DETAIL_INLINE bool evaluate(std::size_t r, Index i, Interval alpha, const Cuts& cuts,
                                    Outcome& outcome) const {
    const Particle& p = event_.particles[i];
    const bool varies = !plan_.config.regions[r].rapidity_correction.empty();
    const auto [lenient, strict] = varies ? extremes_at(r, p) : regions_[r].extremes;
    const RawWeight high = raw_weight(alpha.high, lenient, extra_chi2(i));
    const double high_after_cuts = cuts(high.weight, p);
    outcome = {alpha.middle(), high, high_after_cuts};
    if (high.weight == 0 || (high_after_cuts == 0 && wanted_ == Wanted::weights)) return true;

    const RawWeight low = raw_weight(alpha.low, strict, extra_chi2(i));
    const Interval raw{low.weight, high.weight};
    const Interval after_cuts{cuts(low.weight, p), high_after_cuts};
    outcome.raw = {raw.middle(), (low.chi2 + high.chi2) / 2};
    outcome.after_cuts = after_cuts.middle();
    return is_certain(raw) && is_certain(after_cuts);
  }

  const Plan& plan_;
  Event event_;  ///< As the sums see it.
  Wanted wanted_;
  Span<Chi2Term> extra_chi2_;
  Arena& arena_;
  RegionWork* regions_;
  std::optional<PlainWeights> plain_;
};

}  // namespace puppi::detail
