// What the learned weighter's networks are told, in plain double precision and with a loop over all
// pairs. The vector code in detail/features/ computes the same, and is tested against this file.
//
// 1. The tracks' network gives each track with a dz a first share, from the features in
//    detail/features/measured.hpp and displaced.hpp. From then on it is two tracks: see
//    SortedEvent.
// 2. The first network gets first_features of every other unknown particle, and does the same.
//    That share is scaled by its `prospect`, so most soft pileup needs no network.
// 3. Those that neither takes for sure pileup are the candidates: see `candidacy`.
// 4. The second network gets second_features of each candidate, which tell of its neighbours' first
//    shares too, and gives the share from which its weight follows: see weight_of_share.
//
// No feature changes with the order of the input, a rotation in phi or a mirroring in eta, and none
// jumps as a particle moves.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "puppi/detail/base/numbers.hpp"
#include "puppi/learned/detail/features/definitions.hpp"
#include "puppi/learned/detail/features/holes.hpp"
#include "puppi/particle.hpp"

namespace puppi::detail::learned {

// ---- Densities

/// Per unit area, averaged over phi.
struct Density {
  double count = 0;
  double pt = 0;
  double pt2 = 0;
  double usual_pt = 0;  ///< The pT-weighted mean pT.
};

using Particles = std::vector<Particle>;

/// 1 at the node, and 0 at its neighbours.
inline double nearness(double eta, int node) {
  const double x = std::clamp(eta / node_spacing, -1.0 * last_node, 1.0 * last_node);
  return std::max(1 - std::abs(x - node), 0.0);
}

inline Density density_at_node(const Particles& particles, int node) {
  Density density;
  for (const Particle& p : particles) {
    const double per_area = nearness(p.eta, node) / (2 * pi * node_spacing);
    const double pt = std::min(p.pt, max_background_pt);
    density.count += per_area * soft_count(pt);
    density.pt += per_area * pt;
    density.pt2 += per_area * pt * pt;
  }
  density.usual_pt = density.pt2 / (density.pt + 0.1) + 0.01;
  return density;
}

template <class WeightOfNode>
Density mean_density(const Particles& particles, WeightOfNode weight_of) {
  Density mean;
  for (int node = -last_node; node <= last_node; ++node) {
    const double weight = weight_of(node);
    if (weight == 0) continue;
    const Density density = density_at_node(particles, node);
    mean.count += weight * density.count;
    mean.pt += weight * density.pt;
    mean.pt2 += weight * density.pt2;
    mean.usual_pt += weight * density.usual_pt;
  }
  return mean;
}

inline Density density_at(const Particles& particles, double eta) {
  return mean_density(particles, [=](int node) { return nearness(eta, node); });
}

/// The mean over the nodes from `first` to `last`, on both sides.
inline Density density_in(const Particles& particles, int first, int last) {
  const double each = 1.0 / (2 * (last - first + 1) - (first == 0 ? 1 : 0));
  return mean_density(particles, [=](int node) {
    return std::abs(node) >= first && std::abs(node) <= last ? each : 0.0;
  });
}

// ---- The event

/// A particle with what the earlier networks made of it.
struct Judged : Particle {
  bool has_dz = false;
  double first_share = 0;
};

inline Particle with_pt(Particle p, double pt) {
  p.pt = pt;
  return p;
}

/// The particles that take part.
struct SortedEvent {
  SortedEvent(const std::vector<Judged>& particles, const Thresholds& its_thresholds)
      : thresholds(its_thresholds) {
    for (const Judged& p : particles) {
      if (!takes_part(p) || p.origin == Origin::spectator) continue;
      if (p.has_dz) {
        leading.push_back(with_pt(p, estimate(p)));
        pileup.push_back(with_pt(p, pt_of(p) - estimate(p)));
      } else if (p.origin != Origin::unknown) {
        (p.origin == Origin::leading ? leading : pileup).push_back(p);
      } else {
        unknown.push_back(p);
        (is_photon(p) ? photons : others).push_back(p);
        estimates.push_back(with_pt(p, estimate(p)));
        removed.push_back(with_pt(p, (1 - p.first_share) * pt_of(p)));
      }
    }
    for (const Particle& p : unknown) prominent.push_back(with_pt(p, prominence(p)));
  }

  /// Photons and the other unknown particles have their own thresholds and granularity.
  const Particles& like(const Particle& p) const { return is_photon(p) ? photons : others; }
  const Particles& unlike(const Particle& p) const { return is_photon(p) ? others : photons; }

  /// The pT by which an unknown particle stands out. 0 for most.
  double prominence(const Particle& p) const {
    return std::max(pt_of(p) - density_at(like(p), p.eta).usual_pt, 0.0);
  }

  /// The pT that seems to be the leading vertex's.
  double estimate(const Judged& p) const {
    return pt_of(p) * p.first_share * fade_in(p.first_share, pt_of(p), thresholds.estimated);
  }

  Thresholds thresholds;
  Particles leading, pileup, unknown, photons, others;
  /// The unknown particles again, with another pT: their prominence, their estimate, and what their
  /// first shares remove.
  Particles prominent, estimates, removed;
};

// ---- Cones

/// A neighbour as the particle in the middle sees it.
struct Neighbour {
  double pt, d_eta, d_phi;
  double distance2() const { return d_eta * d_eta + d_phi * d_phi; }
};

/// The sum of term(neighbour) * (1 - dR^2 / radius^2)^2.
template <class Term>
double cone_sum(const Particles& sources, const Particle& middle, double radius, Term term) {
  double sum = 0;
  for (const Particle& p : sources) {
    const Neighbour n{pt_of(p), middle.eta - p.eta, std::remainder(middle.phi - p.phi, 2 * pi)};
    const double inside = std::max(1 - n.distance2() / (radius * radius), 0.0);
    sum += inside * inside * term(n);
  }
  return sum;
}

inline double cone_pt(const Particles& sources, const Particle& middle, double radius) {
  return cone_sum(sources, middle, radius, [](Neighbour n) { return n.pt; });
}

// ---- The features, by the names of detail/features/names.hpp

using Features = std::map<std::string, double>;

/// What sets one detector or event apart from another.
inline Features event_features(const SortedEvent& event) {
  const Density pileup = density_in(event.pileup, 0, last_central_node);
  const double pileup_far = density_in(event.pileup, first_far_node, last_far_node).pt;
  Features f;
  f["pileup_tracks_pt"] = pileup.pt;
  f["pileup_tracks_count"] = pileup.count;
  f["pileup_tracks_far"] = pileup_far / (pileup_far + pileup.pt + 0.1);
  f["photons_count"] = density_in(event.photons, 0, last_central_node).count;
  f["others_count"] = density_in(event.others, 0, last_central_node).count;
  f["central_unknown_pt"] = density_in(event.unknown, 0, last_central_node).pt;
  f["forward_unknown_pt"] = density_in(event.unknown, first_forward_node, last_forward_node).pt;
  f["soft_leading_tracks"] = f["leading_tracks_pt"] = 0;
  for (const Particle& track : event.leading) {  // The soft ones are mostly the underlying event.
    f["soft_leading_tracks"] += soft_count(track.pt) / (1 + pt_of(track) * pt_of(track));
    f["leading_tracks_pt"] += pt_of(track);
  }
  double heavy = 0;
  double count = 1;
  for (const Particle& p : event.unknown) {
    heavy += soft_count(p.pt) * heaviness(p);
    count += soft_count(p.pt);
  }
  f["mean_heaviness"] = heavy / count;  // Tells whether the input has masses.
  return f;
}

/// With those of the particle itself, and of the background at its eta.
inline Features own_features(const SortedEvent& event, const Particle& p) {
  const Density like = density_at(event.like(p), p.eta);
  const double pileup_here = density_at(event.pileup, p.eta).pt;
  Features f = event_features(event);
  f["soft_pt"] = f["hard_pt"] = pt_of(p);
  f["relative_pt"] = pt_of(p) / (pt_of(p) + like.usual_pt);
  f["abs_eta"] = std::min(std::abs(p.eta), 5.0);
  f["is_photon"] = is_photon(p) ? 1 : 0;
  f["is_charged"] = is_charged(p) ? 1 : 0;
  f["heaviness"] = heaviness(p);
  f["like_count"] = like.count;
  f["like_pt"] = like.pt;
  f["like_usual_pt"] = like.usual_pt;
  f["unlike_pt"] = density_at(event.unlike(p), p.eta).pt;
  f["tracker_coverage"] = pileup_here / (pileup_here + f["pileup_tracks_pt"] + 0.1);
  // These rise where the tracker is too coarse to keep pileup off the leading vertex.
  f["leading_count"] = density_at(event.leading, p.eta).count;
  f["leading_pt"] = density_at(event.leading, p.eta).pt;
  return f;
}

/// The pT in a pair of cones, without `own_pt`, which the sources hold at the middle.
inline void add_pair(Features& f, const std::string& name, const Particles& sources,
                     const Particle& p, double radius, double own_pt) {
  f[name + "_outer"] = cone_pt(sources, p, radius) - own_pt;
  f[name + "_inner"] = cone_pt(sources, p, radius / 3) - own_pt;
}

inline Features first_features(const SortedEvent& event, const Particle& p) {
  Features f = own_features(event, p);
  add_pair(f, "tracks", event.leading, p, track_pair_radius, 0);
  add_pair(f, "prominent", event.prominent, p, prominent_pair_radius, event.prominence(p));
  return f;
}

/// From 0 to 1, by how far a particle and the hard ones about it stand out from the background. It
/// takes more within a tracker, where a jet would have leading tracks. The limit by the pileup
/// tracks keeps a hard collision from counting as its own background.
inline double prospect(const Features& f) {
  const double pt = f.at("hard_pt");
  const double signs = pt * (1 + pt / 3 + 4 * f.at("tracks_outer") + f.at("prominent_outer"));
  const double density =
      std::min(f.at("like_pt") + f.at("unlike_pt"), 2 * f.at("pileup_tracks_pt"));
  return ramp(2 * signs / (density * (0.04 + 0.3 * f.at("tracker_coverage")) + 1e-4) - 2);
}

/// What the sources say about a jet here. They hold `own_pt` at the middle.
inline void add_jet_shape(Features& f, const std::string& name, const Particles& sources,
                          const Particle& p, double own_pt) {
  const auto count = [](Neighbour n) { return std::min(n.pt / full_constituent_pt, 1.0); };
  const auto squared = [](Neighbour n) { return n.pt * n.pt; };
  const auto collinear = [](Neighbour n) {
    return n.pt / (1 + n.distance2() / (collinear_radius * collinear_radius));
  };
  f[name + "_touching"] = cone_pt(sources, p, touching_radius) - own_pt;
  f[name + "_close"] = cone_pt(sources, p, close_radius) - own_pt;
  f[name + "_core"] = cone_pt(sources, p, core_radius) - own_pt;
  f[name + "_jet"] = cone_pt(sources, p, jet_radius) - own_pt;
  f[name + "_wide"] = cone_pt(sources, p, wide_radius) - own_pt;
  f[name + "_core_count"] = cone_sum(sources, p, core_radius, count);
  f[name + "_wide_count"] = cone_sum(sources, p, wide_radius, count);
  f[name + "_wide_pt2"] = cone_sum(sources, p, wide_radius, squared);
  f[name + "_collinear"] = cone_sum(sources, p, wide_radius, collinear) - own_pt;
}

/// How far the particle is from the centre of the sources around it, weighted by pT^power.
inline Neighbour axis_of(const Particles& sources, const Particle& p, int power) {
  const auto sum = [&](auto lever) {
    return cone_sum(sources, p, wide_radius,
                    [=](Neighbour n) { return std::pow(n.pt, power) * lever(n); });
  };
  const double total = sum([](Neighbour) { return 1; }) + 0.5;
  return {total, sum([](Neighbour n) { return n.d_eta; }) / total,
          sum([](Neighbour n) { return n.d_phi; }) / total};
}

inline void add_axes(Features& f, const SortedEvent& event, const Particle& p) {
  Particles both = event.leading;
  both.insert(both.end(), event.estimates.begin(), event.estimates.end());
  const Neighbour tracks = axis_of(event.leading, p, 1);
  const Neighbour others = axis_of(event.estimates, p, 1);
  const Neighbour between{0, tracks.d_eta - others.d_eta, tracks.d_phi - others.d_phi};
  f["from_tracks_axis"] = tracks.distance2();
  f["from_estimates_axis"] = others.distance2();
  f["between_axes"] = between.distance2();
  f["from_hard_axis"] = axis_of(both, p, 2).distance2();  // Near to anti-kt's own.
}

inline Momentum momentum_of(const Particles& particles) {
  Momentum sum;
  for (const Particle& p : particles) {
    sum = sum + Momentum{pt_of(p) * std::cos(p.phi), pt_of(p) * std::sin(p.phi), pt_of(p)};
  }
  return sum;
}

inline void add_imbalances(Features& f, const SortedEvent& event, double phi) {
  const Momentum tracks = momentum_of(event.pileup);
  const Momentum removed = tracks + momentum_of(event.removed);
  HoleFinder holes(std::atan2(removed.y, removed.x));
  for (const Particle& p : event.unknown) {
    holes.add(static_cast<float>(p.eta), static_cast<float>(std::remainder(p.phi, 2 * pi)),
              static_cast<float>(pt_of(p)));
  }
  const auto along = [&](const Momentum& momentum) {
    return (momentum.x * std::cos(phi) + momentum.y * std::sin(phi)) * imbalance_scale(removed);
  };
  f["imbalance"] = along(removed);
  f["tracks_imbalance"] = along(tracks);
  f["hole_imbalance"] = along(holes.missing());
}

inline Features second_features(const SortedEvent& event, const Judged& p) {
  const double pt = pt_of(p);
  const double estimate = event.estimate(p);
  const Density like = density_at(event.like(p), p.eta);
  const Density unlike = density_at(event.unlike(p), p.eta);
  const Density pileup = density_at(event.pileup, p.eta);

  Features f = own_features(event, p);
  // A jet's hadrons share a velocity, so a slow heavy one is seldom its own.
  f["slowness"] = heaviness(p) / (heaviness(p) + pt);
  f["unlike_count"] = unlike.count;
  f["first_share"] = p.first_share;
  f["first_doubt"] = 1 - p.first_share;
  add_imbalances(f, event, p.phi);
  add_jet_shape(f, "tracks", event.leading, p, p.has_dz ? estimate : 0);
  add_jet_shape(f, "estimates", event.estimates, p, p.has_dz ? 0 : estimate);
  add_pair(f, "pileup", event.pileup, p, pileup_pair_radius, p.has_dz ? pt - estimate : 0);
  add_pair(f, "unknown", event.unknown, p, unknown_pair_radius, p.has_dz ? 0 : pt);
  add_axes(f, event, p);

  // What a small network would be slow to work out from those.
  const auto unknown_excess = [&](double r) {
    return excess(cone_pt(event.unknown, p, r), r, like.pt + unlike.pt, like.pt2 + unlike.pt2);
  };
  const double pileup_pt = cone_pt(event.pileup, p, pileup_pair_radius);
  const double core_tracks = cone_pt(event.leading, p, core_radius);
  const double jet_tracks = cone_pt(event.leading, p, jet_radius);
  f["pileup_excess"] = excess(pileup_pt, pileup_pair_radius, pileup.pt, pileup.pt2);
  f["unknown_outer_excess"] = unknown_excess(unknown_pair_radius);
  f["unknown_inner_excess"] = unknown_excess(unknown_pair_radius / 3);
  f["leading_share_of_tracks"] = core_tracks / (core_tracks + pileup_pt + 0.5);
  f["jet_pt"] = jet_tracks + cone_pt(event.estimates, p, jet_radius);
  f["tracks_share_of_jet"] = jet_tracks / (f["jet_pt"] + 0.5);
  return f;
}

}  // namespace puppi::detail::learned
