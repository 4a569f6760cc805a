// What is true of dz and times in all real events: pileup's tracks spread over centimetres and
// tenths of a nanosecond, and the leading ones lie at 0, within their errors.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>

#include "puppi/detail/input/event.hpp"
#include "puppi/detail/input/mistakes/census.hpp"
#include "puppi/detail/input/mistakes/missing_particles.hpp"
#include "puppi/detail/input/select.hpp"
#include "puppi/detail/input/species.hpp"
#include "puppi/measurements.hpp"

namespace puppi::detail::mistakes {

/// A vertex that was split in two can have half of its tracks this far off, in cm.
inline constexpr double vertex_length = 0.25;

/// The dz or the times of some of the particles, spread over a set.
class Readings {
 public:
  enum Kind { dz, dt };

  PUPPI_DETAIL_OUT_OF_LINE Readings(const Event& event, Indices among, const Measurements& given,
                                    Kind kind)
      : stride_(among.size() / most + 1) {
    const Span<double> values = kind == dz ? given.dz : given.dt;
    const Span<double> errors = kind == dz ? given.dz_error : given.dt_error;
    for (std::size_t k = 0; k < among.size() && !values.empty(); k += stride_) {
      const Index i = among[k];
      const double error = !errors.empty() && is_measured(errors[i]) ? errors[i] : 0;
      // A time of 0 with no error fills a gap.
      if (kind == dz ? !is_track_dz(event.particles[i], values[i])
                     : !is_measured(values[i]) || (values[i] == 0 && error == 0)) {
        continue;
      }
      values_[size] = values[i];
      errors_[size++] = error;
    }
  }

  /// Those within these limits, each widened by so many errors.
  PUPPI_DETAIL_OUT_OF_LINE std::size_t count(double low, double high, double errors = 0) const {
    std::size_t found = 0;
    for (std::size_t k = 0; k < size; ++k) {
      const double more = errors * errors_[k];
      found += all_hold(values_[k] >= low - more, values_[k] <= high + more) ? 1 : 0;
    }
    return found;
  }
  double share(double low, double high, double errors = 0) const {
    return static_cast<double>(count(low, high, errors)) / static_cast<double>(size);
  }
  double share_within(double reach, double errors = 0) const {
    return share(-reach, reach, errors);
  }
  bool have_errors() const { return count(0, 0, 1e9) > count(0, 0) + size / 2; }

  PUPPI_DETAIL_COLD double median() const {
    std::array<double, most> sorted = values_;
    std::nth_element(sorted.begin(), sorted.begin() + size / 2, sorted.begin() + size);
    return sorted[size / 2];
  }

  /// A mark for "not measured" is a whole number, here of at least this size. A vertex may be at
  /// one too, but not with a hundred tracks beside others that were measured.
  PUPPI_DETAIL_OUT_OF_LINE bool have_mark(double least) const {
    for (std::size_t k = 0; k < size; ++k) {
      const double value = values_[k];
      if (std::abs(value) > 1e9) return true;
      if (std::abs(value) < least || value != static_cast<int>(value)) continue;
      const std::size_t ties = count(value, value);
      if (ties >= 4 && (least > 1 || (ties < size && ties * stride_ >= 100))) return true;
    }
    return false;
  }

  std::size_t size = 0;

 private:
  static constexpr std::size_t most = 96;
  std::size_t stride_;
  std::array<double, most> values_{};
  std::array<double, most> errors_{};
};

/// The event with the origins that dz gives its tracks.
PUPPI_DETAIL_COLD inline Event with_origins_from_dz(Event event, Span<double> dz, Arena& arena) {
  const std::array<ParticleSet, 4> given = event.by_origin;
  for (ParticleSet& set : event.by_origin) set = event.no_particles(arena);
  for (std::size_t origin = 0; origin < given.size(); ++origin) {
    given[origin].for_each([&](Index i) {
      auto found = static_cast<Origin>(origin);
      if (is_track_dz(event.particles[i], dz[i])) {
        if (found == Origin::unknown) found = Origin::leading;
        if (std::abs(dz[i]) > vertex_length) found = Origin::pileup;
      }
      event.by_origin[static_cast<std::size_t>(found)].add(i);
    });
  }
  return event;
}

/// Whether the pileup tracks that the origins lack are there by their dz.
PUPPI_DETAIL_COLD inline bool dz_finds_pileup(const Event& event, double n_pileup, Span<double> dz,
                                              Arena& arena) {
  const Event sorted = with_origins_from_dz(event, dz, arena);
  const Census given = census_of(event, arena);
  const Census found = census_of(sorted, arena);
  // CMS leaves the tracks that fit no vertex unknown, and those alone are too few.
  const bool is_cms_like = given.leading > 0 && found.unknown + found.pileup / 2 < given.unknown;
  if (is_cms_like && has_spare_neutrals(sorted, 2.3F, 80)) return false;
  return !lacks_pileup_tracks(sorted, found, n_pileup, arena);
}

/// An event's particles, as the questions below need them.
struct Lists {
  PUPPI_DETAIL_OUT_OF_LINE Lists(const Event& event, double n_pileup, Arena& arena) {
    ParticleSet everything = event.no_particles(arena);
    for (const ParticleSet& set : event.by_origin) everything.add(set);
    const auto listed = [&](const ParticleSet& set, double min_pt, Band band) {
      return list_of(event, choose(event, set, min_pt, band, arena), arena);
    };
    all = list_of(event, everything, arena);
    pileup = list_of(event, event.of(Origin::pileup), arena);
    leading = listed(event.of(Origin::leading), 0, {0, 2.4});
    has_origins = pileup.size() >= 30;
    has_many_collisions = (n_pileup >= sure_pileup_count && all.size() >= least_to_judge) ||
                          pileup.size() >= 200 || (!has_origins && all.size() >= 2500);
    if (leading.size() < 8) hard = listed(everything, 5, {});
  }

  Indices all, pileup, leading;
  /// They stand in for too few leading tracks.
  Indices hard;
  bool has_origins;
  bool has_many_collisions;
};

/// The hard collision's tracks also gather away from 0 if a soft collision was taken for the
/// leading one, or if they are from a decay in flight, but then some `others` are at 0.
inline bool gather_elsewhere(const Readings& tracks, Span<double> dz, Indices others) {
  if (tracks.size < 4 || tracks.share_within(0.05, 1) > 0.3) return false;
  const double centre = tracks.median();
  if (std::abs(centre) < 0.15 || tracks.share(centre - 0.2, centre + 0.2, 1) < 0.6) return false;
  const auto at_zero = std::count_if(others.begin(), others.end(), [&](Index i) {
    return is_measured(dz[i]) && dz[i] != 0 && std::abs(dz[i]) <= 0.05;
  });
  return at_zero < 3 + static_cast<std::ptrdiff_t>(tracks.size) / 16;
}

inline std::optional<Warning> odd_dz(const Event& event, const Lists& lists,
                                     const Measurements& given) {
  const auto read = [&](Indices among) { return Readings(event, among, given, Readings::dz); };
  const Readings all = read(lists.all);
  const Readings spread = lists.has_origins ? read(lists.pileup) : all;
  if (all.have_mark(90) || spread.have_mark(1)) return Warning::placeholder_values;
  if (spread.size >= 15) {
    if (lists.has_origins && spread.share(0, 0) > 0.15) return Warning::placeholder_values;
    // Collisions are spread by 3 to 6 cm, so two of them are seldom 25 cm apart, but often 25 mm.
    if (spread.share_within(300) < 0.92) return Warning::implausible_spread;
    if (spread.size - spread.count(-25, 25) >= std::max<std::size_t>(10, spread.size / 5)) {
      return Warning::dz_in_mm;
    }
    if (lists.has_many_collisions && spread.share_within(vertex_length) > 0.7) {
      return Warning::implausible_spread;
    }
  }
  const Readings leading = read(lists.leading);
  if (gather_elsewhere(lists.leading.size() < 8 ? read(lists.hard) : leading, given.dz,
                       lists.leading.size() < 8 ? lists.all : lists.leading)) {
    return Warning::dz_from_beam_spot;
  }
  if (!lists.has_origins || leading.size < 8) return std::nullopt;
  const double by_chance = spread.size > 0 ? spread.share_within(vertex_length, 3) : 0;
  if (leading.share_within(vertex_length, 3) < std::min(0.1 + 2 * by_chance, 0.25)) {
    return Warning::dz_against_origins;
  }
  if (leading.size >= 12 && leading.have_errors() &&
      (leading.share_within(0, 5) < 0.2 || leading.share_within(0, 0.25) > 0.8)) {
    return Warning::implausible_errors;
  }
  return std::nullopt;
}

inline std::optional<Warning> odd_times(const Event& event, const Lists& lists,
                                        const Measurements& given) {
  const auto read = [&](Indices among) { return Readings(event, among, given, Readings::dt); };
  const Readings all = read(lists.all);
  const Readings spread = lists.has_origins ? read(lists.pileup) : all;
  if (all.have_mark(90) || spread.have_mark(1)) return Warning::placeholder_values;
  if (spread.size >= 10) {
    // Even the best clock scatters by more than 10 ps, and a flight takes over 3 ns.
    if (spread.share(3, 30) > 0.7) return Warning::dt_off_zero;
    if (spread.share_within(10) < 0.5) return Warning::dt_in_ps;
    if (lists.has_origins && spread.share(0, 0) > 0.3) return Warning::placeholder_values;
    if (lists.has_many_collisions &&
        (spread.share_within(0.005) > 0.7 || spread.share_within(2) < 0.3)) {
      return Warning::implausible_spread;
    }
  }
  const Readings leading = read(lists.leading);
  if (!lists.has_origins || leading.size < 8) return std::nullopt;
  if (leading.share_within(0.05, 2) < 0.1) return Warning::dt_off_zero;
  if (leading.have_errors() && leading.share_within(0, 0.05) > 0.8) {
    return Warning::implausible_errors;
  }
  return std::nullopt;
}

}  // namespace puppi::detail::mistakes
