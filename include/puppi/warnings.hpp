// Signs that an event's weights are not what the user meant to ask for.
#pragma once

#include <array>
#include <cstddef>

namespace puppi {

/// The library never prints, so these come back in Result::warnings. None changes a weight.
enum class Warning {
  momenta_in_mev,         ///< The particles are far too hard for momenta in GeV.
  no_pileup_tracks,       ///< A busy event has no pileup tracks to calibrate on, or far too few.
  hard_deposit_removed,   ///< Tens of GeV of unknown particles were removed from one spot.
  several_events,         ///< The particles of more than one event were passed as one.
  already_weighted,       ///< The pileup has been removed before.
  only_jet_constituents,  ///< The particles between the jets are missing.
  dz_in_mm,               ///< dz is too large for centimetres.
  dt_in_ps,               ///< dt is too large for nanoseconds.
  dz_from_beam_spot,      ///< The leading tracks do not gather at dz = 0.
};

inline constexpr std::array<Warning, 9> all_warnings = {
    Warning::momenta_in_mev, Warning::no_pileup_tracks, Warning::hard_deposit_removed,
    Warning::several_events, Warning::already_weighted, Warning::only_jet_constituents,
    Warning::dz_in_mm,       Warning::dt_in_ps,         Warning::dz_from_beam_spot};

namespace detail {

struct WarningText {
  const char* name;
  const char* advice;
};

/// In the order of the enumerators.
inline constexpr std::array<WarningText, all_warnings.size()> warning_texts = {{
    {"momenta_in_mev", "the momenta look like MeV, but the weights need GeV: divide them by 1000."},
    {"no_pileup_tracks",
     "pileup tracks are missing: a busy event has no pileup track, or far too few for its "
     "neutrals, so pileup cannot be measured. Pass all the pileup tracks too, with their true "
     "momenta, and give each track its origin: leading (1) or pileup (2). If no vertices are "
     "known, use the without_vertices variant of a preset."},
    {"hard_deposit_removed",
     "a hard neutral deposit, such as an isolated photon or a jet without tracks, lost tens of "
     "GeV. To keep it, turn on protection.photons and protection.hard_neutrals in the "
     "configuration, or use the learned weights. A particle with the origin spectator is always "
     "kept whole."},
    {"several_events",
     "the particles look like those of several events, one after another, but they were weighted "
     "as one. Pass one event at a time, or name the column that tells them apart `event`."},
    {"already_weighted",
     "the candidates look already weighted: the event had pileup, but there is next to no "
     "pileup among them, so weighting them again would remove the hard collision's own neutrals. "
     "Pass all the candidates as they were before any pileup was removed, and their own count."},
    {"only_jet_constituents",
     "the event seems to hold only jets' constituents, so pileup cannot be measured between the "
     "jets. Pass all the particles of the event (in PFNano, allPF=True)."},
    {"dz_in_mm", "dz looks like millimetres, but must be in cm: divide it and dz_error by 10."},
    {"dt_in_ps",
     "dt looks like picoseconds, but must be in ns: divide it and dt_error by 1000. A time that "
     "was not measured must be NaN."},
    {"dz_from_beam_spot",
     "the leading tracks do not gather at dz = 0, so dz seems to be measured from the beam spot. "
     "Subtract the z of the leading vertex."},
}};

inline WarningText text_of(Warning warning) {
  const auto index = static_cast<std::size_t>(warning);
  return index < warning_texts.size() ? warning_texts[index] : WarningText{"invalid", "invalid"};
}

}  // namespace detail

inline const char* to_string(Warning warning) { return detail::text_of(warning).name; }

/// The likely cause, and what to do about it.
inline const char* describe(Warning warning) { return detail::text_of(warning).advice; }

}  // namespace puppi
