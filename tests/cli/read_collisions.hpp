// A whole file in memory, for tests and benchmarks.
#pragma once

#include <limits>
#include <vector>

#include "io/collisions.hpp"

namespace puppi::io {

/// The first `most` events of a file of any format, empty ones and neutrinos included.
inline std::vector<sim::Collision> read_collisions(
    const std::string& path, std::size_t most = std::numeric_limits<std::size_t>::max()) {
  EventReader reader = open_events(path);
  std::vector<sim::Collision> collisions;
  while (collisions.size() < most) {
    const auto event = reader.next();
    if (!event) break;
    collisions.push_back(to_collision(*event, reader.layout()));
  }
  return collisions;
}

}  // namespace puppi::io
