// The call operators that every weighter has, from any range to a checked Event.
#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <type_traits>
#include <utility>
#include <vector>

#include "puppi/call_options.hpp"
#include "puppi/config.hpp"
#include "puppi/detail/input/adapt.hpp"
#include "puppi/detail/input/event.hpp"
#include "puppi/result.hpp"
#include "puppi/workspace.hpp"

#if !defined(PUPPI_COMPILED)
#include "puppi/detail/input/mistakes.hpp"
#include "puppi/detail/input/read_event.hpp"
#endif

namespace puppi::detail {

template <class Range, class = void>
inline constexpr bool has_size = false;
template <class Range>
inline constexpr bool has_size<Range, std::void_t<decltype(std::size(std::declval<Range&>()))>> =
    true;

/// True for contiguous Particles, but not for a type derived from Particle, whose stride differs.
template <class Range, class = void>
inline constexpr bool is_particle_array = false;
template <class Range>
inline constexpr bool
    is_particle_array<Range, std::void_t<decltype(*std::data(std::declval<const Range&>()))>> =
        has_size<const Range>&& std::is_same_v<
            std::decay_t<decltype(*std::data(std::declval<const Range&>()))>, Particle>;

inline const Particle& checked(std::size_t /*index*/, const Particle& p, BadParticles /*rule*/) {
  return p;
}

/// Weighter, which befriends this class, supplies:
///   Simd simd() const;
///   BadParticles bad_particle_rule() const;
///   void weigh(const Event&, double n_pileup, const CallOptions&, Arena&, Result&) const;
/// `weigh` is given a result with every weight 0 and no diagnostics. The measurements have the
/// right lengths, and if the weighter says that it reads them, those of the particles that take
/// part are finite or NaN, and the error of a measured value is not negative.
template <class Weighter>
class WeighterCalls {
 public:
  /// One weight for each element of `particles`, which is read once, from start to end. Its
  /// elements are Particle, any type with a ParticleAdaptor, or pointers to those. Throws
  /// InputError.
  template <class Range>
  Result operator()(Range&& particles, double n_pileup, const CallOptions& options = {}) const {
    Workspace workspace;
    (*this)(particles, n_pileup, workspace, options);
    return std::move(workspace.result_);
  }

  /// The same without allocation. The result lives in the workspace, until its next call.
  template <class Range>
  const Result& operator()(Range&& particles, double n_pileup, Workspace& workspace,
                           const CallOptions& options = {}) const {
    check_pileup_count(n_pileup);
    if constexpr (is_particle_array<std::remove_reference_t<Range>>) {
      return weigh_array({std::data(std::as_const(particles)), std::size(particles)}, n_pileup,
                         workspace, options);
    } else {
      copy(particles, workspace);
      return weigh_array(workspace.copied_, n_pileup, workspace, with_copied(options, workspace));
    }
  }

  /// The learned weights measure the pileup themselves. Without a count they miss a few warnings.
  template <class Range>
  Result operator()(Range&& particles, const CallOptions& options = {}) const {
    return (*this)(particles, no_count(), options);
  }

  template <class Range>
  const Result& operator()(Range&& particles, Workspace& workspace,
                           const CallOptions& options = {}) const {
    return (*this)(particles, no_count(), workspace, options);
  }

 private:
  const Weighter& self() const { return static_cast<const Weighter&>(*this); }

  /// Unless the weighter says otherwise.
  static bool needs_pileup_tracks() { return true; }
  static bool reads_measurements() { return false; }
  static constexpr bool needs_count = true;

  static double no_count() {
    static_assert(
        !Weighter::needs_count,
        "A preset needs the pileup count: call weighter(particles, n_pileup). If you have "
        "none, pass puppi::estimate_pileup(particles).");
    return 0;
  }

  /// Into the workspace, with their measurements if they have any and the weighter reads them.
  template <class Range>
  void copy(Range& particles, Workspace& workspace) const {
    const BadParticles rule = self().bad_particle_rule();
    std::vector<Particle>& copied = workspace.copied_;
    copied.clear();
    for (std::vector<double>& column : workspace.measured_) column.clear();
    if constexpr (has_size<Range>) copied.reserve(static_cast<std::size_t>(std::size(particles)));
    for_each_particle(particles, [&](std::size_t index, const auto& p) {
      copied.push_back(checked(index, p, rule));
      if constexpr (has_measurements<std::decay_t<decltype(p)>>) {
        if (!self().reads_measurements()) return;
        const double values[] = {p.dz, p.dz_error, p.dt, p.dt_error};
        for (std::size_t c = 0; c < std::size(values); ++c) {
          workspace.measured_[c].push_back(values[c]);
        }
      }
    });
  }

  /// A column in which nothing was measured is left out, as it would only cost time.
  static CallOptions with_copied(CallOptions options, const Workspace& workspace) {
    for (std::size_t c = 0; c < measurement_columns.size(); ++c) {
      PerParticle<double>& column = options.measurements.*measurement_columns[c].values;
      const std::vector<double>& values = workspace.measured_[c];
      if (column.empty() && std::any_of(values.begin(), values.end(), is_measured)) column = values;
    }
    return options;
  }

  PUPPI_DETAIL_OUT_OF_LINE const Result& weigh_array(Span<Particle> particles, double n_pileup,
                                                     Workspace& workspace,
                                                     const CallOptions& options) const {
    const BadParticles rule = self().bad_particle_rule();
    check_lengths(options.measurements, particles.size());
    if (self().reads_measurements()) {
      particles = checked(particles, options.measurements, rule, workspace.copied_);
    }
    const Event event = read_event(particles, rule, workspace.arena_, self().simd());
    Result& result = workspace.result_;
    clear_for(event, result);
    warn_of_input(event, n_pileup, self().needs_pileup_tracks(), workspace.arena_, result.warnings);
    if (self().reads_measurements()) {
      warn_of_measurements(event, n_pileup, options.measurements, workspace.arena_,
                           result.warnings);
    }
    result.met_weights.clear();
    result.evidence.model.reset();
    self().weigh(event, n_pileup, options, workspace.arena_, result);
    if (options.with_met_weights && result.met_weights.empty()) result.met_weights = result.weights;
    return result;
  }
};

}  // namespace puppi::detail
