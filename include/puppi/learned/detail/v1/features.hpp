// The 48 inputs of a `puppi-model 1`. This folder is frozen, as stored models must keep their
// results, and plain rather than fast.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "puppi/detail/base/numbers.hpp"
#include "puppi/detail/input/event.hpp"
#include "puppi/learned/detail/features/definitions.hpp"
#include "puppi/learned/detail/network/network.hpp"

namespace puppi::detail::v1 {

/// The radii of the smooth cones.
inline constexpr double touching = 0.08, close = 0.16, core = 0.32, jet = 0.55, wide = 0.8,
                        widest = 1.2, broad = 1.5;

inline double pt_of(const Particle& p) {
  return std::clamp(p.pt, learned::min_feature_pt, learned::max_feature_pt);
}
inline double mass2_of(const Particle& p) {
  return std::pow(std::min(std::abs(p.mass), learned::max_feature_pt), 2);
}
inline double heaviness(const Particle& p) { return mass2_of(p) / (mass2_of(p) + 0.1); }

struct Source {
  double pt, eta, phi;
};
/// In the order of eta.
using Sources = std::vector<Source>;

/// A density in eta as a cone of this radius sees it, on average over phi.
class Profile {
 public:
  template <class Amount>
  Profile(const Sources& sources, double radius, Amount amount) : radius_(radius * per_unit) {
    for (const Source& source : sources) {
      const double x = place(source.eta);
      const auto node = static_cast<std::size_t>(x);
      amounts_[node] += amount(source.pt) * (1 - (x - std::floor(x)));
      amounts_[node + 1] += amount(source.pt) * (x - std::floor(x));
    }
    smooth();
  }

  double operator()(double eta) const {
    const double x = place(eta);
    const auto node = static_cast<std::size_t>(x);
    return values_[node] + (x - std::floor(x)) * (values_[node + 1] - values_[node]);
  }

 private:
  static constexpr double per_unit = 20;
  static constexpr int nodes = 242;

  static double place(double eta) { return (std::clamp(eta, -6.0, 6.0) + 6) * per_unit; }

  void smooth() {
    const auto reach = static_cast<int>(radius_);
    double total = 0;
    for (int step = -reach; step <= reach; ++step) {
      const double tap = std::pow(std::max(1 - std::pow(step / radius_, 2), 0.0), 2.5);
      total += tap;
      for (int k = std::max(0, -step); k < std::min(nodes, nodes - step); ++k) {
        values_[k] += tap * amounts_[k + step];
      }
    }
    for (double& value : values_) value *= per_unit / (2 * pi * total);
  }

  double radius_;
  double amounts_[nodes]{};
  double values_[nodes]{};
};

/// The sources within a radius of one particle.
class Cone {
 public:
  struct Neighbour {
    double pt, d_eta, d_phi, distance2;
    /// The shape of collinear radiation, levelled off at dR = 0.02.
    double collinear() const { return 1 / (distance2 + 4e-4); }
  };

  Cone(const Sources& sources, const Particle& middle, double radius) {
    const double phi = std::remainder(middle.phi, 2 * pi);
    auto source = std::partition_point(sources.begin(), sources.end(), [&](const Source& s) {
      return s.eta - middle.eta < -radius;
    });
    for (; source != sources.end() && source->eta - middle.eta <= radius; ++source) {
      const double d_eta = middle.eta - source->eta;
      double d_phi = phi - source->phi;
      if (std::abs(d_phi) > pi) d_phi -= std::copysign(2 * pi, d_phi);
      const double distance2 = d_eta * d_eta + d_phi * d_phi;
      if (distance2 < radius * radius) neighbours.push_back({source->pt, d_eta, d_phi, distance2});
    }
  }

  template <class Term>
  double sum(double radius, Term term) const {
    double total = 0;
    for (const Neighbour& n : neighbours) {
      const double inside = std::max(1 - n.distance2 / (radius * radius), 0.0);
      total += inside * inside * term(n);
    }
    return total;
  }

  double pt(double radius) const {
    return sum(radius, [](const Neighbour& n) { return n.pt; });
  }

  std::vector<Neighbour> neighbours;
};

class Features {
 public:
  explicit Features(const Event& event)
      : leading_(sources_of(event, Origin::leading)),
        pileup_(sources_of(event, Origin::pileup)),
        unknown_(sources_of(event, Origin::unknown)) {
    double total_pt = 1;
    event.of(Origin::unknown).for_each([&](Index i) {
      const Particle& p = event.particles[i];
      if (p.pt < learned::min_feature_pt) return;
      mean_heaviness_ += capped(p.pt) * heaviness(p);
      total_pt += capped(p.pt);
    });
    mean_heaviness_ /= total_pt;
    for (const Source& track : leading_) {
      soft_leading_ += count(track.pt) / (1 + track.pt * track.pt);
      leading_pt_ += track.pt;
    }
    for (const Source& p : unknown_) {
      if (p.pt > usual_pt(p.eta)) hard_.push_back({p.pt - usual_pt(p.eta), p.eta, p.phi});
    }
  }

  std::vector<double> operator()(const Particle& p) const {
    using Near = const Cone::Neighbour&;
    const Cone leading(leading_, p, widest), pileup(pileup_, p, core), unknown(unknown_, p, core);
    Cone hard(hard_, p, wide);
    for (Cone::Neighbour& n : hard.neighbours) n.pt *= std::min(4e4 * n.distance2, 1.0);  // Not p.

    const double pt = pt_of(p);
    const double tracks = pileup_count_(p.eta);
    const double hard_pt2 = hard.sum(wide, [](Near n) { return n.pt * n.pt; });
    const double per_track = 1 / (leading.pt(widest) + 0.5);
    const double per_hard = 1 / (hard_pt2 + pt * pt + 1);
    const double track_eta = per_track * leading.sum(widest, [](Near n) { return n.pt * n.d_eta; });
    const double track_phi = per_track * leading.sum(widest, [](Near n) { return n.pt * n.d_phi; });
    const double hard_eta = per_hard * hard.sum(wide, [](Near n) { return n.pt * n.pt * n.d_eta; });
    const double hard_phi = per_hard * hard.sum(wide, [](Near n) { return n.pt * n.pt * n.d_phi; });

    std::vector<double> features;
    const auto add = [&](double scale, std::initializer_list<double> values) {
      for (const double value : values) features.push_back(compressed(value, scale));
    };
    add(0.05, {pt});
    add(2, {pt});
    add(0, {pt / (pt + usual_pt(p.eta)), std::min(std::abs(p.eta), 5.0)});
    add(1, {pt_close_(p.eta), pt_wide_(p.eta), pt_wide_(-p.eta), pt2_(p.eta), count_(p.eta)});
    add(0, {tracks / (tracks + central_pileup_pt_ + 0.1)});
    add(1, {pileup_pt_(p.eta)});
    add(0.3, {soft_leading_count_(p.eta), central_pileup_pt_});
    add(3, {soft_leading_});
    add(10, {leading_pt_});
    for (const double r : {touching, close, core, jet, widest}) add(0.5, {leading.pt(r)});
    for (const double r : {core, jet, widest}) {
      add(0.5, {leading.sum(r, [](Near n) { return count(n.pt); })});
    }
    add(1, {leading.sum(widest, [](Near n) { return n.collinear() * count(n.pt); }),
            leading.sum(widest, [](Near n) { return n.collinear() * n.pt; }),
            leading.sum(widest, [](Near n) { return n.collinear() * n.pt * n.pt; })});
    add(0.5, {pileup.pt(close)});
    add(1, {pileup.pt(core)});
    add(0.5, {std::max(unknown.pt(close) - pt, 0.0), std::max(unknown.pt(core) - pt, 0.0),
              hard.pt(close), hard.pt(core), hard.pt(wide)});
    add(5, {hard.sum(wide, [](Near n) { return n.collinear() * n.pt; }),
            hard.sum(wide, [](Near n) { return n.collinear() * n.pt * n.pt; })});
    add(1, {hard_pt2, learned::excess(unknown.pt(close), close, pt_close_(p.eta), pt2_(p.eta)),
            learned::excess(unknown.pt(core), core, pt_core_(p.eta), pt2_(p.eta)),
            learned::excess(pileup.pt(core), core, pileup_pt_(p.eta), pileup_pt_(p.eta))});
    add(0, {leading.pt(core) / (leading.pt(core) + unknown.pt(core) + 0.01),
            leading.pt(core) / (leading.pt(core) + pileup.pt(core) + 0.5),
            pt / (unknown.pt(close) + leading.pt(close) + pileup.pt(close) + 0.01)});
    add(0.005, {square(track_eta) + square(track_phi), square(hard_eta) + square(hard_phi),
                square(track_eta - hard_eta) + square(track_phi - hard_phi)});
    add(0, {heaviness(p), mass2_of(p) / (pt * pt + mass2_of(p))});
    add(0.05, {mean_heaviness_});
    return features;
  }

 private:
  static double square(double x) { return x * x; }
  static double capped(double pt) { return std::min(pt, 8.0); }
  static double capped2(double pt) { return square(capped(pt)); }
  static double count(double pt) { return learned::soft_count(pt); }
  static double soft(double pt) { return count(pt) / (1 + pt * pt / 4); }

  static Sources sources_of(const Event& event, Origin origin) {
    Sources sources;
    event.of(origin).for_each([&](Index i) {
      const Particle& p = event.particles[i];
      if (p.pt < learned::min_feature_pt) return;
      sources.push_back({pt_of(p), p.eta, std::remainder(p.phi, 2 * pi)});
    });
    std::sort(sources.begin(), sources.end(), [](auto& a, auto& b) { return a.eta < b.eta; });
    return sources;
  }

  double usual_pt(double eta) const { return pt2_(eta) / (pt_wide_(eta) + 1e-3) + 0.01; }

  Sources leading_, pileup_, unknown_;
  Sources hard_{};  ///< The unknown particles that stand out, with the pT by which they do.
  Profile pt_close_{unknown_, close, capped};
  Profile pt_core_{unknown_, core, capped};
  Profile pt_wide_{unknown_, wide, capped};
  Profile pt2_{unknown_, wide, capped2};
  Profile count_{unknown_, wide, count};
  Profile pileup_pt_{pileup_, jet, capped};
  Profile pileup_count_{pileup_, close, count};
  Profile soft_leading_count_{leading_, broad, soft};
  double central_pileup_pt_ = Profile{pileup_, broad, capped}(0);
  double mean_heaviness_ = 0;
  double soft_leading_ = 0;
  double leading_pt_ = 0;
};

}  // namespace puppi::detail::v1
