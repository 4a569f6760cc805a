// Every feature that a model file may name. learned/features.hpp says what each one is.
#pragma once

#include <cstddef>
#include <iterator>
#include <string_view>

#include "puppi/detail/simd/paths.hpp"

namespace puppi::detail {

struct NamedFeature {
  std::string_view name;
  float scale;  ///< For `compressed`.
};

/// A name keeps its meaning for ever, as stored models depend on it. The order within a group is
/// free to change.
// clang-format off
inline constexpr NamedFeature named_features[] = {
    // Of the whole event.
    {"pileup_tracks_pt", 0.3F}, {"pileup_tracks_count", 0.3F}, {"pileup_tracks_far", 0},
    {"soft_leading_tracks", 3}, {"leading_tracks_pt", 10}, {"mean_heaviness", 0.05F},
    {"photons_count", 1}, {"others_count", 1}, {"central_unknown_pt", 1}, {"forward_unknown_pt", 1},
    // Of its tracks with a dz.
    {"vertex_tracks", 3}, {"tracks_about_vertex", 3}, {"vertex_pt", 10}, {"vertex_sharpness", 0},
    {"leading_if_near", 0}, {"leading_if_vague", 0}, {"leading_if_apart", 0},
    {"tracks_without_origin", 0}, {"tracks_in_time", 0},
    // Of a particle and its neighbours, for the first network only.
    {"tracks_outer", 0.5F}, {"tracks_inner", 0.5F},
    {"prominent_outer", 0.5F}, {"prominent_inner", 0.5F},
    // Of a particle and the background at its eta.
    {"soft_pt", 0.1F}, {"hard_pt", 3}, {"relative_pt", 0}, {"abs_eta", 0}, {"is_photon", 0},
    {"is_charged", 0}, {"heaviness", 0}, {"like_count", 1}, {"like_pt", 1},
    {"like_usual_pt", 0.3F}, {"unlike_pt", 1}, {"tracker_coverage", 0},
    {"leading_count", 0.3F}, {"leading_pt", 0.3F},
    // Of a candidate.
    {"slowness", 0}, {"unlike_count", 1}, {"first_share", 0.02F}, {"first_doubt", 0.02F},
    {"imbalance", 0}, {"tracks_imbalance", 0}, {"hole_imbalance", 0},
    {"tracks_touching", 0.3F}, {"tracks_close", 0.3F}, {"tracks_core", 0.3F}, {"tracks_jet", 0.3F},
    {"tracks_wide", 0.3F}, {"tracks_core_count", 0.5F}, {"tracks_wide_count", 0.5F},
    {"tracks_wide_pt2", 1}, {"tracks_collinear", 0.03F},
    {"estimates_touching", 0.3F}, {"estimates_close", 0.3F}, {"estimates_core", 0.3F},
    {"estimates_jet", 0.3F}, {"estimates_wide", 0.3F}, {"estimates_core_count", 0.5F},
    {"estimates_wide_count", 0.5F}, {"estimates_wide_pt2", 1}, {"estimates_collinear", 0.03F},
    {"pileup_outer", 0.5F}, {"pileup_inner", 0.5F}, {"unknown_outer", 0.5F}, {"unknown_inner", 0.5F},
    {"pileup_excess", 1}, {"unknown_outer_excess", 1}, {"unknown_inner_excess", 1},
    {"leading_share_of_tracks", 0}, {"tracks_share_of_jet", 0}, {"jet_pt", 5},
    {"from_tracks_axis", 0.005F}, {"from_estimates_axis", 0.005F}, {"between_axes", 0.005F},
    {"from_hard_axis", 0.02F},
    // Of a particle's own measurements.
    {"has_dt", 0}, {"abs_dt", 0.02F}, {"dt_pull", 1}, {"dt_width", 0.02F},
    {"has_dz", 0}, {"has_dz_error", 0}, {"said_leading", 0}, {"said_pileup", 0},
    {"abs_dz", 0.01F}, {"dz_pull", 1}, {"dz_width", 0.003F}, {"tracks_at_dz", 0.5F},
    {"tracks_at_vertex", 0.5F},
    // Of the hard tracks about it, from version 4 on: see displaced.hpp.
    {"hard_tracks_outer", 1}, {"hard_tracks_inner", 1}, {"apart_outer", 1}, {"apart_inner", 1},
    {"apart_at_dz", 1}, {"soft_tracks_at_dz", 0.5F}, {"soft_tracks_about_dz", 3},
    // For the tracks' network only.
    {"track_pt", 0.3F}, {"track_abs_eta", 0}, {"track_heaviness", 0},
    // Of a jet: see jets.hpp.
    {"total_pt", 5}, {"jet_abs_eta", 0}, {"constituents", 1}, {"leading_tracks", 1},
    {"track_share", 0}, {"photon_share", 0}, {"hardest_share", 0}, {"pt_dispersion", 0},
    {"core_share", 0}, {"girth", 0.05F}, {"spread", 0.005F}, {"extent", 0.05F},
    {"doubted_share", 0.05F}, {"removed_share", 0.1F}, {"jet_doubt", 0.5F}, {"share_doubt", 0.5F},
    // Of the missing energy.
    {"sum_et", 20}, {"forward_sum_et", 10}, {"particles_doubt", 1}, {"clusters_doubt", 1}};
// clang-format on

inline constexpr std::size_t n_named_features = std::size(named_features);

/// The name may come in two parts. n_named_features if there is none of this name.
constexpr std::size_t feature_named(std::string_view name, std::string_view ending = {}) {
  for (std::size_t k = 0; k < n_named_features; ++k) {
    const std::string_view whole = named_features[k].name;
    if (whole.size() != name.size() + ending.size()) continue;
    if (whole.substr(0, name.size()) == name && whole.substr(name.size()) == ending) return k;
  }
  return n_named_features;
}

/// The features of a few particles: feature f of the k-th is values[f][k].
struct FeatureBlock {
  float values[n_named_features][lanes];
};

/// The features of one of them.
struct FeatureLane {
  FeatureBlock& block;
  std::size_t k = 0;
};

/// As put<feature_named("abs_eta")>(out, value), so that a wrong name does not compile.
template <std::size_t Feature>
void put(FeatureLane out, double value) {
  static_assert(Feature < n_named_features, "there is no feature of this name");
  out.block.values[Feature][out.k] = static_cast<float>(value);
}

/// Where each of the groups above begins.
inline constexpr std::size_t vertex_features = feature_named("vertex_tracks");
inline constexpr std::size_t first_only_features = feature_named("tracks_outer");
inline constexpr std::size_t particle_features = feature_named("soft_pt");
inline constexpr std::size_t candidate_features = feature_named("slowness");
inline constexpr std::size_t measured_features = feature_named("has_dt");
inline constexpr std::size_t displaced_features = feature_named("hard_tracks_outer");
inline constexpr std::size_t track_only_features = feature_named("track_pt");
inline constexpr std::size_t jet_features = feature_named("total_pt");
inline constexpr std::size_t missing_energy_features = feature_named("sum_et");

/// A jet has these too, as the means over its weighed constituents.
inline constexpr std::size_t surroundings[] = {feature_named("like_count"),
                                               feature_named("like_pt"),
                                               feature_named("like_usual_pt"),
                                               feature_named("unlike_pt"),
                                               feature_named("tracker_coverage"),
                                               feature_named("leading_count"),
                                               feature_named("imbalance"),
                                               feature_named("tracks_imbalance"),
                                               feature_named("tracks_wide"),
                                               feature_named("estimates_wide"),
                                               feature_named("pileup_outer"),
                                               feature_named("pileup_excess"),
                                               feature_named("unknown_outer_excess"),
                                               feature_named("has_dz"),
                                               feature_named("apart_outer"),
                                               feature_named("jet_pt")};

/// The networks of a model, in the order in which they run. The first three give the weights, and
/// the others the quality of jets and of missing energy.
enum class Stage { tracks, first, second, fakes, working_points, pt_error, missing_energy };
inline constexpr std::string_view stage_names[] = {
    "tracks", "first", "second", "fakes", "working_points", "pt_error", "missing_energy"};
/// One for each LearnedPurpose in the second. jets.hpp says what the later ones give.
inline constexpr std::size_t stage_outputs[] = {1, 1, 2, 1, 3, 2, 3};
inline constexpr std::size_t n_stages = std::size(stage_names);

constexpr bool is_known_at(Stage stage, std::size_t feature, int version) {
  const auto within = [=](std::size_t from, std::size_t end) {
    return feature >= from && feature < end;
  };
  if (version < 4 && within(displaced_features, track_only_features)) return false;
  if (stage == Stage::tracks) {
    return within(vertex_features, first_only_features) || within(measured_features, jet_features);
  }
  if (stage == Stage::first) return within(0, candidate_features);
  if (within(0, first_only_features)) return true;
  if (stage == Stage::second) return within(particle_features, track_only_features);
  if (stage == Stage::missing_energy) return within(missing_energy_features, n_named_features);
  for (const std::size_t mean : surroundings) {
    if (feature == mean) return true;
  }
  return within(jet_features, missing_energy_features);
}

/// A `puppi-model 2` lists no inputs, as they are always these.
inline constexpr std::string_view v2_inputs_of_both =
    "soft_pt hard_pt relative_pt abs_eta is_photon is_charged heaviness like_count like_pt "
    "like_usual_pt unlike_pt tracker_coverage pileup_tracks_pt soft_leading_tracks";
inline constexpr std::string_view v2_inputs_of_first =
    "tracks_outer tracks_inner prominent_outer prominent_inner";
inline constexpr std::string_view v2_inputs_of_second =
    "mean_heaviness photons_count others_count leading_tracks_pt slowness unlike_count first_share "
    "imbalance tracks_touching tracks_close tracks_core tracks_jet tracks_wide tracks_core_count "
    "tracks_wide_count tracks_wide_pt2 tracks_collinear estimates_touching estimates_close "
    "estimates_core estimates_jet estimates_wide estimates_core_count estimates_wide_count "
    "estimates_wide_pt2 estimates_collinear pileup_outer pileup_inner unknown_outer unknown_inner "
    "pileup_excess unknown_outer_excess unknown_inner_excess leading_share_of_tracks "
    "tracks_share_of_jet jet_pt from_tracks_axis from_estimates_axis between_axes";

}  // namespace puppi::detail
