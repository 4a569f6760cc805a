// Choices in reading an event file.
#pragma once

#include <cstddef>
#include <map>
#include <string>

namespace puppi::io {

/// The columns of a table whose text is kept, for passing on.
enum class KeepColumns {
  none,
  extra,  ///< Those whose values an Event does not hold otherwise.
  all,
};

struct ReadOptions {
  KeepColumns keep = KeepColumns::none;
  /// From a quantity ("pt", "event", ...) to the table's name for it, where that is not a usual
  /// one.
  std::map<std::string, std::string> column_names{};
  /// Events without a label are numbered from here.
  std::size_t first_event_number = 0;
  /// Accept events with no particle, such as the elastic collisions of a zero-bias sample.
  bool allow_empty_events = false;
  /// Hand on a table's NaNs, infinities and negative pT, for BadParticles::drop to deal with.
  bool allow_bad_particles = false;
};

}  // namespace puppi::io
