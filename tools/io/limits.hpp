// Sizes past which input is refused, so that a wrong or damaged file cannot exhaust the memory.
#pragma once

#include <cstddef>
#include <string>

#include "io/error.hpp"

namespace puppi::io {

inline constexpr std::size_t max_line_bytes = std::size_t{1} << 20;
/// An event with 200 pileup collisions has about 30000.
inline constexpr std::size_t max_particles_per_event = 1'000'000;
inline constexpr std::size_t max_event_bytes = std::size_t{512} << 20;
/// Lines above a table's header, not counting blank ones and comments.
inline constexpr std::size_t max_title_lines = 100;
/// If an event's rows lie apart within so many, the table is read whole.
inline constexpr std::size_t rows_to_look_ahead = 20'000;

inline void check_event_size(std::size_t particles, std::size_t bytes) {
  if (particles > max_particles_per_event) {
    throw DataError("the event has more than the limit of " +
                    std::to_string(max_particles_per_event) + " particles");
  }
  if (bytes > max_event_bytes) {
    throw DataError("the event is longer than the limit of " + std::to_string(max_event_bytes) +
                    " bytes");
  }
}

}  // namespace puppi::io
