// Input that can be weighted, but is very likely not what the user meant. Each check clears an
// ordinary event from a few counts or a sample, so that all of them cost little beside the weights.
#pragma once

#include <algorithm>
#include <vector>

#include "puppi/detail/input/event.hpp"
#include "puppi/detail/input/mistakes/census.hpp"
#include "puppi/detail/input/mistakes/missing_particles.hpp"
#include "puppi/detail/input/mistakes/several_events.hpp"
#include "puppi/detail/input/mistakes/survey.hpp"
#include "puppi/detail/input/mistakes/vertices.hpp"
#include "puppi/measurements.hpp"
#include "puppi/warnings.hpp"

namespace puppi::detail {

PUPPI_DETAIL_COMPILED_ONCE void warn_of_input(const Event& event, double n_pileup,
                                              bool needs_pileup_tracks, Arena& arena,
                                              std::vector<Warning>& warnings) {
  using namespace mistakes;
  warnings.clear();
  warnings.reserve(all_warnings.size());  // So that a workspace never has to later.
  const Arena::Scope scope(arena);
  const Census census = census_of(event, arena);
  const auto warn = [&](Warning warning) { add_warning(warning, warnings); };
  // Where a column is wrong, every later question would only give the same cause another name.
  if (looks_like_mev(event, census)) return warn(Warning::momenta_in_mev);
  const bool has_pileup = census.pileup >= 40 || n_pileup >= sure_pileup_count;
  const bool is_weighted = looks_weighted(event, census, n_pileup);
  const bool is_large = census.all() >= least_to_judge;
  if (event.min_pt > 1.05 && (is_weighted || (is_large && census.pileup > 0))) {
    return warn(Warning::no_soft_particles);
  }
  if (!is_large) {
    if (is_weighted) warn(Warning::already_weighted);
    return;
  }
  // Each sample that looks odd calls for a larger one, and the last is the whole event.
  Survey seen(event, census.all() / 36 | 1);
  const auto looks_odd = [&] { return oddity(seen, false) || seen.has_empty_sectors(); };
  if (looks_odd()) seen = Survey(event, census.all() / 150 | 1);
  const bool is_whole = looks_odd();
  if (is_whole) {
    seen = Survey(event, 1);
    if (const auto found = oddity(seen, true)) return warn(*found);
  }

  if (looks_like_several(event, census, arena)) warn(Warning::several_events);
  if (is_weighted) {
    warn(Warning::already_weighted);
  } else if (has_only_jets(event, census, n_pileup)) {
    return warn(Warning::only_jet_constituents);
  } else if (has_pileup && census.all() >= 200 && is_whole && seen.has_empty_sectors()) {
    warn(Warning::uneven_directions);
  }
  if (!needs_pileup_tracks) return;
  if (looks_swapped(event, census, n_pileup)) return warn(Warning::origins_swapped);
  if (lacks_pileup_tracks(event, census, n_pileup, arena)) return warn(Warning::no_pileup_tracks);
  // A narrow tracker often misses the hard collision's tracks.
  if (census.leading == 0 && census.pileup >= 50 && seen.eta.low < -1.6 && seen.eta.high > 1.6) {
    warn(Warning::no_leading_tracks);
  }
}

PUPPI_DETAIL_COMPILED_ONCE void warn_of_measurements(const Event& event, double n_pileup,
                                                     const Measurements& measurements, Arena& arena,
                                                     std::vector<Warning>& warnings) {
  using namespace mistakes;
  const Arena::Scope scope(arena);
  if (measurements.dz.empty() && measurements.dt.empty()) return;
  const auto last_is = [&](Warning warning) {
    return !warnings.empty() && warnings.back() == warning;
  };
  // The questions below take the origins for granted, and the event for whole.
  if (last_is(Warning::origins_swapped) || last_is(Warning::neutrals_as_tracks) ||
      last_is(Warning::no_soft_particles)) {
    return;
  }
  // To a weighter that reads dz, pileup tracks need no origin.
  if (last_is(Warning::no_pileup_tracks) && !measurements.dz.empty() &&
      dz_finds_pileup(event, n_pileup, measurements.dz, arena)) {
    warnings.pop_back();
  }
  const Lists lists(event, n_pileup, arena);
  const auto of_dz = odd_dz(event, lists, measurements);
  const auto of_times = odd_times(event, lists, measurements);
  if (of_dz) add_warning(*of_dz, warnings);
  if (of_times && of_times != of_dz) add_warning(*of_times, warnings);
}

}  // namespace puppi::detail
