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
  phi_in_degrees,         ///< phi has the range of an angle in degrees.
  uneven_directions,      ///< Pileup does not lie all around the beam, and on both sides.
  pileup_too_hard,        ///< Pileup is not soft, or its tracks grow harder with |eta|.
  no_soft_particles,      ///< An event with pileup has nothing below 1 GeV.
  momenta_too_small,      ///< The particles are far too soft for momenta in GeV.
  masses_too_large,       ///< Many pileup tracks are heavier than any stable hadron.
  repeated_particles,     ///< Many particles are there twice.
  no_leading_tracks,      ///< There are many pileup tracks, and no leading one.
  origins_swapped,        ///< The leading tracks are many and soft, and pileup's few and hard.
  neutrals_as_tracks,     ///< Many pileup tracks are photons by their id.
  placeholder_values,     ///< One dz or time repeats, as a mark for "not measured" does.
  implausible_spread,     ///< Pileup's tracks spread far too little or too much, in dz or time.
  dz_against_origins,     ///< The leading tracks are as far from the vertex as pileup's.
  dt_off_zero,            ///< The leading tracks do not gather at dt = 0.
  implausible_errors,     ///< The leading tracks scatter far more or less than their errors.
  outside_training,       ///< The event is unlike all that the learned model was trained on.
};

inline constexpr auto all_warnings = [] {
  std::array<Warning, static_cast<std::size_t>(Warning::outside_training) + 1> all{};
  for (std::size_t k = 0; k < all.size(); ++k) all[k] = static_cast<Warning>(k);
  return all;
}();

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
     "Subtract the z of the leading vertex once, and not if dz is measured from it already."},
    {"phi_in_degrees", "phi spans some 360, so it looks like degrees, but must be in radians."},
    {"uneven_directions",
     "pileup does not lie all around the beam and on both sides of eta = 0. Check that eta and phi "
     "are not swapped, absolute values or rescaled, and that eta is not theta."},
    {"pileup_too_hard",
     "pileup is far too hard, or grows harder with |eta|. pt may be the energy or the whole "
     "momentum, which must be divided by cosh(eta), or it may not be in GeV."},
    {"no_soft_particles",
     "the soft particles are missing: nothing is below 1 GeV, though most of pileup is. Pass the "
     "whole event, and not only its hardest particles, as lists of fixed length do."},
    {"momenta_too_small",
     "the momenta are far too small for GeV. They may be in TeV, or normalised."},
    {"masses_too_large",
     "many pileup tracks are heavier than 1.5 GeV, so the mass may be in MeV, or the energy."},
    {"repeated_particles",
     "many particles are there more than once. Check for a list that was joined to itself, and pad "
     "only with pT = 0."},
    {"no_leading_tracks",
     "no track is leading, though there are many of pileup, so the hard collision is taken for "
     "pileup. Check the origins (1 is leading), and that vertices count from 0."},
    {"origins_swapped",
     "the leading tracks are many and soft, and the pileup tracks few and hard, so the origins "
     "look swapped: leading is 1, and pileup 2."},
    {"neutrals_as_tracks",
     "many pileup tracks are photons by their PDG id. Neutrals must be unknown (0): check the "
     "origins' codes, and that they are in the particles' order."},
    {"placeholder_values",
     "many tracks have the very same dz or dt, such as 0 or -999, which looks like a mark for what "
     "was not measured. Give NaN there, or leave the column out."},
    {"implausible_spread",
     "pileup's tracks do not spread over some cm in dz, or some tenths of a ns in dt. Check the "
     "unit, and that the column is from the leading vertex and is no dxy or significance."},
    {"dz_against_origins",
     "most leading tracks lie far from dz = 0, so dz and the origins disagree. Check that both are "
     "in the particles' order, and refer to the same vertex."},
    {"dt_off_zero",
     "the tracks do not gather at dt = 0, so the times may still hold the time of flight, or the "
     "leading vertex's time. Subtract both."},
    {"implausible_errors",
     "the leading tracks scatter far more or far less than dz_error or dt_error says. Give one "
     "standard deviation, in cm or ns."},
    {"outside_training",
     "the event's densities lie far outside those that the model was trained on, so its weights "
     "are a guess. Check the input, or fine-tune the model on such events."},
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
