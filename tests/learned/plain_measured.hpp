// The inputs from dz and times, in double precision and with plain loops. It shares no code or
// constant with measured.hpp. Stored models depend on every number here, so none may change.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "puppi/measurements.hpp"
#include "puppi/particle.hpp"

namespace puppi::test {

class PlainMeasured {
 public:
  using Features = std::map<std::string, double>;

  PlainMeasured(const std::vector<Particle>& particles, const Measurements& given)
      : particles_(particles) {
    for (std::size_t i = 0; i < particles.size(); ++i) {
      add_time(i, given);
      add_track(i, given);
    }
    of_vertex_ = vertex_features();
  }

  bool is_track(std::size_t i) const { return tracks_.count(i) == 1; }

  // 1 up to four fifths of the track's reach, and 0 from all of it.
  double nearness(std::size_t i) const {
    const Track& track = tracks_.at(i);
    const double reach = 0.6 + 5 * track.width + particles_[i].pt / 2;
    return std::clamp((reach - std::abs(track.dz)) / (reach / 5), 0.0, 1.0);
  }

  // Far tracks count too, from 5 GeV of hard tracks about them, and fully from 10.
  double interest(std::size_t i) const {
    return std::max(nearness(i), std::clamp(hard_about(i, 0.6, false) / 5 - 1, 0.0, 1.0));
  }

  // For a far track that is not called pileup, among several hard ones of that kind.
  double least_share(std::size_t middle) const {
    const auto spared = [&](std::size_t i) {
      const double beyond = std::abs(tracks_.at(i).dz) - 4 * tracks_.at(i).width;
      return particles_[i].origin == Origin::pileup ? 0 : std::clamp(beyond / 0.15 - 1, 0.0, 1.0);
    };
    if (spared(middle) == 0) return 0;
    double vouched = 0;
    for (const auto& [i, track] : tracks_) {
      vouched += spared(i) * std::min(hard_pt(i, false), 7.0) * in_cone(i, middle, 0.6);
    }
    const auto is_pileup = [](const Particle& p) { return p.origin == Origin::pileup && p.pt > 0; };
    const double called_pileup =
        static_cast<double>(std::count_if(particles_.begin(), particles_.end(), is_pileup)) /
        static_cast<double>(tracks_.size());
    return 0.95 * spared(middle) * std::min(called_pileup / 0.2, 1.0) *
           std::clamp((vouched - 7) / 3.5, 0.0, 1.0);
  }

  bool shows_pileup() const {
    std::size_t far = 0;
    for (const auto& [i, track] : tracks_) {
      if (std::abs(track.dz) > 0.2 + 5 * track.width) ++far;
    }
    const auto is_pileup = [](const Particle& p) { return p.origin == Origin::pileup; };
    return 5 * far > tracks_.size() || std::any_of(particles_.begin(), particles_.end(), is_pileup);
  }

  Features features(std::size_t i) const {
    Features all = of_vertex_;
    const bool is_timed = times_.count(i) == 1;
    const Time time = is_timed ? times_.at(i) : Time{};
    all["has_dt"] = is_timed ? 1 : 0;
    all["abs_dt"] = std::abs(time.dt);
    all["dt_pull"] = std::abs(time.dt) / std::max(time.width, 0.005);
    all["dt_width"] = time.width;

    const Particle& p = particles_[i];
    const Track track = is_track(i) ? tracks_.at(i) : Track{};
    const double window = std::min(0.015 + 2.5 * track.width, 1.0);
    const double others = tracks_about(std::clamp(track.dz, -1.5, 1.5), window) - track.precision();
    Features of_track = {{"has_dz", 1},
                         {"has_dz_error", track.has_error ? 1 : 0},
                         {"said_leading", p.origin == Origin::leading ? 1 : 0},
                         {"said_pileup", p.origin == Origin::pileup ? 1 : 0},
                         {"abs_dz", std::abs(track.dz)},
                         {"dz_pull", std::abs(track.dz) / track.width},
                         {"dz_width", track.width},
                         {"tracks_at_dz", std::max(others, 0.0)},
                         {"tracks_at_vertex", tracks_about(0, window)},
                         {"track_pt", std::min(p.pt, 1e4)},
                         {"track_abs_eta", std::abs(p.eta)},
                         {"track_heaviness", std::min(std::abs(p.mass), 1.0)}};
    of_track.merge(displaced_features(i, track, window));
    for (const auto& [name, value] : of_track) all[name] = is_track(i) ? value : 0;
    return all;
  }

 private:
  struct Time {
    double dt = 0;
    double width = 0;
  };

  struct Track {
    double precision() const { return 0.001 / (0.001 + width * width); }

    double dz = 0;
    double width = 1;
    bool has_error = false;
  };

  static bool is_given(Span<double> column, std::size_t i) {
    return !column.empty() && is_measured(column[i]);
  }
  static double limited(double value) { return std::clamp(value, -1000.0, 1000.0); }
  static double within(double x, double limit) {
    return std::abs(x) < limit ? 1 - std::pow(x / limit, 2) : 0;
  }

  void add_time(std::size_t i, const Measurements& given) {
    const bool has_error = is_given(given.dt_error, i) && given.dt_error[i] > 0;
    if (!is_given(given.dt, i) || (given.dt[i] == 0 && !has_error)) return;
    times_[i] = {limited(given.dt[i]), has_error ? limited(given.dt_error[i]) : 0.04};
  }

  void add_track(std::size_t i, const Measurements& given) {
    static const std::set<int> charged = {11, 13, 211, 321, 2212};
    static const std::set<int> neutral = {1, 2, 22, 111, 130, 310, 2112, -2112};
    const Particle& p = particles_[i];
    if (!is_given(given.dz, i) || given.dz[i] == -1) return;
    if (p.origin == Origin::spectator || p.pt < 0.001 || std::abs(p.eta) > 10) return;
    const bool is_surely_track =
        p.origin != Origin::unknown || charged.count(std::abs(p.pdg_id)) == 1;
    if (!is_surely_track && (neutral.count(p.pdg_id) == 1 || given.dz[i] == 0)) return;

    const bool has_error = is_given(given.dz_error, i) && given.dz_error[i] > 0;
    const double lever = 0.006 * std::cosh(1.1 * std::min(std::abs(p.eta), 5.0)) + 0.0015;
    const double usual = lever * std::sqrt(0.05 + std::pow(std::min(p.pt, 1e4), -2));
    const double width = has_error ? std::clamp(given.dz_error[i], 0.0003, 1000.0) : usual;
    tracks_[i] = {limited(given.dz[i]), width, has_error};
  }

  // Under a triangle. Each track is split between the two nearest multiples of `step`.
  template <class Amount>
  double along_beam(double centre, double half_width, double step, double reach,
                    Amount amount) const {
    const auto triangle = [&](double z) {
      return std::max(1 - std::abs(z - centre) / half_width, 0.0);
    };
    double sum = 0;
    for (const auto& [i, track] : tracks_) {
      const double dz = std::clamp(track.dz, -reach, reach);
      const double below = step * std::floor(dz / step);
      const double upper = (dz - below) / step;
      sum += amount(i) * ((1 - upper) * triangle(below) + upper * triangle(below + step));
    }
    return sum;
  }

  double tracks_about(double centre, double half_width) const {
    return along_beam(centre, half_width, 0.005, 1000,
                      [&](std::size_t i) { return tracks_.at(i).precision(); });
  }

  // The pT beyond 2 GeV; if `is_apart`, only as far as the track is clear of the leading vertex.
  double hard_pt(std::size_t i, bool is_apart) const {
    const Track& track = tracks_.at(i);
    const double clear = (std::abs(track.dz) - 3 * track.width) / (0.05 + 2 * track.width);
    return (std::clamp(particles_[i].pt, 2.0, 1e4) - 2) *
           (is_apart ? std::clamp(clear, 0.0, 1.0) : 1);
  }

  double in_cone(std::size_t i, std::size_t middle, double radius) const {
    const double turn =
        std::remainder(particles_[i].phi - particles_[middle].phi, 2 * std::acos(-1.0));
    return std::pow(within(std::hypot(particles_[i].eta - particles_[middle].eta, turn), radius),
                    2);
  }

  double hard_about(std::size_t middle, double radius, bool is_apart) const {
    double sum = 0;
    for (const auto& [i, track] : tracks_) {
      if (particles_[i].pt > 2) sum += hard_pt(i, is_apart) * in_cone(i, middle, radius);
    }
    return sum;
  }

  Features displaced_features(std::size_t i, const Track& track, double window) const {
    const auto soft = [&](std::size_t j) {
      return tracks_.at(j).precision() / (1 + std::pow(std::min(particles_[j].pt, 1e4) / 2, 2));
    };
    const auto apart = [&](std::size_t j) { return hard_pt(j, true); };
    const double dz = std::clamp(track.dz, -20.0, 20.0);
    return {{"hard_tracks_outer", hard_about(i, 0.6, false)},
            {"hard_tracks_inner", hard_about(i, 0.2, false)},
            {"apart_outer", hard_about(i, 0.6, true)},
            {"apart_inner", hard_about(i, 0.2, true)},
            {"apart_at_dz", along_beam(dz, window, 0.01, 20, apart)},
            {"soft_tracks_at_dz", along_beam(dz, window, 0.01, 20, soft)},
            {"soft_tracks_about_dz", along_beam(dz, 1, 0.01, 20, soft)}};
  }

  Features vertex_features() const {
    Features all = {{"vertex_tracks", tracks_about(0, 0.025)},
                    {"tracks_about_vertex", tracks_about(0, 1)},
                    {"vertex_pt", 0}};
    // The others are weighted means, which one more entry of 0 pulls down.
    Features totals;
    const auto add = [&](const char* name, double weight, double value) {
      all[name] += weight * value;
      totals[name] += weight;
    };
    for (const char* name : {"vertex_sharpness", "leading_if_near", "leading_if_vague",
                             "leading_if_apart", "tracks_without_origin", "tracks_in_time"}) {
      add(name, 1, 0);
    }
    for (const auto& [i, track] : tracks_) {
      if (nearness(i) == 0) continue;
      const Particle& p = particles_[i];
      const double precision = track.precision();
      const double pull = track.dz / track.width;
      const double is_leading = p.origin == Origin::leading ? 1 : 0;
      all["vertex_pt"] += precision * within(pull, 4) * std::min(p.pt, 100.0);
      add("vertex_sharpness", precision * within(pull, 5), within(pull, 2));
      add("leading_if_near", precision * within(pull, 2), is_leading);
      add("leading_if_vague", (1 - precision) * within(pull, 2), is_leading);
      add("leading_if_apart", precision * (1 - within(pull, 8)) * within(track.dz, 0.4),
          is_leading);
      add("tracks_without_origin", nearness(i), p.origin == Origin::unknown ? 1 : 0);
      if (times_.count(i) == 1) add("tracks_in_time", nearness(i), within(times_.at(i).dt, 0.15));
    }
    for (const auto& [name, total] : totals) all[name] /= total;
    return all;
  }

  std::vector<Particle> particles_;
  std::map<std::size_t, Time> times_;
  std::map<std::size_t, Track> tracks_;
  Features of_vertex_;
};

}  // namespace puppi::test
