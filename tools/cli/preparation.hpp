// From an event as it was read to a weighter's input: origins, the detector, the pileup count.
#pragma once

#include <optional>

#include "cli/events.hpp"
#include "cli/method.hpp"
#include "cli/options.hpp"
#include "puppi/errors.hpp"
#include "puppi/sim/detector.hpp"

namespace puppi::cli {

class Preparation {
 public:
  Preparation(const Options& options, const Method& method);

  /// Throws FileError if the event lacks what it takes. Safe to share between threads.
  PreparedEvent operator()(const InputEvent& input) const;

  double tracker_reach() const { return tracker_reach_; }

 private:
  void assign_origins(const InputEvent& input, const sim::Collision& truth,
                      PreparedEvent& prepared) const;
  void detect(const InputEvent& input, const sim::Collision& truth, PreparedEvent& prepared) const;
  void count_pileup(const InputEvent& input, PreparedEvent& prepared) const;

  PileupCountOptions count_;
  bool needs_count_;
  bool particles_changed_;
  double tracker_reach_;
  std::optional<sim::Detector> detector_;
};

/// Throws the library's error as a FileError, for the line that the particle is on. `rows` is as
/// in PreparedEvent, or null if the library was given the input's own particles first.
[[noreturn]] void locate_error(const InputError& error, const InputEvent& input,
                               const std::vector<std::ptrdiff_t>* rows);

}  // namespace puppi::cli
