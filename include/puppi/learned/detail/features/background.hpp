// The densities and the event-wide sums of learned/features.hpp, from the sums of densities.inc.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <initializer_list>

#include "puppi/detail/base/indices.hpp"
#include "puppi/detail/base/numbers.hpp"
#include "puppi/detail/cones/points.hpp"
#include "puppi/detail/simd/paths.hpp"
#include "puppi/learned/detail/features/cone_sums.hpp"
#include "puppi/learned/detail/features/definitions.hpp"
#include "puppi/learned/detail/features/names.hpp"
#include "puppi/particle.hpp"

namespace puppi::detail {

/// Counted in nodes from the lowest, for an eta in fixed point.
inline constexpr auto nodes_per_unit = static_cast<float>(unit / learned::node_spacing);
inline constexpr auto middle_node = static_cast<float>(learned::last_node);

inline std::int32_t node_below(double eta) {
  const double place = eta * nodes_per_unit + middle_node;
  return std::clamp(static_cast<std::int32_t>(place), 0, 2 * learned::last_node);
}

/// The nodes of a kind of particle, and room for the one above the last.
inline constexpr std::int32_t n_nodes = 2 * learned::last_node + 2;

/// Points in the order of their grid, with what the features read of each. The padding is 0.
struct SortedPoints : Points {
  PUPPI_DETAIL_OUT_OF_LINE SortedPoints(const Event& event, const Points& points, double radius,
                                        Arena& arena)
      : grid(make_target_grid(event.simd, points, radius, arena, tallest_row)),
        heaviness(take_padded<float>(grid.size, arena)),
        ids(take_padded<std::int32_t>(grid.size, arena)) {
    indices = {grid.index, grid.size};
    y = eta = grid.eta;
    phi = grid.phi;
    strength = take_padded<float>(grid.size, arena);
    for (std::size_t k = 0; k < indices.size(); ++k) {
      const Particle& p = event.particles[indices[k]];
      strength[k] = static_cast<float>(learned::pt_of(p));
      heaviness[k] = static_cast<float>(learned::heaviness(p));
      ids[k] = p.pdg_id;
    }
  }

  /// Taller than the presets' precision allows, which fills the blocks of sparse points better.
  static constexpr double tallest_row = 1;

  TargetGrid grid;
  float* heaviness;
  std::int32_t* ids;
};

/// For each point, the node below it, plus n_nodes for a photon, and how far it is to the next.
struct NodePlaces {
  std::int32_t* nodes;
  float* fractions;
};

/// learned::Density at each node, of the photons after that of the others. Its four numbers are
/// handled as one short vector.
class DensityProfile {
 public:
  using Values = portable::FloatQuad;
  static constexpr std::size_t count = 0, pt = 1, pt2 = 2, usual_pt = 3;

  /// From the sums of the points' shares in each node, and in the one above it.
  void set(std::int32_t node, Values own, Values from_below) {
    const Values sums =
        (own + from_below) * all(0.5F / static_cast<float>(pi * learned::node_spacing));
    nodes_[node] = Values{sums[count], sums[pt], sums[pt2], sums[pt2] / (sums[pt] + 0.1F) + 0.01F};
  }

  float at(std::int32_t node, std::size_t field) const { return nodes_[node][field]; }

  /// The mean over the nodes from `first` to `last`, on both sides.
  PUPPI_DETAIL_OUT_OF_LINE Values mean(int first, int last, int kind = 0) const {
    const int middle = kind * n_nodes + learned::last_node;
    Values sum = first == 0 ? nodes_[middle] : all(0);
    for (int k = std::max(first, 1); k <= last; ++k) {
      sum = sum + nodes_[middle - k] + nodes_[middle + k];
    }
    return sum * all(1.0F / static_cast<float>(2 * (last - first + 1) - (first == 0 ? 1 : 0)));
  }

 private:
  static Values all(float x) { return Values{x, x, x, x}; }

  Values nodes_[2 * n_nodes];
};

}  // namespace puppi::detail

#define PUPPI_DETAIL_VECTOR_CODE "puppi/learned/detail/features/densities.inc"
#include "puppi/detail/simd/each_path.inc"

namespace puppi::detail {

struct Background {
  /// `features` gets those of the whole event.
  PUPPI_DETAIL_OUT_OF_LINE Background(Simd simd, const SortedPoints& unknown_points,
                                      const Points& pileup_points, const Points& leading_points,
                                      FeatureBlock& features, Arena& arena) {
    const float heaviness = with_path(simd, [&](auto path) {
      sum_densities(path, pileup_points, nullptr, pileup, arena);
      sum_densities(path, leading_points, nullptr, leading, arena);
      places = sum_densities(path, unknown_points, unknown_points.ids, unknown, arena);
      return mean_heaviness(path, unknown_points);
    });
    double soft_tracks = 0;
    double leading_pt = 0;
    for (std::size_t k = 0; k < leading_points.indices.size(); ++k) {
      const double pt = leading_points.strength[k];
      soft_tracks += learned::soft_count(pt) / (1 + pt * pt);
      leading_pt += pt;
    }

    constexpr std::size_t n = DensityProfile::count, pt = DensityProfile::pt;
    const auto tracks = pileup.mean(0, learned::last_central_node);
    const auto others = unknown.mean(0, learned::last_central_node);
    const auto photons = unknown.mean(0, learned::last_central_node, 1);
    const float far = pileup.mean(learned::first_far_node, learned::last_far_node)[pt];
    float forward = 0;
    for (const int kind : {0, 1}) {
      forward += unknown.mean(learned::first_forward_node, learned::last_forward_node, kind)[pt];
    }
    central_pileup_pt = tracks[pt];
    const FeatureLane out{features};
    put<feature_named("pileup_tracks_pt")>(out, tracks[pt]);
    put<feature_named("pileup_tracks_count")>(out, tracks[n]);
    put<feature_named("pileup_tracks_far")>(out, far / (far + tracks[pt] + 0.1F));
    put<feature_named("soft_leading_tracks")>(out, soft_tracks);
    put<feature_named("leading_tracks_pt")>(out, leading_pt);
    put<feature_named("mean_heaviness")>(out, heaviness);
    put<feature_named("photons_count")>(out, photons[n]);
    put<feature_named("others_count")>(out, others[n]);
    put<feature_named("central_unknown_pt")>(out, photons[pt] + others[pt]);
    put<feature_named("forward_unknown_pt")>(out, forward);
  }

  NodePlaces places{};  ///< Of the unknown particles.
  DensityProfile unknown;
  DensityProfile pileup;
  DensityProfile leading;
  float central_pileup_pt;
};

}  // namespace puppi::detail
