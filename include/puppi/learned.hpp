// Weights from a small neural network: an estimate of each particle's leading-vertex share of pT.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>

#include "puppi/call_options.hpp"
#include "puppi/config.hpp"
#include "puppi/detail/base/named.hpp"
#include "puppi/errors.hpp"
#include "puppi/learned/config.hpp"
#include "puppi/learned/model.hpp"
#include "puppi/learned/quality.hpp"
#include "puppi/result.hpp"
#include "puppi/simd.hpp"
#include "puppi/validate.hpp"
#include "puppi/weighter_calls.hpp"
#include "puppi/workspace.hpp"

namespace puppi {

/// What LearnedWeighter::by_name takes.
inline constexpr std::array<std::string_view, 9> learned_names = {
    "learned",    "learned_met",    "learned_v1", "learned_v2",    "learned_v2_met",
    "learned_v3", "learned_v3_met", "learned_v4", "learned_v4_met"};

inline bool is_learned_name(std::string_view name) {
  return std::find(learned_names.begin(), learned_names.end(), name) != learned_names.end();
}

/// Called as a PuppiWeighter is, with the whole event, pileup tracks included. PDG ids
/// help, where given. It measures the pileup itself, so n_pileup serves only the warnings, and may
/// be left out. A track with a dz, from its adaptor or CallOptions::measurements, gets a weight of
/// its own, and the others keep their origins. An event that shows no pileup track is left as it
/// is.
///
/// It never changes after construction, so any number of threads may call one weighter at once.
class LearnedWeighter : public detail::WeighterCalls<LearnedWeighter> {
 public:
  LearnedWeighter() : LearnedWeighter(LearnedModel::built_in()) {}

  /// Throws a ConfigError that names the field if the configuration is bad.
  PUPPI_DETAIL_COLD explicit LearnedWeighter(const LearnedModel& model,
                                             const LearnedConfig& config = {})
      : model_(model), config_(config), simd_(detail::resolve(config.simd)) {
    if (config.bad_particles != BadParticles::error && config.bad_particles != BadParticles::drop) {
      throw ConfigError("bad_particles", "is neither error nor drop");
    }
    if (config.purpose != LearnedPurpose::jets &&
        config.purpose != LearnedPurpose::missing_energy) {
      throw ConfigError("purpose", "is neither jets nor missing_energy");
    }
    detail::check_simd(config.simd);
  }

  /// "learned" is the newest model, and "learned_v1" to "learned_v4" never change. With "_met" the
  /// purpose is missing_energy. Throws ConfigError for a name that is not in learned_names.
  static LearnedWeighter by_name(std::string_view name, LearnedConfig config = {}) {
    // For each of learned_names: its model, and whether it is for missing energy.
    constexpr std::pair<LearnedModel (*)(), bool> table[learned_names.size()] = {
        {LearnedModel::built_in, false},    {LearnedModel::built_in, true},
        {LearnedModel::built_in_v1, false}, {LearnedModel::built_in_v2, false},
        {LearnedModel::built_in_v2, true},  {LearnedModel::built_in_v3, false},
        {LearnedModel::built_in_v3, true},  {LearnedModel::built_in_v4, false},
        {LearnedModel::built_in_v4, true}};
    const auto [model, is_for_met] = table[detail::index_of("preset", name, learned_names)];
    if (is_for_met) config.purpose = LearnedPurpose::missing_energy;
    return LearnedWeighter{model(), config};
  }

  const LearnedModel& model() const { return model_; }
  const LearnedConfig& config() const { return config_; }

  /// The vector instructions in use; never Simd::automatic.
  Simd simd() const { return simd_; }

  std::string description() const {
    const char* purpose = config_.purpose == LearnedPurpose::jets ? "" : " for missing energy";
    return std::string("Learned PUPPI weights") + purpose + " (" + model_.description() + ")";
  }

 private:
  friend class detail::WeighterCalls<LearnedWeighter>;

  static constexpr bool needs_count = false;
  BadParticles bad_particle_rule() const { return config_.bad_particles; }
  bool reads_measurements() const {
    return detail::data_of(model_).parameters.reads_measurements();
  }

  void weigh(const detail::Event& event, double /*n_pileup*/, const CallOptions& options,
             detail::Arena& arena, Result& result) const {
    if (!options.extra_chi2.empty()) {
      throw InputError("extra_chi2", "cannot be used by the learned weighter, which has no chi2");
    }
    for (const Origin kept : {Origin::leading, Origin::spectator}) {
      event.of(kept).for_each([&](detail::Index i) { result.weights[i] = 1; });
    }
    if (options.explain) explain_by_origin(event, result);

    detail::ParticleSet judged = event.no_particles(arena);
    judged.add(event.of(Origin::unknown));
    auto* const shares = arena.take_zeroed<float>(event.particles.size());
    const auto purpose = static_cast<std::size_t>(config_.purpose);
    detail::ModelCall call{event,   options.measurements, arena, judged, {}, shares,
                           purpose, result.warnings};
    call.weights[purpose] = result.weights.data();
    const detail::ModelData& model = detail::data_of(model_);
    const bool gives_both = options.with_met_weights || model.parameters.tells_quality();
    if (gives_both) {
      result.met_weights = result.weights;
      call.weights[1 - purpose] = result.met_weights.data();
    }
    if (model.parameters.tells_quality()) {
      call.evidence = &result.evidence;
      result.evidence.start(detail::parameters_of(model_), event.particles.size(), purpose == 0);
    }
    model.weigh(model.parameters, call);
    // For that purpose, the other column has only served the evidence.
    if (gives_both && purpose == 1) result.met_weights = result.weights;
    if (!options.explain) return;
    judged.for_each([&](detail::Index i) {
      explain_judged(shares[i], result.weights[i], result.particles[i]);
    });
  }

  static void explain_by_origin(const detail::Event& event, Result& result) {
    result.particles.resize(event.particles.size());
    for (std::size_t i = 0; i < event.particles.size(); ++i) {
      detail::set_minus_infinity(result.particles[i].alpha);
      result.particles[i].reason = detail::reason_by_origin(event.particles[i]);
      result.particles[i].raw_weight = result.weights[i];
    }
  }

  static void explain_judged(double fraction, double weight, ParticleDiagnostics& entry) {
    entry.reason = Reason::weighted;
    entry.raw_weight = fraction;
    if (weight == 0) entry.reason = Reason::below_min_weight;
    if (weight > fraction) entry.reason = Reason::protected_hard;
  }

  LearnedModel model_;
  LearnedConfig config_;
  Simd simd_;
};

}  // namespace puppi

#include "puppi/detail/cling.hpp"
