// The densities and the event-wide sums of learned/features.hpp, in one pass over the particles.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "puppi/detail/base/indices.hpp"
#include "puppi/detail/base/numbers.hpp"
#include "puppi/detail/cones/points.hpp"
#include "puppi/detail/simd/paths.hpp"
#include "puppi/learned/detail/features/definitions.hpp"
#include "puppi/learned/detail/features/names.hpp"
#include "puppi/particle.hpp"
#include "puppi/span.hpp"

namespace puppi::detail {

/// Counted in nodes from the lowest, for an eta in fixed point.
inline constexpr auto nodes_per_unit = static_cast<float>(unit / learned::node_spacing);
inline constexpr auto middle_node = static_cast<float>(learned::last_node);

/// A place between two nodes in eta.
struct NodePlace {
  explicit NodePlace(std::int32_t eta) {
    const float from_middle = static_cast<float>(eta) * nodes_per_unit;
    const float x = std::min(std::max(from_middle, -middle_node), middle_node) + middle_node;
    node = static_cast<std::int32_t>(x);
    fraction = x - static_cast<float>(node);
  }

  std::int32_t node;
  float fraction;
};

/// learned::Density at each node. Its four numbers are handled as one short vector.
class DensityProfile {
 public:
  using Values = portable::FloatQuad;
  static constexpr std::size_t count = 0, pt = 1, pt2 = 2, usual_pt = 3;

  /// Returns what the particle counts as.
  float add(const Points& points, std::size_t k) {
    const NodePlace place(points.eta[k]);
    const float capped =
        std::min(points.strength[k], static_cast<float>(learned::max_background_pt));
    const Values amounts{std::min(capped * (1 / learned::full_count_pt), 1.0F), capped,
                         capped * capped, 0};
    const Values upper = amounts * all(place.fraction);
    nodes_[place.node] = nodes_[place.node] + (amounts - upper);
    nodes_[place.node + 1] = nodes_[place.node + 1] + upper;
    return amounts[count];
  }

  /// Turns the sums into densities.
  void finish() {
    for (Values& node : nodes_) {
      const Values sums = node * all(static_cast<float>(1 / (2 * pi * learned::node_spacing)));
      node = Values{sums[count], sums[pt], sums[pt2], sums[pt2] / (sums[pt] + 0.1F) + 0.01F};
    }
  }

  float at(std::int32_t node, std::size_t field) const { return nodes_[node][field]; }
  float at(NodePlace place, std::size_t field) const {
    const float lower = at(place.node, field);
    return lower + place.fraction * (at(place.node + 1, field) - lower);
  }

  /// The mean over the nodes from `first` to `last`, on both sides.
  PUPPI_DETAIL_OUT_OF_LINE Values mean(int first, int last) const {
    constexpr int middle = learned::last_node;
    Values sum = first == 0 ? nodes_[middle] : all(0);
    for (int k = std::max(first, 1); k <= last; ++k) {
      sum = sum + nodes_[middle - k] + nodes_[middle + k];
    }
    return sum * all(1.0F / static_cast<float>(2 * (last - first + 1) - (first == 0 ? 1 : 0)));
  }

 private:
  static Values all(float x) { return Values{x, x, x, x}; }

  Values nodes_[2 * learned::last_node + 2]{};
};

struct Background {
  /// `features` gets those of the whole event.
  PUPPI_DETAIL_OUT_OF_LINE Background(Span<Particle> particles, const Points& unknown_points,
                                      const Points& pileup_points, const Points& leading_points,
                                      FeatureBlock& features) {
    double heavy = 0;
    double count = 1;
    for (std::size_t k = 0; k < unknown_points.indices.size(); ++k) {
      const Particle& p = particles[unknown_points.indices[k]];
      const double counted = unknown[kind(p)].add(unknown_points, k);
      heavy += counted * learned::heaviness(p);
      count += counted;
    }
    for (std::size_t k = 0; k < pileup_points.indices.size(); ++k) pileup.add(pileup_points, k);
    for (DensityProfile& profile : unknown) profile.finish();
    pileup.finish();

    double soft_tracks = 0;
    double leading_pt = 0;
    for (std::size_t k = 0; k < leading_points.indices.size(); ++k) {
      leading.add(leading_points, k);
      const double pt = leading_points.strength[k];
      soft_tracks += learned::soft_count(pt) / (1 + pt * pt);
      leading_pt += pt;
    }

    leading.finish();

    constexpr std::size_t n = DensityProfile::count, pt = DensityProfile::pt;
    const auto tracks = pileup.mean(0, learned::last_central_node);
    const auto others = unknown[0].mean(0, learned::last_central_node);
    const auto photons = unknown[1].mean(0, learned::last_central_node);
    const float far = pileup.mean(learned::first_far_node, learned::last_far_node)[pt];
    float forward = 0;
    for (const DensityProfile& profile : unknown) {
      forward += profile.mean(learned::first_forward_node, learned::last_forward_node)[pt];
    }
    central_pileup_pt = tracks[pt];
    const FeatureLane out{features};
    put<feature_named("pileup_tracks_pt")>(out, tracks[pt]);
    put<feature_named("pileup_tracks_count")>(out, tracks[n]);
    put<feature_named("pileup_tracks_far")>(out, far / (far + tracks[pt] + 0.1F));
    put<feature_named("soft_leading_tracks")>(out, soft_tracks);
    put<feature_named("leading_tracks_pt")>(out, leading_pt);
    put<feature_named("mean_heaviness")>(out, heavy / count);
    put<feature_named("photons_count")>(out, photons[n]);
    put<feature_named("others_count")>(out, others[n]);
    put<feature_named("central_unknown_pt")>(out, photons[pt] + others[pt]);
    put<feature_named("forward_unknown_pt")>(out, forward);
  }

  static std::size_t kind(const Particle& p) { return is_photon(p) ? 1 : 0; }

  std::array<DensityProfile, 2> unknown;  ///< By kind.
  DensityProfile pileup;
  DensityProfile leading;
  float central_pileup_pt;
};

}  // namespace puppi::detail
