// What the driver asks the engine to work on.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <tuple>
#include <vector>

#include "methods.hpp"
#include "puppi/sim/detector_config.hpp"
#include "words.hpp"

namespace puppi::study {

/// Events first, first + step, ... of a file, and no more than `most` of them.
struct Source {
  std::string path{};
  std::size_t first = 0;
  std::size_t step = 1;
  std::size_t most = 0;

  static Source read(Words& words) {
    return {words.next(), words.next<std::size_t>(), words.next<std::size_t>(),
            words.next<std::size_t>()};
  }
  bool operator<(const Source& other) const {
    return std::tie(path, first, step, most) <
           std::tie(other.path, other.first, other.step, other.most);
  }
};

/// Reads "NAME SEED", then any pairs of a field and its value.
inline sim::DetectorConfig read_detector(Words& words) {
  using Config = sim::DetectorConfig;
  const std::map<std::string, double Config::*> fields = {
      {"max_abs_eta", &Config::max_abs_eta},
      {"tracker_max_abs_eta", &Config::tracker_max_abs_eta},
      {"cell_size", &Config::cell_size},
      {"track_min_pt", &Config::track_min_pt},
      {"track_efficiency", &Config::track_efficiency},
      {"leading_as_pileup", &Config::leading_as_pileup},
      {"pileup_as_leading", &Config::pileup_as_leading},
      {"track_resolution", &Config::track_resolution},
      {"em_stochastic", &Config::em_stochastic},
      {"hadron_stochastic", &Config::hadron_stochastic},
      {"calorimeter_constant", &Config::calorimeter_constant}};
  Config detector = sim::detectors::by_name(words.next());
  detector.seed = words.next<std::uint64_t>();
  while (!words.empty()) {
    const std::string name = words.next();
    if (fields.count(name) == 0) {
      std::string problem = "the detector has no setting '" + name + "'; it has:";
      for (const auto& field : fields) problem += " " + field.first;
      throw std::runtime_error(problem);
    }
    detector.*fields.at(name) = words.next<double>();
  }
  // Ghosts and patches fill the whole acceptance.
  if (detector.max_abs_eta < 1 || detector.max_abs_eta > 12) {
    throw std::runtime_error("the study needs the detector's max_abs_eta to be from 1 to 12");
  }
  return detector;
}

struct Request {
  std::vector<Source> hard{};
  Source pileup{};
  std::size_t n_pileup = 0;
  /// Its seed is the overlay's too. It must come before the methods.
  sim::DetectorConfig detector{};
  std::vector<double> radii{};
  bool trim = false;
  std::vector<Method> methods{};

  void read(const std::string& key, Words& words) {
    if (key == "hard") {
      hard.push_back(Source::read(words));
    } else if (key == "pileup") {
      pileup = Source::read(words);
      n_pileup = words.next<std::size_t>();
    } else if (key == "detector") {
      detector = read_detector(words);
    } else if (key == "jets") {
      trim = words.next<bool>();
      while (!words.empty()) radii.push_back(words.next<double>());
    } else if (key == "method") {
      methods.push_back(read_method(words, detector));
    } else {
      throw std::runtime_error("unknown request '" + key + "'");
    }
  }
};

}  // namespace puppi::study
