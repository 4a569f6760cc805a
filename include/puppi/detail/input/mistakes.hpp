// Input that can be weighted, but is very likely not what the user meant. Each check clears an
// ordinary event from a few counts or a sample, so that all of them cost little beside the weights.
#pragma once

#include <algorithm>
#include <vector>

#include "puppi/detail/input/event.hpp"
#include "puppi/detail/input/mistakes/census.hpp"
#include "puppi/detail/input/mistakes/missing_particles.hpp"
#include "puppi/detail/input/mistakes/several_events.hpp"
#include "puppi/detail/input/mistakes/wrong_units.hpp"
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
  // The other checks need GeV.
  if (looks_like_mev(event, census)) return add_warning(Warning::momenta_in_mev, warnings);
  if (looks_like_several(event, census, arena)) add_warning(Warning::several_events, warnings);
  if (looks_weighted(event, census, n_pileup)) {
    add_warning(Warning::already_weighted, warnings);
  } else if (has_only_jets(event, census, n_pileup)) {
    return add_warning(Warning::only_jet_constituents, warnings);
  }
  if (needs_pileup_tracks && lacks_pileup_tracks(event, census, n_pileup, arena)) {
    add_warning(Warning::no_pileup_tracks, warnings);
  }
}

PUPPI_DETAIL_COMPILED_ONCE void warn_of_measurements(const Event& event, double n_pileup,
                                                     const Measurements& measurements, Arena& arena,
                                                     std::vector<Warning>& warnings) {
  using namespace mistakes;
  const Arena::Scope scope(arena);
  const Span<double> dz = measurements.dz;
  // To a weighter that reads dz, pileup tracks need no origin.
  const auto missing = std::find(warnings.begin(), warnings.end(), Warning::no_pileup_tracks);
  if (missing != warnings.end() && !dz.empty()) {
    const Event sorted = with_origins_from_dz(event, dz, arena);
    if (!lacks_pileup_tracks(sorted, census_of(sorted, arena), n_pileup, arena)) {
      warnings.erase(missing);
    }
  }
  if (looks_like_mm(event, dz)) {
    add_warning(Warning::dz_in_mm, warnings);
  } else if (looks_like_beam_spot(event, dz, arena)) {
    add_warning(Warning::dz_from_beam_spot, warnings);
  }
  if (looks_like_ps(event, measurements.dt)) add_warning(Warning::dt_in_ps, warnings);
}

}  // namespace puppi::detail
